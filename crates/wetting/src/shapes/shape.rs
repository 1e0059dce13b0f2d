//! A surface in its place, with what may be done to mend it.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use surface::mesh::{Flattened, Mesh, Repair};
use surface::{Body, Error, Placement, Plane, Side, Surface};

use crate::fineness::ROUNDING;
use crate::mending::{Crumbs, Holes, Mending};
use crate::soup::{Face, Origin, Role, Soup, diameter};

/// How far the triangles of two curved walls that coincide may be apart, in sags.
///
/// Derived, with a margin: each strays from the wall by up to half of its sag either way.
const APART_PER_SAG: f64 = 1.5;

/// A solid, a sheet or a room, which may touch others. A [`Mesh`] may also be
/// [loose](Mesh::is_loose).
#[derive(Clone)]
pub struct Shape {
    pub(super) surface: Arc<dyn Surface>,
    pub(super) placement: Placement,
    pub(super) mending: Mending,
    pub(super) inside: Inside,
    /// The parts that are sheets, whatever the rest is.
    pub(super) sheet_parts: Vec<usize>,
    /// The indices of the planes that it may be a recess in.
    pub(super) baffles: Vec<usize>,
}

/// What lies behind the surface of a shape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inside {
    Solid,
    /// The fluid that is in front of it, since it is a sheet.
    SameFluid,
    OtherFluid,
}

impl Shape {
    /// A solid with this surface in this place, or a sheet if the surface [is
    /// one](Surface::is_sheet).
    pub fn new(surface: Arc<dyn Surface>, placement: Placement) -> Self {
        let mending =
            Mending { fluid: Side::Outward, holes: Holes::Pinholes, crumbs: Crumbs::Dropped };
        let inside = if surface.is_sheet() { Inside::SameFluid } else { Inside::Solid };

        Self { surface, placement, mending, inside, sheet_parts: Vec::new(), baffles: Vec::new() }
    }

    /// Gives the surface no thickness, and fluid on both sides. It may then be open.
    pub fn sheet(self) -> Self {
        Self { inside: Inside::SameFluid, ..self }
    }

    /// Makes sheets of the [parts](Surface::parts) with these indices.
    pub fn sheet_parts(self, parts: Vec<usize>) -> Self {
        Self { sheet_parts: parts, ..self }
    }

    /// Fills the shape with another fluid. Others may then lie in it, but none may touch it.
    pub fn penetrable(self) -> Self {
        Self { inside: Inside::OtherFluid, ..self }.keep_crumbs()
    }

    /// Lets a mesh reach behind one of the planes with these indices, if its rim lies in that. It
    /// then makes a recess, which no other shape may touch.
    pub fn recessed_in(self, planes: Vec<usize>) -> Self {
        Self { baffles: planes, ..self }
    }

    /// Puts the fluid on this side. Within a room's mesh, any further shells are solids.
    pub fn fluid(self, fluid: Side) -> Self {
        Self { mending: Mending { fluid, ..self.mending }, ..self }
    }

    /// Caps every opening of a mesh, and not only its pinholes.
    pub fn fill_holes(self) -> Self {
        Self { mending: Mending { holes: Holes::All, ..self.mending }, ..self }
    }

    /// Keeps even the tiniest closed shells of a mesh, as a wall that scatters strongly needs.
    pub fn keep_crumbs(self) -> Self {
        Self { mending: Mending { crumbs: Crumbs::Kept, ..self.mending }, ..self }
    }

    /// The body of the surface as it is, in any `placement`.
    pub(super) fn body(&self, placement: Placement, planes: &[Plane]) -> Result<Body, Error> {
        let surface = self.surface.clone();
        match self.inside {
            Inside::Solid => Body::wetted(surface, placement, self.mending.fluid, planes),
            Inside::SameFluid => Body::sheet(surface, placement, planes),
            Inside::OtherFluid => Body::penetrable(surface, placement, planes),
        }
    }

    /// Whether the shape is a mesh that still has all the facets which the fluid may touch.
    pub(super) fn is_mendable(&self) -> bool {
        let is_room = self.mending.fluid == Side::Inward;
        self.mesh().is_some() && !(is_room && self.has_lost_shells())
    }

    /// Whether the shape is a mesh whose inner shells were dropped.
    pub(super) fn has_lost_shells(&self) -> bool {
        let is_drop = |repair: &Repair| matches!(repair, Repair::DroppedInnerShells(_));
        self.mesh().is_some_and(|mesh| mesh.repairs().iter().any(is_drop))
    }

    fn is_sheet_at(&self, chart: usize) -> bool {
        self.inside == Inside::SameFluid
            || self.sheet_parts.iter().any(|&part| self.surface.is_in_part(chart, part))
    }

    pub(super) fn mesh(&self) -> Option<&Mesh> {
        // An `Arc<dyn Surface>` is itself a surface, and would hide its contents.
        let mut surface: &dyn Any = &*self.surface;
        while let Some(inner) = surface.downcast_ref::<Arc<dyn Surface>>() {
            surface = &**inner;
        }
        surface.downcast_ref()
    }

    /// Some triangles of this shape, which has this `index`, as faces with this `role` unless they
    /// are sheets.
    pub(super) fn soup(&self, index: usize, flattened: Flattened, role: Role) -> Soup {
        let Flattened { vertices, triangles, sag, .. } = flattened;
        let grain = ROUNDING * diameter(vertices.iter().copied());

        let mut labels = HashMap::new();
        let mut origin = None;
        let mut faces = Vec::with_capacity(triangles.len());
        for triangle in triangles {
            // The triangles of a chart are consecutive.
            let chart = triangle.chart;
            let own = origin.filter(|own: &Origin| own.chart == chart).unwrap_or_else(|| {
                let next = labels.len();
                let label = *labels.entry(self.surface.parts_of(chart)).or_insert(next);
                Origin { shape: index, chart, label }
            });

            origin = Some(own);
            faces.push(Face {
                corners: triangle.corners,
                role: if self.is_sheet_at(chart) { Role::Sheet } else { role },
                origin: own,
                grain,
                stray: APART_PER_SAG * sag,
                slack: grain,
            });
        }
        Soup { vertices, faces }
    }
}

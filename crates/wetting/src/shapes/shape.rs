//! A surface in its place, with what may be done to mend it.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use surface::mesh::{Flattened, Mesh, Repair};
use surface::{Placement, Side, Surface};

use crate::fineness::ROUNDING;
use crate::mending::{Crumbs, Holes, Mending};
use crate::soup::{Face, Origin, Role, Soup, diameter};

/// How far the triangles of two curved walls that coincide may be apart, in sags.
///
/// Derived, with a margin: each strays from the wall by up to half of its sag either way.
const APART_PER_SAG: f64 = 1.5;

/// A solid or a room, which may touch others. A [`Mesh`] may also be [loose](Mesh::is_loose).
#[derive(Clone)]
pub struct Shape {
    pub(super) surface: Arc<dyn Surface>,
    pub(super) placement: Placement,
    pub(super) mending: Mending,
}

impl Shape {
    /// A solid with this surface, in this place.
    pub fn new(surface: Arc<dyn Surface>, placement: Placement) -> Self {
        let mending =
            Mending { fluid: Side::Outward, holes: Holes::Pinholes, crumbs: Crumbs::Dropped };
        Self { surface, placement, mending }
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

    /// Whether the shape is a mesh that still has all the facets of its file.
    pub(super) fn is_mendable(&self) -> bool {
        let is_drop = |repair: &Repair| matches!(repair, Repair::DroppedInnerShells(_));
        let is_room = self.mending.fluid == Side::Inward;
        self.mesh().is_some_and(|mesh| !(is_room && mesh.repairs().iter().any(is_drop)))
    }

    pub(super) fn mesh(&self) -> Option<&Mesh> {
        // An `Arc<dyn Surface>` is itself a surface, and would hide its contents.
        let mut surface: &dyn Any = &*self.surface;
        while let Some(inner) = surface.downcast_ref::<Arc<dyn Surface>>() {
            surface = &**inner;
        }
        surface.downcast_ref()
    }

    /// Some triangles of this shape, which has this `index`, as faces with this `role`.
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
                role,
                origin: own,
                grain,
                stray: APART_PER_SAG * sag,
                slack: grain,
            });
        }
        Soup { vertices, faces }
    }
}

//! One shape by itself: as it was given, or mended.

use surface::mesh::{Flattened, Mend};
use surface::{Body, Error, Side, Surface};

use super::assembled::assembled;
use super::shape::{Inside, Shape};
use crate::boxes::{Bounds, around};
use crate::fineness::{Fineness, radius_of};
use crate::mending::{CRUMB_SHARE, Crumbs, Surroundings, mend};
use crate::recess::{is_recessed, recess};
use crate::skin::Skin;
use crate::soup::{Role, Soup, diameter};

/// How far a loose face may be from a wall that it lies on, over its size.
///
/// A free choice, well above any gap that is closed. More only joins shapes that need no joining.
const SHEET_MARGIN: f64 = 0.02;

/// A mesh is fine if it has this many facets. A free choice: fewer are hardly merged.
const FINE_FACETS: usize = 200;

/// A mesh is halved if planes leave less than this part of its facets.
///
/// A free choice, between the half that a mirror leaves and a body that stands on a floor.
const HALVED_SHARE: f64 = 0.75;

/// The sag of the triangles of a sheet with a curved rim, over that of a wall's.
///
/// Derived: chords leave a mean offset of two thirds of their sag there, and this brings it down to
/// that of a wall.
const RIM_SAG_SHARE: f64 = 0.08;

pub struct Draft<'a> {
    pub index: usize,
    pub shape: &'a Shape,
    /// There is none if the shape has only loose faces.
    pub body: Option<Body>,
    pub state: State,
}

/// What has been done to a shape.
pub enum State {
    AsGiven,
    Mended(Mended),
    /// It grazes others, and stays a body of its own. The mend says how far it was shrunk, if it
    /// was.
    Apart(Option<Mend>),
}

pub struct Mended {
    pub skin: Skin,
    pub sag: f64,
    pub mends: Vec<Mend>,
}

impl<'a> Draft<'a> {
    /// The shape as it is, unless it is a mesh that bounds no solid or no single room.
    pub fn new(index: usize, shape: &'a Shape, surroundings: Surroundings) -> Result<Self, Error> {
        let is_solid = shape.inside == Inside::Solid && shape.sheet_parts.is_empty();
        if !is_solid && shape.has_lost_shells() {
            return Err(Error::InnerShells);
        }

        let has_some_sheets = shape.inside == Inside::Solid && !is_solid;
        if has_some_sheets || baffle_of(shape, surroundings).is_some() {
            return Self::mended(index, shape, surroundings);
        }

        match shape.body(shape.placement, surroundings.planes) {
            Ok(body) => Ok(Self { index, shape, body: Some(body), state: State::AsGiven }),
            Err(Error::Open(_) | Error::SeveralShells) if shape.is_mendable() => {
                Self::mended(index, shape, surroundings)
            }
            Err(error) => Err(error),
        }
    }

    pub fn mended(
        index: usize,
        shape: &'a Shape,
        surroundings: Surroundings,
    ) -> Result<Self, Error> {
        let flattened = |sag| Flattened::new(shape.surface.clone(), shape.placement, sag);
        let (soup, sag) = fine_soup(index, shape, &flattened, Role::Loose, surroundings.fineness);
        if soup.faces.is_empty() {
            return Err(Error::NoVolume);
        }

        let (skin, mends) = match baffle_of(shape, surroundings) {
            Some(baffle) => recess(soup, baffle, shape.mending.holes, surroundings)?,
            None => mend(soup, shape.mending, surroundings)?,
        };

        let mut settled = skin.faces();
        settled.faces.retain(|face| face.role != Role::Loose);
        let body = if settled.faces.is_empty() && !skin.sheets.faces.is_empty() {
            None
        } else {
            let (body, _) = assembled(&settled, &[(index, shape)], surroundings.planes)?;
            Some(body)
        };
        Ok(Self { index, shape, body, state: State::Mended(Mended { skin, sag, mends }) })
    }

    /// The faces of the shape, and their sag.
    pub fn faces(&self, fineness: Fineness) -> (Soup, f64) {
        match (&self.state, &self.body) {
            (State::Mended(Mended { skin, sag, .. }), _) => (skin.faces(), *sag),
            (_, Some(body)) => {
                fine_soup(self.index, self.shape, &|sag| body.flattened(sag), Role::Wall, fineness)
            }
            (_, None) => (Soup::default(), 0.0),
        }
    }

    pub fn is_apart(&self) -> bool {
        matches!(self.state, State::Apart(_))
    }

    /// What was mended in the shape by itself, since its file was opened.
    pub fn mends(&self) -> Vec<Mend> {
        let placement = self.shape.placement;
        let placed = |mend: &Mend| mend.mapped(|point| placement.point(point), placement.scale());
        let of_reading = self.shape.mesh().into_iter().flat_map(|mesh| mesh.mends()).map(placed);

        let of_state = match &self.state {
            State::AsGiven => &[],
            State::Mended(mended) => &mended.mends[..],
            State::Apart(mend) => mend.as_slice(),
        };
        of_reading.chain(of_state.iter().copied()).collect()
    }

    pub fn is_flush(&self) -> bool {
        self.body.as_ref().is_some_and(|body| body.flush_plane().is_some())
    }

    /// Whether any chart of the shape's body has a role that passes a `test`.
    pub fn has_role(&self, test: impl Fn(surface::Role) -> bool) -> bool {
        self.body.as_ref().is_some_and(|body| body.roles().any(test))
    }

    pub fn has_recess(&self) -> bool {
        self.has_role(|role| role.plane().is_some())
    }

    /// Whether the shape can be joined to others. Only one fluid and one side of the planes can.
    pub fn is_joinable(&self) -> bool {
        self.shape.inside != Inside::OtherFluid && !self.has_recess()
    }

    /// Whether a face of the shape is within this `gap` of a plane that the shape does not meet.
    pub fn hovers(&self, gap: f64) -> bool {
        self.body.as_ref().is_some_and(|body| body.hovers(gap))
    }

    /// Whether the shape is a fine, flat mesh of which the planes leave only a part.
    ///
    /// It is best cut before its facets are merged, since merged facets would be cut into slivers.
    pub fn is_halved(&self) -> bool {
        let (Some(body), Some(mesh)) = (&self.body, self.shape.mesh()) else { return false };
        let facets = mesh.charts().len();

        !mesh.is_curved()
            && facets >= FINE_FACETS
            && (body.charts().len() as f64) < HALVED_SHARE * facets as f64
    }

    /// Whether the shape is a flat mesh with tiny shells, if its shells have these `areas`.
    pub fn has_crumbs(&self, areas: impl Iterator<Item = f64>) -> bool {
        let areas: Vec<f64> = areas.collect();
        let largest = areas.iter().copied().fold(0.0, f64::max);

        self.shape.mending.crumbs == Crumbs::Dropped
            && areas.iter().any(|&area| area <= CRUMB_SHARE * largest)
            && self.shape.mesh().is_some_and(|mesh| !mesh.is_curved())
            && !self.is_flush()
            && !self.has_role(|role| !role.has_inside())
    }

    /// A box around the shape.
    pub fn bounds(&self) -> Bounds {
        let rough = Flattened::new(self.shape.surface.clone(), self.shape.placement, f64::INFINITY);
        around(rough.vertices, rough.sag)
    }

    /// A box around all that the shape's loose faces may lie on, if it has any.
    pub fn loose_bounds(&self) -> Option<Bounds> {
        let State::Mended(Mended { skin: Skin { sheets, .. }, .. }) = &self.state else {
            return None;
        };
        let has_any = sheets.faces.iter().any(|face| face.role == Role::Loose);
        let bounds = has_any.then(|| sheets.bounds())?;
        Some(around(bounds, SHEET_MARGIN * diameter(bounds)))
    }
}

/// The index of the plane that a `shape` is a recess in.
fn baffle_of(shape: &Shape, surroundings: Surroundings) -> Option<usize> {
    let is_solid = shape.inside == Inside::Solid && shape.mending.fluid == Side::Outward;
    let is_open = shape.mesh().is_some_and(|mesh| mesh.opening().is_some());
    if !is_solid || !is_open || shape.baffles.is_empty() {
        return None;
    }

    let flattened = Flattened::new(shape.surface.clone(), shape.placement, f64::INFINITY);
    let soup = shape.soup(0, flattened, Role::Loose);
    let is_baffle = |&index: &usize| is_recessed(&soup, &surroundings.planes[index]);
    shape.baffles.iter().copied().find(is_baffle)
}

/// The faces of a shape that are as fine as its radius needs, and their sag. `flattened` gives its
/// triangles for any sag.
fn fine_soup(
    index: usize,
    shape: &Shape,
    flattened: &dyn Fn(f64) -> Flattened,
    role: Role,
    fineness: Fineness,
) -> (Soup, f64) {
    let rough = flattened(f64::INFINITY);
    let rough_sag = rough.sag;
    let rough = shape.soup(index, rough, role);

    let has_rim = shape.inside == Inside::SameFluid && shape.surface.is_sheet();
    let share = if has_rim { RIM_SAG_SHARE } else { 1.0 };
    let wanted = share * fineness.sag(radius_of(rough.total_area()));
    if rough_sag <= wanted {
        return (rough, rough_sag);
    }

    let fine = flattened(wanted);
    let sag = fine.sag;
    (shape.soup(index, fine, role), sag)
}

//! The errors of shapes, placements and grids.

use crate::Point;
use crate::vector::add;

/// Why a shape, its placement or its grid is refused.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A length or a factor is zero, negative or not finite.
    #[error("the {name} is {value}, but must be positive and finite")]
    NotPositive {
        /// What the value is.
        name: &'static str,
        /// The value given.
        value: f64,
    },
    /// A position or an angle is not finite.
    #[error("the {0} must be finite")]
    NotFinite(&'static str),
    /// A rotation has no axis.
    #[error("the axis of rotation has zero length: give a direction such as [0, 0, 1]")]
    NoAxis,
    /// The tube of a torus or cruller reaches its axis or its own centre line.
    #[error(
        "the surface would intersect itself: the radius of the tube runs from {least} to \
         {greatest}, and must stay between 0 and the major radius, {major}"
    )]
    TubeRadius {
        /// The least radius of the tube.
        least: f64,
        /// The greatest radius of the tube.
        greatest: f64,
        /// The major radius.
        major: f64,
    },
    /// The map has no finite value or no normal somewhere.
    #[error("the surface has no finite position or no normal near {0:.4?}: check its map there")]
    Degenerate(Point),
    /// The surface encloses nothing.
    #[error("the surface encloses no volume: it must be closed, and have a thickness")]
    NoVolume,
    /// A periodic chart does not close up.
    #[error(
        "the surface does not join up smoothly near {0:.4?}: its map must have period 2π in u \
         and in v"
    )]
    OpenSeam(Point),
    /// The surface passes through itself, or covers itself twice.
    #[error(
        "the surface intersects itself, or folds back on itself, near {0:.4?}: it must bound a \
         solid"
    )]
    SelfIntersection(Point),
    /// Two bodies, or two shells of one, touch or share some volume.
    #[error(
        "{} touch or overlap near {near:.4?}: move them apart, or join them into one surface",
        name_pair(bodies)
    )]
    Overlap {
        /// The bodies' indices.
        bodies: [usize; 2],
        /// A point of the overlap.
        near: Point,
    },
    /// The sizes asked for need more patches than were allowed.
    #[error("the grid would pass the limit of {0} patches: take a coarser one")]
    TooManyPatches(usize),
    /// Panels were asked of a shape that is not doubly periodic.
    #[error(
        "only a doubly periodic shape can be cut into panels, and only if no plane cuts it: \
         give a spacing instead"
    )]
    NotPeriodic,
    /// A plane has no normal.
    #[error("the normal has zero length: give a direction into the fluid, such as [0, 0, 1]")]
    NoNormal,
    /// A mesh is open where no plane closes it, or has faces that bound no solid.
    #[error(
        "the surface is not closed: it ends at {0:.6?}, which is not in a plane or behind one. If \
         it is a solid, cap its openings with `fill_holes` or bring its rim into a plane. If it \
         has no thickness, make it a `sheet`"
    )]
    Open(Point),
    /// No part of a body is in front of the plane with this index.
    #[error(
        "nothing of it lies in front of plane {0}: move it, or turn the plane's normal so that \
         it points into the fluid"
    )]
    BehindPlane(usize),
    /// An enclosure has more than one shell.
    #[error(
        "it has several shells, so it is not certain which holds the fluid: give the room's own \
         wall alone, and what stands in it as other obstacles"
    )]
    SeveralShells,
    /// A body is not in the fluid of the enclosure with this index.
    #[error("it lies outside the enclosure, obstacle {0}: move it in")]
    OutsideEnclosure(usize),
    /// A body that holds another fluid, or has a recess, touches another.
    #[error(
        "obstacles {} and {} touch or cross near {near:.4?}, and one of them holds another fluid \
         or is a recess. Neither kind can be joined to another obstacle: leave a gap between them, \
         or put a recess and all that touches it into one mesh",
        bodies[0],
        bodies[1]
    )]
    Unjoinable {
        /// The bodies' indices.
        bodies: [usize; 2],
        /// A point of the contact.
        near: Point,
    },
    /// A mesh had shells inside it, which were dropped although sound reaches them.
    #[error(
        "it has shells inside it, which sound would reach: give each as an obstacle of its own, or \
         import a mesh of sheets as such"
    )]
    InnerShells,
    /// Some faces of a recess have fluid on both sides.
    #[error(
        "the recess is open or has a sheet near {0:.6?}, and may have neither behind its plane: \
         close it, or cap it with `fill_holes`. Give a sheet in front as an obstacle of its own"
    )]
    OpenRecess(Point),
}

impl Error {
    /// This error, with any position in it moved by `offset`.
    pub fn moved(mut self, offset: Point) -> Self {
        if let Some(near) = self.place_mut() {
            *near = add(*near, offset);
        }
        self
    }

    /// Where the fault is, if it is at one place.
    pub fn place(&self) -> Option<Point> {
        self.clone().place_mut().copied()
    }

    fn place_mut(&mut self) -> Option<&mut Point> {
        match self {
            Self::Degenerate(near)
            | Self::OpenSeam(near)
            | Self::Open(near)
            | Self::SelfIntersection(near)
            | Self::OpenRecess(near)
            | Self::Overlap { near, .. }
            | Self::Unjoinable { near, .. } => Some(near),
            _ => None,
        }
    }
}

/// What a message calls two bodies that meet, which may be the same one.
fn name_pair([first, second]: &[usize; 2]) -> String {
    if first == second {
        "two of its shells".to_owned()
    } else {
        format!("bodies {first} and {second}")
    }
}

/// `value`, if it is positive and finite. Otherwise the error calls it by this `name`.
pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, Error> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::NotPositive { name, value })
    }
}

//! The bodies that bound the fluid, and what each was made of.

use std::ops::Range;

use surface::mesh::Mend;
use surface::{Body, Solids};

/// The walls of the fluid.
#[derive(Debug)]
#[non_exhaustive]
pub struct Wetted {
    /// One body for each shape or set of shapes that meet, in the order of their first shapes.
    pub bodies: Vec<Body>,
    /// For each body, how it was made.
    pub makings: Vec<Making>,
    /// The bodies as solids.
    pub solids: Solids,
    /// What was mended, each after the index of its shape.
    pub mends: Vec<(usize, Mend)>,
}

/// How one body was made.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Making {
    /// The shapes that it was made of, in their order.
    pub members: Vec<Member>,
    /// The largest sag of triangles that stand for curved walls. It is zero if there are none.
    pub sag: f64,
    /// An estimate of the relative error that those triangles and the mends cause in a field.
    pub error: f64,
}

impl Making {
    /// Whether the body is an [assembled](surface::mesh::Mesh::assembled) mesh. Otherwise it has
    /// the surface of its one shape.
    pub fn is_assembled(&self) -> bool {
        self.members[0].whole.is_some()
    }
}

/// One shape in a body.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Member {
    /// The index of the shape.
    pub shape: usize,
    /// In an assembled body, the part that holds all that remains of the shape.
    pub whole: Option<usize>,
    /// The parts of the body that are the shape's own, in their order.
    pub parts: Range<usize>,
}

//! How far merged facets may depart from a mesh.

use crate::Ball;

/// What lies about a part of a mesh, as far as the mesh itself does not show it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Surroundings {
    /// The length over which the field varies.
    pub scale: f64,
    /// The distance to the nearest thing that the wall must stay clear of.
    pub clearance: f64,
}

impl Surroundings {
    /// Either length may be infinite.
    pub fn new(scale: f64, clearance: f64) -> Self {
        Self { scale, clearance }
    }
}

/// How far [merged facets](crate::Body::merge_facets) may depart from a mesh.
#[derive(Clone, Copy)]
pub struct Merging<'a> {
    pub(super) error: f64,
    pub(super) surroundings: &'a (dyn Fn(&Ball) -> Surroundings + Sync),
    pub(super) longest: f64,
}

impl<'a> Merging<'a> {
    /// The change of shape may cause this relative `error` in a field with these `surroundings`.
    pub fn new(error: f64, surroundings: &'a (dyn Fn(&Ball) -> Surroundings + Sync)) -> Self {
        Self { error, surroundings, longest: f64::INFINITY }
    }

    /// Curved facets stop growing at about this length.
    pub fn longest(self, length: f64) -> Self {
        Self { longest: length, ..self }
    }

    /// A deviation that counts as none, over the size of a facet: the rounding of a file in single precision.
    pub(super) fn rounding(&self) -> f64 {
        (0.01 * self.error).min(1e-6)
    }
}

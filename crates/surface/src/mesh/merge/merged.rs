//! Merged facets, as plain data.

use quadrature::Shape;

use crate::Point;
use crate::mesh::Mesh;
use crate::mesh::facet::{Facet, MAX_DEGREE};
use crate::vector::is_finite;

/// A flat or curved facet that stands for some of a mesh's own.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MergedFacet {
    /// One of the facets that it covers, whose parts and shell it has.
    pub original: usize,
    /// Its reference shape.
    pub shape: Shape,
    /// Its points on an even lattice of some degree n, with node (i, j) at i + (n + 1) j. A triangle has n + 1
    /// rows of n + 1 too, and ignores the nodes beyond it.
    pub nodes: Vec<Point>,
}

impl MergedFacet {
    /// One with these fields.
    pub fn new(original: usize, shape: Shape, nodes: Vec<Point>) -> Self {
        Self { original, shape, nodes }
    }

    pub(super) fn facet(&self, mesh: &Mesh) -> Option<Facet> {
        let (like, width) = (mesh.facets.get(self.original)?, self.nodes.len().isqrt());
        let is_sound = width * width == self.nodes.len()
            && (2..=MAX_DEGREE + 1).contains(&width)
            && self.nodes.iter().copied().all(is_finite);
        let mut facet = is_sound.then(|| Facet::from_lattice(self.shape, &self.nodes))?;
        (facet.shell, facet.parts) = (like.shell, like.parts);
        Some(facet)
    }
}

/// Fewer facets for a mesh.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Merged {
    /// They are in the body's place.
    pub facets: Vec<MergedFacet>,
    /// The largest distance that was found between them and the mesh.
    pub deviation: f64,
    /// An estimate of the relative error that this causes in the field.
    pub error: f64,
}

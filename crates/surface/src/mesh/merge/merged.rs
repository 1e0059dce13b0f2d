//! Merged facets, as plain data.

use quadrature::Shape;

use crate::mesh::Mesh;
use crate::mesh::facet::{Facet, MAX_DEGREE};
use crate::mesh::shells::Making;
use crate::vector::is_finite;
use crate::{Point, Role};

/// A flat or curved facet that stands for some of a mesh's own.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MergedFacet {
    /// One of the facets that it covers, whose parts and shell it has. In an
    /// [assembled](Mesh::assembled) mesh, it is the chart that such a facet was cut from.
    pub original: usize,
    /// Its reference shape.
    pub shape: Shape,
    /// Its points on an even lattice of some degree n, with node (i, j) at i + (n + 1) j. A
    /// triangle has n + 1 rows of n + 1 too, and ignores the nodes beyond it.
    pub nodes: Vec<Point>,
    /// What it separates.
    pub role: Role,
}

impl MergedFacet {
    /// A facet of a wall, with these fields.
    pub fn new(original: usize, shape: Shape, nodes: Vec<Point>) -> Self {
        Self { original, shape, nodes, role: Role::Wall }
    }

    /// The facet in another `role`.
    pub fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// The facet as a mesh holds it. There is none if the fields, which may come from a stored run,
    /// describe no facet of this `mesh`.
    pub(super) fn to_facet(&self, mesh: &Mesh) -> Option<Facet> {
        let (shell, parts) = match &mesh.making {
            Making::Assembled(origins) => (0, *origins.parts.get(self.original)?),
            _ => mesh.facets.get(self.original).map(|facet| (facet.shell, facet.parts))?,
        };

        let is_lattice = (1..=MAX_DEGREE).any(|degree| (degree + 1).pow(2) == self.nodes.len());
        if !is_lattice || !self.nodes.iter().copied().all(is_finite) {
            return None;
        }

        let mut facet = Facet::from_lattice(self.shape, &self.nodes);
        facet.shell = shell;
        facet.parts = parts;
        facet.role = self.role;
        Some(facet)
    }
}

/// Fewer facets for a mesh.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Merged {
    /// The facets, in the coordinates that the body's placement gives.
    pub facets: Vec<MergedFacet>,
    /// The largest distance that was found between the facets and the mesh.
    pub deviation: f64,
    /// An estimate of the relative error that the change of shape causes in the field.
    pub error: f64,
}

//! A mesh of triangles that were cut from the charts of other surfaces.

use std::collections::HashSet;
use std::sync::Arc;

use quadrature::Shape;

use super::facet::Facet;
use super::flatten::FlatTriangle;
use super::parts::Parts;
use super::shells::{Making, Mesh, Origins};
use super::triangle::sides;
use crate::{Point, Role};

impl Mesh {
    /// The mesh of some `triangles` that bound the fluid, all face the same way, and nowhere cross.
    /// That is not checked. They count as one shell, and may touch along edges or at points.
    ///
    /// The parts have these `names`. For each chart that the triangles may name, `parts_of_charts`
    /// lists the parts that it lies in.
    ///
    /// # Panics
    /// If a triangle names a vertex or a chart that does not exist.
    pub fn assembled(
        vertices: &[Point],
        triangles: &[FlatTriangle],
        names: Vec<String>,
        parts_of_charts: impl Iterator<Item = Vec<usize>>,
    ) -> Self {
        let (parts, sets) = Parts::with_sets(names, parts_of_charts);
        let facet = |triangle: &FlatTriangle| {
            let [a, b, c] = triangle.corners.map(|corner| vertices[corner]);
            let mut facet = Facet::from_lattice(Shape::Triangle, &[a, b, c, a]);
            facet.parts = sets[triangle.chart];
            facet
        };
        let facets = triangles.iter().map(facet).collect();

        let all_sides = || triangles.iter().flat_map(|triangle| sides(triangle.corners));
        let known: HashSet<[usize; 2]> = all_sides().collect();
        let open_sides = all_sides().filter(|&[from, to]| !known.contains(&[to, from]));
        let openings = open_sides.map(|[from, _]| vertices[from]).collect();

        let of_facet = triangles.iter().map(|triangle| triangle.chart).collect();
        let making = Making::Assembled(Arc::new(Origins { of_facet, parts: sets }));
        Self { facets, repairs: Vec::new(), parts, openings, mends: Vec::new(), making }
    }

    /// An [assembled](Mesh::assembled) mesh, with these `roles` for its triangles in turn.
    pub fn with_roles(mut self, roles: impl IntoIterator<Item = Role>) -> Self {
        for (facet, role) in self.facets.iter_mut().zip(roles) {
            facet.role = role;
        }
        self
    }

    /// The chart that a facet was cut from, or else the facet's own index.
    pub(super) fn origin_of(&self, facet: usize) -> usize {
        match &self.making {
            Making::Assembled(origins) => origins.of_facet[facet],
            Making::Repaired | Making::Loose(_) => facet,
        }
    }
}

//! Covering the facets of a mesh with fewer, curved ones.
//!
//! 1. `fine_mesh` cuts the given facets into triangles, and finds their creases and clearances.
//! 2. `coarsen` collapses sides of a copy of those triangles, the `triangulation`, and keeps it in
//!    shape by flips, splits and smoothing. A change is made only if a polynomial facet over each
//!    new triangle still fits the fine mesh. `candidate` builds that facet, and `fit` judges it.
//! 3. `pairing` joins triangles into quadrilaterals, and fits the final facets.
//!
//! Neighbours share the curve between them, so no crack opens. Creases, the rims of parts and the
//! rim of an open mesh stay sides of facets.

mod candidate;
mod clearance;
mod coarsen;
mod creases;
mod curve;
mod fine_mesh;
mod fit;
mod least_squares;
mod merged;
mod merging;
mod pairing;
mod polygon;
mod reshape;
mod triangles;
mod triangulation;

use std::sync::Arc;

use super::Mesh;
use super::facet::Facet;
use super::shells::Making;
use crate::{Body, Parameter, Solids};
use fine_mesh::FineMesh;
pub use merged::{Merged, MergedFacet};
pub use merging::{Merging, Surroundings};
use polygon::lattice;
use triangulation::Triangulation;

impl Body {
    /// Whether the body is a [`Mesh`], or what planes leave of one.
    pub fn is_mesh(&self) -> bool {
        self.whole().surface_as::<Mesh>().is_some()
    }

    /// Fewer facets for a [`Mesh`], which may be open or curved. There are none for other surfaces,
    /// or if none can be merged.
    pub fn merge_facets(&self, merging: &Merging) -> Option<Merged> {
        let mesh = self.whole().surface_as::<Mesh>()?;
        let fine = FineMesh::new(self.whole(), mesh, merging)?;
        let mut triangulation = Triangulation::new(&fine, merging);
        triangulation.coarsen();

        let mut merged = triangulation.into_merged()?;
        if merged.facets.len() >= mesh.facets.len() {
            return None;
        }
        for facet in &mut merged.facets {
            facet.original = mesh.origin_of(facet.original);
        }

        // Each facet keeps its distance from the walls straight ahead of it, but walls may also
        // meet at a slant.
        let body = self.with_facets(&merged.facets)?;
        Solids::new(&[body]).is_ok().then_some(merged)
    }

    /// The facets of a [`Mesh`] as they are, in the form of merged ones.
    pub fn own_facets(&self) -> Option<Merged> {
        let whole = self.whole();
        let mesh = whole.surface_as::<Mesh>()?;

        let as_merged = |(chart, facet): (usize, &Facet)| {
            let point = |at| whole.point(Parameter::in_chart(chart, at));
            let nodes = lattice(facet.shape, facet.degree(), point);
            MergedFacet::new(mesh.origin_of(chart), facet.shape, nodes)
        };
        let facets = mesh.facets.iter().enumerate().map(as_merged).collect();
        Some(Merged { facets, deviation: 0.0, error: 0.0 })
    }

    /// The body with [merged facets](Body::merge_facets) in place of its own. There is none if they
    /// do not fit it.
    pub fn with_facets(&self, facets: &[MergedFacet]) -> Option<Self> {
        let whole = self.whole();
        let given = whole.surface_as::<Mesh>()?;
        let merged = Mesh {
            facets: facets.iter().map(|facet| facet.to_facet(given)).collect::<Option<_>>()?,
            repairs: Vec::new(),
            parts: given.parts.clone(),
            openings: given.openings().map(|point| whole.placement().point(point)).collect(),
            mends: Vec::new(),
            making: Making::Repaired,
        };
        self.with_surface(Arc::new(merged)).ok()
    }
}

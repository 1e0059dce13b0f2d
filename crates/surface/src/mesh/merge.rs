//! Covering the flat facets of a mesh with fewer, curved ones.
//!
//! The triangles are coarsened by edge collapses, and kept in shape by flips, splits and smoothing. A change is
//! made only if a polynomial patch over each new triangle still fits the facets. Neighbours share the curve
//! between them, so the result is closed. Creases and the rims of parts stay sides of patches.

mod clearance;
mod creases;
mod curve;
mod facets;
mod fit;
mod least_squares;
mod merged;
mod merging;
mod pairing;
mod passes;
mod polygon;
mod triangles;
mod triangulation;

use std::sync::Arc;

use super::Mesh;
use crate::{Body, Solids};
use facets::Facets;
pub use merged::{Merged, MergedFacet};
pub use merging::{Merging, Surroundings};
use triangulation::Triangulation;

impl Body {
    /// Whether it is a [`Mesh`], or what planes leave of one.
    pub fn is_mesh(&self) -> bool {
        self.whole().surface_as::<Mesh>().is_some()
    }

    /// Fewer facets for a closed [`Mesh`] of flat ones. There are none for other surfaces, or if none can be merged.
    pub fn merge_facets(&self, merging: &Merging) -> Option<Merged> {
        let mesh = self.whole().surface_as::<Mesh>().filter(|mesh| {
            !mesh.is_open() && mesh.facets.iter().all(|facet| facet.degree() == 1)
        })?;
        let facets = Facets::new(self.whole(), mesh, merging)?;
        let mut triangulation = Triangulation::new(&facets, merging);
        triangulation.coarsen();
        let merged =
            triangulation.into_merged().filter(|merged| merged.facets.len() < mesh.facets.len())?;
        // Each facet keeps its distance from the walls ahead of it, but walls may also meet at a slant.
        Solids::new(&[self.with_facets(&merged.facets)?]).ok().map(|_| merged)
    }

    /// The body with [merged facets](Body::merge_facets) in place of its own. There is none if they do not fit it.
    pub fn with_facets(&self, facets: &[MergedFacet]) -> Option<Self> {
        let mesh = self.whole().surface_as::<Mesh>()?;
        let facets = facets.iter().map(|facet| facet.facet(mesh)).collect::<Option<_>>()?;
        let mesh =
            Mesh { facets, repairs: Vec::new(), parts: mesh.parts.clone(), openings: Vec::new() };
        self.with_surface(Arc::new(mesh)).ok()
    }
}

//! Covering the facets of a mesh with fewer, curved ones.
//!
//! 1. `fine_mesh` cuts the given facets into triangles, and finds their creases and clearances.
//! 2. `coarsen` collapses sides of a copy of those triangles, the `triangulation`, and keeps it in
//!    shape by flips, splits and smoothing. A change is made only if a polynomial facet over each
//!    new triangle still fits the fine mesh. `candidate` builds that facet, and `fit` judges it.
//! 3. `pairing` joins triangles into quadrilaterals, and fits the final facets.
//!
//! Neighbours share the curve between them, so no crack opens. Creases, the rims of parts and the
//! rim of an open mesh stay sides of facets. So do the junctions of sheets.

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
use crate::{Ball, Body, Conflict, Parameter, Point, Solids};
use fine_mesh::FineMesh;
pub use merged::{Merged, MergedFacet};
pub use merging::{Merging, Surroundings};
use polygon::lattice;
use triangulation::Triangulation;

/// The most times that a mesh is merged, each time with more of it pinned where facets crossed.
///
/// A free choice: a second time nearly always serves, and each costs as much as the first.
const MOST_ROUNDS: usize = 4;

/// The radius that is pinned about a crossing, over the longest side of the smaller facet.
///
/// A free choice: more keeps more of the fine facets, and less may need another round.
const PINNED_RADIUS: f64 = 0.1;

impl Body {
    /// Whether the body is a [`Mesh`], or what planes leave of one.
    pub fn is_mesh(&self) -> bool {
        self.whole().surface_as::<Mesh>().is_some()
    }

    /// Whether the body is a [`Mesh`] with any facet that is not flat.
    pub fn has_curved_facets(&self) -> bool {
        self.whole()
            .surface_as::<Mesh>()
            .is_some_and(|mesh| !mesh.facets.iter().all(Facet::is_flat))
    }

    /// Fewer facets for a [`Mesh`], which may be open or curved. There are none for other surfaces,
    /// or if none can be merged.
    pub fn merge_facets(&self, merging: &Merging) -> Option<Merged> {
        let mesh = self.whole().surface_as::<Mesh>()?;
        let mut fine = FineMesh::new(self.whole(), mesh, merging)?;

        for _ in 0..MOST_ROUNDS {
            let mut triangulation = Triangulation::new(&fine, merging);
            triangulation.coarsen();

            let mut merged = triangulation.into_merged()?;
            if merged.facets.len() >= mesh.facets.len() {
                return None;
            }
            for facet in &mut merged.facets {
                facet.role = self.whole().role(facet.original);
                facet.original = mesh.origin_of(facet.original);
            }

            let crossings = crossings_of(&self.with_facets(&merged.facets)?)?;
            if crossings.is_empty() {
                return Some(merged);
            }
            fine.pin(&crossings);
        }
        None
    }

    /// The facets of a [`Mesh`] as they are, in the form of merged ones.
    pub fn own_facets(&self) -> Option<Merged> {
        let whole = self.whole();
        let mesh = whole.surface_as::<Mesh>()?;

        let as_merged = |(chart, facet): (usize, &Facet)| {
            let point = |at| whole.point(Parameter::in_chart(chart, at));
            let nodes = lattice(facet.shape, facet.degree(), point);
            MergedFacet::new(mesh.origin_of(chart), facet.shape, nodes).with_role(whole.role(chart))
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

/// The places at which the merged facets of a `body` cross, or nothing if its shells meet.
///
/// Each facet keeps its distance from the walls straight ahead of it, but walls may also meet at a
/// slant. Two flat facets are the given wall itself, so they do not count.
fn crossings_of(body: &Body) -> Option<Vec<Ball>> {
    let whole = body.whole();
    let facets = &whole.surface_as::<Mesh>()?.facets;
    let (solids, conflicts) = Solids::survey(std::slice::from_ref(whole), &|_, _| 0.0).ok()?;

    if conflicts.iter().any(|conflict| matches!(conflict, Conflict::Contact { .. })) {
        return None;
    }
    if conflicts.is_empty() {
        return Some(Vec::new());
    }

    let place = |(centre, charts): (Point, [usize; 2])| {
        let [a, b] = charts.map(|chart| &facets[chart]);
        let radius = PINNED_RADIUS * a.longest_chord().min(b.longest_chord());
        (a.degree() > 1 || b.degree() > 1).then_some(Ball { centre, radius })
    };
    Some(solids.crossings().into_iter().filter_map(place).collect())
}

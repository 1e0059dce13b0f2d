//! The sizes of a discretisation, as callers see them.

use serde::Serialize;

use crate::formulation::Coupling;
use crate::problem::Scheme;

/// The sizes of a discretisation.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Resolution {
    /// The scheme.
    pub scheme: Scheme,
    /// The order in space (p).
    pub order: usize,
    /// The degree of the spline in time (2q).
    pub spline_degree: usize,
    /// Patches on all walls.
    pub patches: usize,
    /// Nodes on all walls (N).
    pub nodes: usize,
    /// Values in the density of a step: one for each node, and then one more for each node of a
    /// wall that has two unknowns, as the envelope of another fluid does.
    pub unknowns: usize,
    /// The mean spacing of the nodes (h).
    pub spacing: f64,
    /// The largest spacing of the nodes, in any patch and direction.
    pub longest_spacing: f64,
    /// The time step (Δt).
    pub step: f64,
    /// The coupling that each obstacle has if it is soft, unless it is a function of position.
    pub couplings: Option<Vec<Coupling>>,
    /// The damping of a sawtooth in time (γ). Gaps, thin bodies and tight corners have twice that.
    pub damping: f64,
    /// The highest frequency, in cycles, that is expected to keep four digits on smooth walls.
    ///
    /// A run to a looser tolerance serves higher [frequencies](crate::Problem::frequencies).
    pub highest_frequency: f64,
    /// The area of the walls.
    pub area: f64,
    /// The volume of the obstacles, or of the fluid in an enclosure.
    pub volume: f64,
    /// The largest distance from an obstacle to its patches, which may cover many facets, or be
    /// lifted.
    pub geometric_deviation: f64,
    /// The relative error expected of that deviation. It is part of a solution's estimate.
    pub geometric_error: f64,
    /// The most that an obstacle was lifted, to rest on a plane into which rounding had sunk it.
    pub lift: f64,
    /// The relative error of the [fast sum](crate::Settings::fast_sum), if that is in use.
    /// It is part of a solution's estimate.
    pub fast_sum_error: Option<f64>,
}

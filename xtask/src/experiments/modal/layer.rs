//! The layer potential of each mode of a wall, as weights on the mode's history.

use anyhow::Result;
use assembly::FilterStage;
use dspline::{Degree, DelayLine, UniformSpline};
use quadrature::{Abscissa, GaussRule};
use tdie::Coupling;

use super::rings::{PLANE_RANGE, Ring, View};
use crate::experiments::solver_constants::{DAMPING, wide_start};

/// The diameter, in steps, of the clusters of sources that share a filter. Derived: a disc of 32
/// nodes that are a step apart is √(4 · 32/π) ≈ 6 across.
const CLUSTER_WIDTH: usize = 6;

/// No tap lies this many lags from its delay. Derived: the spline reaches q + 1 ≤ 5 lags, and the
/// longest filter q + 8 ≤ 12 more.
const REACH: usize = 20;

/// The Gauss nodes on each interval of distance. A free choice, which trades time for accuracy: the
/// spline is a polynomial of degree 4q + 1 ≤ 17 there, which 9 nodes would integrate.
const GAUSS_NODES: usize = 10;

/// An interval ends at most this many times as far away as it starts, since the kernels vary as
/// 1/r². A free choice: a smaller ratio is more accurate, and takes more intervals.
const INTERVAL_RATIO: f64 = 1.7;

/// The length of an interval that starts at the point itself. A free choice, well under a step.
const FIRST_INTERVAL: f64 = 0.25;

/// Distances closer than this count as equal, so that rounding leaves no empty interval. A free
/// choice: far above the rounding of the longest distance, and far below the thinnest plate.
const SAME_DISTANCE: f64 = 1e-9;

/// One mode's weight at each lag.
pub type Kernel = Vec<f64>;

/// How the history of a source is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scheme {
    /// By the paper's spline, with no filter and no damping.
    Plain,
    /// As the solver does at a node that no close echo reaches.
    Open,
    /// As [`Scheme::Open`], with so many extra samples at the start of the spline.
    OpenWith(usize),
    /// As the solver does at a confined node.
    Confined,
    /// As [`Scheme::Confined`], in a run that marches its signal and so damps trapped modes.
    Trapping,
}

impl Scheme {
    /// γ, the damping of the current step.
    pub(super) fn damping(self) -> f64 {
        match self {
            Self::Plain => 0.0,
            Self::Open | Self::OpenWith(_) | Self::Confined | Self::Trapping => DAMPING,
        }
    }
}

/// The potential 𝒟μ + 𝒮(a ∂μ/∂t + b μ), as one scheme has it in time.
pub struct Layer {
    coupling: Coupling,
    degree: Degree,
    /// The spline of the sources that are too close for any filter.
    close: DelayLine,
    /// The spline of the sources that are filtered.
    distant: DelayLine,
    /// The filters, from the closest sources' on.
    stages: Vec<FilterStage>,
}

/// Weights on consecutive lags.
struct Taps {
    first_lag: usize,
    weights: [f64; 2 * REACH],
}

impl Layer {
    pub fn new(scheme: Scheme, degree: Degree, coupling: Coupling) -> Result<Self> {
        let distant = DelayLine::new(&UniformSpline::new(degree));
        let close = match scheme {
            Scheme::Plain => distant.clone(),
            Scheme::Open => {
                DelayLine::new(&UniformSpline::with_wide_start(degree, wide_start(degree))?)
            }
            Scheme::OpenWith(extra) => {
                DelayLine::new(&UniformSpline::with_wide_start(degree, extra)?)
            }
            Scheme::Confined | Scheme::Trapping => DelayLine::narrow_dissipative(degree),
        };
        let stages = match scheme {
            Scheme::Plain => Vec::new(),
            _ => FilterStage::all(degree),
        };
        Ok(Self { coupling, degree, close, distant, stages })
    }

    /// Adds to each mode's kernel `factor` times the potential of the wall in this `view`, taken
    /// `delay` steps earlier. The `kernels` may be empty at first.
    pub fn add_potential(&self, kernels: &mut Vec<Kernel>, view: View, delay: f64, factor: f64) {
        let Coupling { a, b } = self.coupling;
        for Abscissa { at: r, weight } in radial_rule(view, delay) {
            // These are the factors of ωᵣ and of ωᵣ′ in Aʳᵢⱼ, from section 3.4 of the paper.
            let Ring { height, modes } = view.ring(r);
            let taps = self.taps(r + delay, height / (r * r) + b, -(height / r + a));

            kernels.resize_with(modes.len(), || vec![0.0; PLANE_RANGE + 2 * REACH]);
            for (kernel, mode) in kernels.iter_mut().zip(modes) {
                add_scaled(&mut kernel[taps.first_lag..], factor * mode * weight, &taps.weights);
            }
        }
    }

    /// The taps of `value` times the density at `delay`, plus `slope` times its derivative by the
    /// delay.
    ///
    /// A source takes the filter of its cluster's nearest member. So the taps are the mean over the
    /// places that it may have in its cluster.
    fn taps(&self, delay: f64, value: f64, slope: f64) -> Taps {
        let first_lag = (delay as usize).saturating_sub(REACH);
        let mut weights = [0.0; 2 * REACH];

        let stages: Vec<_> = (0..CLUSTER_WIDTH).map(|behind| self.stage(delay, behind)).collect();
        for alike in stages.chunk_by(|a, b| a == b) {
            let share = alike.len() as f64 / CLUSTER_WIDTH as f64;
            let (spline, filter) = match alike[0] {
                Some(stage) => (&self.distant, stage.filter.weights()),
                None => (&self.close, &[1.0][..]),
            };

            for tap in spline.taps(delay) {
                let start = tap.lag - filter.len() / 2 - first_lag;
                let weight = share * (value * tap.value + slope * tap.slope);
                add_scaled(&mut weights[start..], weight, filter);
            }
        }
        Taps { first_lag, weights }
    }

    /// The filter of a source at this `delay`, which lies so many steps `behind` the nearest member
    /// of its cluster.
    fn stage(&self, delay: f64, behind: usize) -> Option<&FilterStage> {
        let least_lag = (delay as usize).saturating_sub(self.degree.half_width() + behind);
        self.stages.iter().rfind(|stage| stage.least_lag <= least_lag)
    }
}

/// A quadrature rule over the distances of the wall in this `view`. Its intervals end wherever the
/// distance plus `delay` is a whole number of steps, since the spline is smooth only in between.
fn radial_rule(view: View, delay: f64) -> Vec<Abscissa> {
    let gauss = GaussRule::new(GAUSS_NODES);
    let [mut start, farthest] = view.distances();

    let mut rule = Vec::new();
    while start < farthest - SAME_DISTANCE {
        let next_knot = (start + delay + SAME_DISTANCE).floor() + 1.0 - delay;
        let graded = if start > 0.0 { INTERVAL_RATIO * start } else { FIRST_INTERVAL };
        let end = next_knot.min(graded).min(farthest);
        rule.extend(gauss.on(start, end));
        start = end;
    }
    rule
}

/// Adds `factor` times each of the `terms` to the first of the `sums`.
fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

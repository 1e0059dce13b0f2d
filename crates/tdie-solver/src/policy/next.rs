//! Whether a result will do, and which runs follow if it will not.
//!
//! A narrow miss is followed by the next order, and a wide one by a pair on finer patches.

use surface::Order;

use super::candidate::{Candidate, USUAL_CONTRACTION};
use super::estimate::{EDGE_ORDER, has_plain_edges};
use super::freedom::{BAND_RATIO, Freedom};
use super::pair::{Design, Finer, Pair};
use super::target::Stance;
use crate::discrete::CONFINED_ORDER;
use crate::faults::Refusal;
use crate::model::Model;
use crate::solution::{Estimate, Limit};

/// Finer patches aim for this fraction of the tolerance.
///
/// Free choice: a further pair of runs costs more than a margin of two does.
const AIM: f64 = 0.5;

/// The most gain that is asked of the patches which follow those with spared edges.
///
/// Free choice: a wider miss comes from those edges. Patches that were sized to make up for it
/// would cost many times too much, once they are graded too.
const MOST_GAIN_AFTER_SPARING: f64 = 3.0;

/// Finer patches that leave more than this fraction of the error have stalled.
///
/// Free choice: they have then met something that they cannot resolve, and more would be wasted.
const STALLED: f64 = 0.7;

/// The most runs for one band. Free choice: it ends a refinement that gains too slowly.
const MOST_RUNS: usize = 12;

/// A miss is narrow if so many more orders should meet the tolerance.
///
/// Free choice: they cost as many runs as finer patches do.
const ORDERS_AHEAD: usize = 2;

/// How the refinement of one source in one band ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    Met,
    /// The tolerance is met above this frequency, and a coarser grid should serve the rest.
    MetAbove(f64),
    Missed(Limit),
}

/// How a band ends with this `estimate`, unless a finer run is needed.
pub(crate) fn outcome(model: &Model, estimate: Estimate, tolerance: f64) -> Option<Outcome> {
    let error = model.agreed(estimate.error);
    let tail_error = model.agreed(estimate.tail);
    let highest_miss = model.agreed(estimate.highest_miss);

    let highest = model.problem.frequencies.last().copied().unwrap_or(0.0);
    let only_low_ones_miss = highest_miss > 0.0 && highest_miss <= highest / BAND_RATIO;

    if error <= tolerance {
        Some(Outcome::Met)
    } else if Freedom::of(model).splits_band && only_low_ones_miss {
        Some(Outcome::MetAbove(highest_miss))
    } else if tail_error > tolerance {
        // A finer grid would ring for just as long.
        Some(Outcome::Missed(Limit::Ringing))
    } else {
        None
    }
}

/// What the runs on one set of patches have shown.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Progress {
    pub design: Design,
    /// The runs of the band so far, on all patches.
    pub runs: usize,
    /// The nodes of the finest run.
    pub most_nodes: usize,
    /// The estimate of the first pair on these patches.
    pub first_error: f64,
    /// The errors of the best run.
    pub errors: ErrorLevels,
    /// The errors on the patches before, if these have had only their first pair.
    pub earlier_errors: Option<ErrorLevels>,
    /// The contraction factor that the last three runs showed, if there were as many.
    pub observed_contraction: Option<f64>,
}

/// The error of a result at its worst frequency, and at a typical one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ErrorLevels {
    pub worst: f64,
    pub typical: f64,
}

/// What follows a result that missed its tolerance.
pub(crate) enum Next {
    /// One run of the next order, on the same patches.
    Order(Box<Candidate>),
    /// Two runs on finer patches.
    Patches(Box<Pair>),
    Stop(Limit),
}

impl Next {
    /// What follows the `best` run. Each run may take the `effort`.
    pub fn after(best: &Candidate, progress: &Progress, effort: f64) -> Result<Self, Refusal> {
        let model = &best.discrete.model;
        let tolerance = model.problem.tolerance().unwrap_or(0.0);
        if let Some(limit) = dead_end(model, progress) {
            return Ok(Self::Stop(limit));
        }

        let higher = match affordable_higher(best, effort) {
            Some(higher) if is_narrow_miss(best, progress, progress.errors.worst / tolerance) => {
                return Ok(Self::Order(higher));
            }
            higher => higher,
        };

        let gain = wanted_gain(best, progress, tolerance);
        let finer = Pair::finer(model, &progress.design, gain, progress.most_nodes, effort)?;
        Ok(match (finer, higher) {
            (Finer::Found(pair), _) => Self::Patches(pair),
            (Finer::Blocked(_), Some(higher)) => Self::Order(higher),
            (Finer::Blocked(limit), None) => Self::Stop(limit),
        })
    }
}

/// The factor by which finer patches than those of the `best` run should lower the error.
fn wanted_gain(best: &Candidate, progress: &Progress, tolerance: f64) -> f64 {
    if best.target.stance == Stance::Hopeful && has_plain_edges(&best.discrete) {
        // Finer patches grade the edges that these have spared, which is a gain by itself.
        (progress.first_error / tolerance).min(MOST_GAIN_AFTER_SPARING)
    } else if progress.first_error >= 1.0 {
        // The runs had nothing in common, and so understate how far off the grid was.
        progress.first_error / (AIM * AIM * tolerance)
    } else {
        progress.first_error / (AIM * tolerance)
    }
}

/// Why no finer run can help, if that is so.
fn dead_end(model: &Model, progress: &Progress) -> Option<Limit> {
    // The worst error may rise for a while, as a resonance moves towards a listed frequency.
    let ErrorLevels { worst, typical } = progress.errors;
    let has_stalled = progress.earlier_errors.is_some_and(|earlier| {
        worst > STALLED * earlier.worst && typical > STALLED * earlier.typical
    });

    if !Freedom::of(model).refines_grid {
        Some(Limit::Given)
    } else if !has_stalled && progress.runs < MOST_RUNS {
        None
    } else if model.geometry.has_edges() {
        Some(Limit::Edges)
    } else {
        Some(Limit::Effort)
    }
}

/// The run of the next order, if the order is free and that run fits in memory and the `effort`.
fn affordable_higher(best: &Candidate, effort: f64) -> Option<Box<Candidate>> {
    if best.discrete.problem().settings.order.is_some() {
        return None;
    }

    let higher = best.higher()?.ok()?;
    (higher.work.nominal_seconds() <= effort).then(|| Box::new(higher))
}

/// Whether higher orders on the same patches should leave `excess` times less error.
///
/// They are counted [`ORDERS_AHEAD`], or up to the last but one if that is further.
fn is_narrow_miss(best: &Candidate, progress: &Progress, excess: f64) -> bool {
    let order = best.discrete.resolution.order;
    let highest = (order + ORDERS_AHEAD).clamp(Order::MAX - 1, Order::MAX);
    let rise = (highest - order) as i32;

    let contraction = match progress.observed_contraction {
        Some(observed) => observed.powi(rise),
        None if has_plain_edges(&best.discrete) => (order as f64 / highest as f64).powf(EDGE_ORDER),
        // Confined nodes gain only through the step, which shrinks as 1/p.
        None if best.discrete.has_confined_nodes() => {
            (order as f64 / highest as f64).powi(CONFINED_ORDER)
        }
        None => USUAL_CONTRACTION.powi(rise),
    };
    excess * contraction <= 1.0
}

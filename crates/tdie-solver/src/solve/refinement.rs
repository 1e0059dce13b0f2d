//! Finer and finer runs, until one is known to meet the tolerance.
//!
//! A run's error is estimated by its difference from the next. So the result is the last run but
//! one, whose error is known closely. It is the last if the tolerance is out of reach, or if a
//! response on smooth walls converges fast enough to vouch for it, and a further run is costly.

use std::sync::Arc;

use super::ending::BAND_RATIO;
use super::level::{LevelSummary, RefinementLevel};
use super::observer::{Observer, Purpose};
use super::runner::Runner;
use super::workload::EFFORT;
use crate::checks::CheckedProblem;
use crate::resolution::MARGIN;
use crate::solution::{Difference, Error, Estimate, Limit, Seconds, Solution};

/// The assumed (error of the finer run) / (error of the coarser run) for smooth walls. It is an upper
/// bound if the order rises, but not always at a given order. `cargo xtask calibrate contraction` measures it.
const SMOOTH_CONTRACTION: f64 = 0.4;
/// The order of convergence at a right-angled edge: twice the exponent ⅔ of the field's singularity.
const EDGE_ORDER: f64 = 4.0 / 3.0;
/// Nominal seconds that a further run may take if a signal starts abruptly, since its error hardly falls.
const ABRUPT_EFFORT: f64 = 5.0;
/// A further run of up to this many nominal seconds is worth the close estimate that it gives.
const CHECK_SECONDS: f64 = 8.0;
const MAX_RUNS: usize = 12;

/// How the refinement of one band ended.
enum Outcome {
    Met,
    /// The tolerance is met above this frequency, and a coarser grid should serve the rest.
    MetAbove(f64),
    Missed(Limit),
}

pub(super) fn solve_to_tolerance(
    checked: &Arc<CheckedProblem>,
    observer: &mut dyn Observer,
) -> Result<Solution, Error> {
    let mut runner = Runner { observer, runs: 0, seconds: Seconds::default() };
    let (mut solution, mut outcome) = refine(&mut runner, checked, Purpose::First)?;
    loop {
        match (outcome, checked.problem.tolerance()) {
            (Outcome::MetAbove(highest), _) => {
                let mut problem = checked.problem.clone();
                problem.frequencies.retain(|&frequency| frequency <= highest);
                let lower;
                (lower, outcome) =
                    refine(&mut runner, &CheckedProblem::new(&problem)?, Purpose::Lower)?;
                solution.add_lower(lower);
            }
            (Outcome::Missed(limit), Some(tolerance)) => {
                return Err(Error::Inaccurate { tolerance, limit, best: Box::new(solution) });
            }
            _ => return Ok(solution),
        }
    }
}

/// How a band ends with this estimate, unless a finer run is needed.
fn verdict(checked: &CheckedProblem, estimate: Estimate, tolerance: f64) -> Option<Outcome> {
    let [error, tail, miss] =
        [estimate.error, estimate.tail, estimate.highest_miss].map(|x| checked.agreed(x));
    let is_low = |highest: &f64| miss > 0.0 && miss <= highest / BAND_RATIO;
    if error <= tolerance {
        Some(Outcome::Met)
    } else if checked.can_split_band() && checked.problem.frequencies.last().is_some_and(is_low) {
        Some(Outcome::MetAbove(miss))
    } else {
        (tail > tolerance).then_some(Outcome::Missed(Limit::Ringing))
    }
}

fn refine(
    runner: &mut Runner,
    checked: &Arc<CheckedProblem>,
    purpose: Purpose,
) -> Result<(Solution, Outcome), Error> {
    let last_run = runner.runs + MAX_RUNS;
    let (mut coarse, mut solution) =
        runner.run(RefinementLevel::first_within_reach(checked)?, purpose)?;
    let Some(tolerance) = checked.problem.tolerance() else { return Ok((solution, Outcome::Met)) };
    let (has_edges, is_abrupt) = (checked.geometry.has_edges(), checked.sources.are_abrupt());
    let usual = if is_abrupt { ABRUPT_EFFORT } else { EFFORT.max(20.0 * coarse.nominal_seconds) };
    let effort = checked.problem.settings.effort.unwrap_or(usual);
    let (mut wanted, mut last_change) = (1.0, None::<f64>);
    let limit = loop {
        let level = match coarse.finer(checked, wanted).or_else(|_| coarse.finer(checked, 1.0)) {
            Err(error) if error.is_about_size() => break Limit::Memory,
            Ok(level) if last_change.is_some() && level.work.nominal_seconds() > effort => {
                break Limit::Effort;
            }
            level => level?,
        };
        let (fine, mut finer_solution) = runner.run(level, Purpose::Finer)?;
        let difference = Difference::between(&solution, &finer_solution);
        let change = checked.agreed(difference.largest);
        let refined = coarse.resolution.spacing / fine.resolution.spacing;
        let observed = last_change.replace(change).map(|last| (change / last).min(0.9));
        // With errors e and κe, the runs differ by at least (1 − κ)e.
        let assumed = if has_edges { refined.powf(-EDGE_ORDER) } else { SMOOTH_CONTRACTION };
        let contraction = assumed.max(observed.unwrap_or(0.0));
        let factor = 1.0 / (1.0 - contraction);
        solution.seconds = runner.seconds;
        let estimate = difference.assign(&mut solution, &finer_solution, factor);
        let outcome = verdict(checked, estimate, tolerance);
        if let Some(outcome @ (Outcome::Met | Outcome::Missed(_))) = outcome {
            return Ok((solution, outcome));
        }
        if !fine.is_as_given(checked) {
            break Limit::Given;
        }
        let trusted = trusted_contraction(checked, &coarse, &fine)
            .filter(|_| {
                fine.finer(checked, 1.0)
                    .map_or(true, |next| next.work.nominal_seconds() > CHECK_SECONDS)
            })
            .map(|contraction| contraction.max(observed.unwrap_or(0.0)));
        let finer_factor = match trusted {
            Some(contraction) => contraction / (1.0 - contraction),
            None => factor * observed.unwrap_or(contraction).max(0.2),
        };
        let finer_estimate = difference.assign(&mut finer_solution, &solution, finer_factor);
        match (trusted.and_then(|_| verdict(checked, finer_estimate, tolerance)), outcome) {
            (Some(outcome), _) => return Ok((finer_solution, outcome)),
            (None, Some(outcome)) => return Ok((solution, outcome)),
            (None, None) => {}
        }
        // The order at which the error falls tells how much finer a run must be, and if that can be had.
        let order =
            observed.map_or(fine.resolution.order as f64, |ratio| -ratio.ln() / refined.ln());
        wanted = (factor * change * observed.unwrap_or(0.1) / (1.5 * MARGIN * tolerance))
            .powf(1.0 / order);
        (coarse, solution) = (fine, finer_solution);
        if runner.runs >= last_run
            || observed.is_some() && coarse.nominal_seconds * wanted.powi(4) > 10.0 * effort
        {
            break if has_edges { Limit::Edges } else { Limit::Effort };
        }
    };
    // The finest run is surely better than its difference from the one before.
    let bound = last_change
        .zip(solution.error_estimate)
        .map(|(change, error)| change.max(checked.agreed(error)));
    let outcome = match limit {
        Limit::Given => Outcome::Missed(limit),
        _ if bound.is_some_and(|bound| bound <= tolerance) => Outcome::Met,
        _ if is_abrupt => Outcome::Missed(Limit::Abrupt),
        _ => Outcome::Missed(limit),
    };
    Ok((solution, outcome))
}

/// A bound on the contraction factor that is good enough to vouch for the finer run. It holds on smooth
/// walls, for an error that falls at half its order or more. `cargo xtask convergence frequencies` tests it.
fn trusted_contraction(
    checked: &CheckedProblem,
    coarse: &LevelSummary,
    fine: &LevelSummary,
) -> Option<f64> {
    let (coarse, fine) = (&coarse.resolution, &fine.resolution);
    let refined = (coarse.spacing / fine.spacing).min(coarse.step / fine.step);
    let contraction = refined.powf(-0.5 * coarse.order as f64).max(0.25);
    (checked.may_trust_finer_run() && contraction < 0.5).then_some(contraction)
}

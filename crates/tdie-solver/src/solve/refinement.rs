//! Finer and finer runs, until one is known to meet the tolerance.
//!
//! A run's error is estimated by its difference from the next. So the result is the last run but
//! one, whose error is known closely, unless the tolerance is out of reach.

use std::sync::Arc;
use std::time::Instant;

use super::forecast::Forecast;
use super::level::{LevelSummary, RefinementLevel};
use super::observer::{Observer, Purpose};
use super::plan::Plan;
use super::run::run_plan;
use crate::checks::CheckedProblem;
use crate::faults::{Refusal, Warning};
use crate::resolution::{AccuracyTarget, DiscreteProblem, Discretisation, ErrorCheck, MARGIN};
use crate::solution::{Error, Limit, Seconds, Solution, difference};

/// The assumed (error of the finer run) / (error of the coarser run) for smooth walls. It is an upper
/// bound if the order rises, but not always at a given order. `cargo xtask calibrate contraction` measures it.
const SMOOTH_CONTRACTION: f64 = 0.4;
/// The order of convergence at a right-angled edge: twice the exponent ⅔ of the field's singularity.
const EDGE_ORDER: f64 = 4.0 / 3.0;
/// Nominal seconds that one more run may take, unless the first took a twentieth of that.
const EFFORT: f64 = 600.0;
const MAX_RUNS: usize = 12;

struct Runner<'a> {
    checked: &'a Arc<CheckedProblem>,
    observer: &'a mut dyn Observer,
    runs: usize,
    seconds: Seconds,
}

impl Runner<'_> {
    /// Makes the run, on its stored discretisation if it has one.
    fn run(
        &mut self,
        mut level: RefinementLevel,
        mut purpose: Purpose,
    ) -> Result<(LevelSummary, Solution), Error> {
        loop {
            if let Some(stored) = self.observer.recall(self.runs) {
                level = self.restored(level, stored)?;
            }
            // Release 0.1.3 repeated a run that grew, and stored both. Only the repeat counts.
            let next = self.observer.recall(self.runs + 1);
            if !next.is_some_and(|next| next.is_repeat_of(&level.discrete.discretisation)) {
                let summary = LevelSummary::of(&level);
                return self.run_once(level, purpose).map(|solution| (summary, solution));
            }
            (self.runs, purpose) = (self.runs + 1, Purpose::Steadier);
        }
    }

    fn restored(
        &self,
        level: RefinementLevel,
        stored: Discretisation,
    ) -> Result<RefinementLevel, Refusal> {
        if stored == level.discrete.discretisation {
            return Ok(level);
        }
        let discrete = DiscreteProblem::new(self.checked, stored)?;
        RefinementLevel::new(
            AccuracyTarget { order: discrete.grid.order(), ..level.target },
            discrete,
        )
    }

    fn run_once(&mut self, level: RefinementLevel, purpose: Purpose) -> Result<Solution, Error> {
        let (number, started) = (self.runs, Instant::now());
        self.runs += 1;
        let forecast = Forecast::new(&level.discrete, &level.work)?;
        if self
            .observer
            .begin(number, purpose, &forecast, &level.discrete.discretisation)
            .is_break()
        {
            return Err(Error::Stopped {
                partial: Box::new(Solution::empty(
                    &level.discrete,
                    &self.checked.sources,
                    ErrorCheck::FinerRun,
                )),
            });
        }
        let plan = Plan::new(level.discrete)?;
        self.seconds.setup += started.elapsed().as_secs_f64();
        let mut result =
            run_plan(&plan, &self.checked.sources, ErrorCheck::FinerRun, self.observer);
        if let Some(solution) = result.as_mut().map_or_else(Error::solution_mut, Some) {
            self.seconds.setup += solution.seconds.setup;
            self.seconds.stepping += solution.seconds.stepping;
            (solution.run, solution.seconds) = (number, self.seconds);
            solution.warnings.extend((purpose == Purpose::Steadier).then_some(Warning::Steadied));
        }
        result
    }
}

pub(super) fn solve_to_tolerance(
    checked: &Arc<CheckedProblem>,
    observer: &mut dyn Observer,
) -> Result<Solution, Error> {
    let mut runner = Runner { checked, observer, runs: 0, seconds: Seconds::default() };
    let (mut coarse, mut solution) =
        runner.run(RefinementLevel::first_within_reach(checked)?, Purpose::First)?;
    let Some(tolerance) = checked.problem.tolerance() else { return Ok(solution) };
    let effort =
        checked.problem.settings.effort.unwrap_or(EFFORT.max(20.0 * coarse.nominal_seconds));
    let has_edges = checked.geometry.has_edges();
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
        let change = difference(&solution, &finer_solution);
        let refined = coarse.resolution.spacing / fine.resolution.spacing;
        let observed = last_change.replace(change).map(|last| (change / last).min(0.9));
        // With errors e and κe, the runs differ by at least (1 − κ)e.
        let assumed = if has_edges { refined.powf(-EDGE_ORDER) } else { SMOOTH_CONTRACTION };
        let contraction = assumed.max(observed.unwrap_or(0.0));
        let estimate = change / (1.0 - contraction);
        (solution.error_estimate, solution.seconds) = (Some(estimate), runner.seconds);
        if estimate <= tolerance {
            return Ok(solution);
        }
        if !fine.is_as_given(checked) {
            break Limit::Given;
        }
        finer_solution.error_estimate = Some(estimate * observed.unwrap_or(contraction).max(0.2));
        // The order at which the error falls tells how much finer a run must be, and if that can be had.
        let order =
            observed.map_or(fine.resolution.order as f64, |ratio| -ratio.ln() / refined.ln());
        wanted =
            (estimate * observed.unwrap_or(0.1) / (1.5 * MARGIN * tolerance)).powf(1.0 / order);
        (coarse, solution) = (fine, finer_solution);
        if runner.runs >= MAX_RUNS
            || observed.is_some() && coarse.nominal_seconds * wanted.powi(4) > 10.0 * effort
        {
            break if has_edges { Limit::Edges } else { Limit::Effort };
        }
    };
    // The finest run is surely better than its difference from the one before.
    if limit != Limit::Given
        && last_change
            .zip(solution.error_estimate)
            .is_some_and(|(change, estimate)| change.max(estimate) <= tolerance)
    {
        return Ok(solution);
    }
    Err(Error::Inaccurate { tolerance, limit, best: Box::new(solution) })
}

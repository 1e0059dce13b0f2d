//! The runs of one solve: numbered, timed, and on their stored discretisations if they have any.

use std::time::Instant;

use super::forecast::Forecast;
use super::level::{LevelSummary, RefinementLevel};
use super::observer::{Observer, Purpose};
use super::plan::Plan;
use super::run::run_plan;
use crate::faults::{Fault, Refusal, Subject, Warning};
use crate::resolution::{AccuracyTarget, DiscreteProblem, Discretisation, ErrorCheck};
use crate::solution::{Error, Seconds, Solution};

pub(super) struct Runner<'a> {
    pub observer: &'a mut dyn Observer,
    pub runs: usize,
    pub seconds: Seconds,
}

impl Runner<'_> {
    /// Makes the run, on its stored discretisation if it has one.
    pub fn run(
        &mut self,
        mut level: RefinementLevel,
        mut purpose: Purpose,
    ) -> Result<(LevelSummary, Solution), Error> {
        loop {
            if let Some(stored) = self.observer.recall(self.runs) {
                level = Self::restored(level, stored)?;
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
        level: RefinementLevel,
        stored: Discretisation,
    ) -> Result<RefinementLevel, Refusal> {
        if stored == level.discrete.discretisation {
            return Ok(level);
        }
        let (checked, band) =
            (&level.discrete.checked, stored.pulse.and_then(|pulse| pulse.highest));
        if let Some(highest) =
            band.filter(|highest| checked.problem.frequencies.last() != Some(highest))
        {
            return Err(Subject::Frequencies.refuse(Fault::OtherBand(highest)));
        }
        let discrete = DiscreteProblem::new(checked, stored)?;
        RefinementLevel::new(
            AccuracyTarget { order: discrete.grid.order(), ..level.target },
            discrete,
        )
    }

    fn run_once(&mut self, level: RefinementLevel, purpose: Purpose) -> Result<Solution, Error> {
        let (number, started) = (self.runs, Instant::now());
        self.runs += 1;
        let checked = level.discrete.checked.clone();
        let forecast = Forecast::new(&level.discrete, &level.work)?;
        if self
            .observer
            .begin(number, purpose, &forecast, &level.discrete.discretisation)
            .is_break()
        {
            return Err(Error::Stopped {
                partial: Box::new(Solution::empty(
                    &level.discrete,
                    &checked.sources,
                    ErrorCheck::FinerRun,
                )),
            });
        }
        let plan = Plan::new(level.discrete)?;
        self.seconds.setup += started.elapsed().as_secs_f64();
        let mut result = run_plan(&plan, &checked.sources, ErrorCheck::FinerRun, self.observer);
        if let Some(solution) = result.as_mut().map_or_else(Error::solution_mut, Some) {
            self.seconds.setup += solution.seconds.setup;
            self.seconds.stepping += solution.seconds.stepping;
            (solution.run, solution.seconds) = (number, self.seconds);
            solution.bands.iter_mut().for_each(|band| band.run = number);
            solution.warnings.extend((purpose == Purpose::Steadier).then_some(Warning::Steadied));
        }
        result
    }
}

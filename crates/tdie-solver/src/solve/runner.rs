//! The runs of one solve: numbered, timed, and on their stored discretisations if they have any.

use std::time::Instant;

use super::forecast::Forecast;
use super::level::RefinementLevel;
use super::observer::{Observer, Purpose};
use super::plan::Plan;
use super::run::run_plan;
use crate::faults::{Fault, Refusal, Subject, Warning};
use crate::resolution::{AccuracyTarget, DiscreteProblem, Discretisation, ErrorCheck, Resolution};
use crate::solution::{Error, Seconds, Solution};

pub(super) struct Runner<'a> {
    pub observer: &'a mut dyn Observer,
    pub runs: usize,
    pub seconds: Seconds,
}

/// A run that has been made. Its operators are gone.
pub(super) struct Run {
    pub level: RefinementLevel,
    pub solution: Solution,
    /// Whether it was stored with another discretisation than the one asked for.
    pub is_restored: bool,
}

impl Run {
    pub fn resolution(&self) -> &Resolution {
        &self.level.discrete.resolution
    }
}

impl Runner<'_> {
    /// Makes the run, on its stored discretisation if it has one.
    pub fn run(&mut self, mut level: RefinementLevel, mut purpose: Purpose) -> Result<Run, Error> {
        let mut is_restored = false;
        loop {
            let stored = self.observer.recall(self.runs);
            if let Some(stored) = stored.filter(|stored| *stored != level.discrete.discretisation) {
                (level, is_restored) = (Self::restored(level, stored)?, true);
            }
            // Release 0.1.3 repeated a run that grew, and stored both. Only the repeat counts.
            let next = self.observer.recall(self.runs + 1);
            if !next.is_some_and(|next| next.is_repeat_of(&level.discrete.discretisation)) {
                return self.run_once(level, purpose).map(|run| Run { is_restored, ..run });
            }
            (self.runs, purpose) = (self.runs + 1, Purpose::Steadier);
        }
    }

    fn restored(
        level: RefinementLevel,
        stored: Discretisation,
    ) -> Result<RefinementLevel, Refusal> {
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

    fn run_once(&mut self, level: RefinementLevel, purpose: Purpose) -> Result<Run, Error> {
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
        let level = RefinementLevel { discrete: plan.discrete, ..level };
        Ok(Run { level, solution: result?, is_restored: false })
    }
}

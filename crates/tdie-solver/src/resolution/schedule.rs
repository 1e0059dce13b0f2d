//! The steps of a run, and the times at which its signals are sampled.

use dspline::Degree;

use super::discrete_problem::DiscreteProblem;
use crate::checks::CheckedSources;
use crate::faults::{Counted, Refusal, Subject};
use crate::problem::Scheme;

/// Signals are interpolated between steps at a degree that no scheme exceeds.
pub(crate) const RESAMPLING: Degree = match Degree::new(8) {
    Ok(degree) => degree,
    Err(_) => unreachable!(),
};
/// Steps on either side of an interval that its interpolation reads.
pub(crate) const RESAMPLING_HALF_WIDTH: usize = RESAMPLING.half_width();

const MAX_STEPS: f64 = 1e7;
/// A ratio of times that is whole but for rounding counts as whole.
const ROUNDING: f64 = 1e-9;

/// Rounds up.
fn whole(steps: f64) -> usize {
    (steps - ROUNDING).ceil() as usize
}

/// Step 0 is the state of rest. It is at t = 0, or earlier if a wave has arrived by then.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Schedule {
    pub step: f64,
    /// The step at t = 0.
    pub zero: usize,
    /// The last step solved.
    pub last: usize,
    /// Steps past a sample's time that it needs.
    overrun: usize,
    end: f64,
    sample_step: Option<f64>,
}

impl Schedule {
    /// The steps that a run must take before t = 0.
    pub fn early_steps(
        sources: &CheckedSources,
        scheme: Scheme,
        step: f64,
    ) -> Result<usize, Refusal> {
        let early = if scheme == Scheme::Published { 0.0 } else { (-sources.start).max(0.0) };
        Subject::Sources.within(
            Counted::EarlySteps,
            early / step,
            MAX_STEPS,
            "delay the signal",
        )?;
        Ok(whole(early / step))
    }

    /// The schedule for the problem's own sources.
    pub fn own(discrete: &DiscreteProblem, time_shifts: &[f64]) -> Result<Self, Refusal> {
        Self::new(discrete, discrete.discretisation.early_steps, time_shifts)
    }

    /// Each receiver's signal at time t is the potential at t plus its entry in `time_shifts`.
    pub fn new(
        discrete: &DiscreteProblem,
        zero: usize,
        time_shifts: &[f64],
    ) -> Result<Self, Refusal> {
        let (problem, step) = (discrete.problem(), discrete.resolution.step);
        let late = time_shifts.iter().copied().fold(0.0, f64::max);
        Subject::End.within(
            Counted::Steps,
            problem.end / step + zero as f64,
            MAX_STEPS,
            "end the run sooner",
        )?;
        Subject::FarField(0).within(
            Counted::LateSteps,
            late / step,
            MAX_STEPS,
            "move the obstacles towards the origin",
        )?;
        let overrun = whole(late / step) + RESAMPLING_HALF_WIDTH;
        let last = zero + whole(problem.end / step) + overrun;
        let schedule = Self { step, zero, last, overrun, end: problem.end, sample_step: None };
        schedule.sampled_every(problem.sample_step)
    }

    pub fn sampled_every(self, sample_step: Option<f64>) -> Result<Self, Refusal> {
        let interval = Subject::SampleStep.positive(sample_step.unwrap_or(self.step))?;
        Subject::SampleStep.within(
            Counted::Rows,
            self.end / interval,
            MAX_STEPS,
            "take a larger sample step",
        )?;
        Ok(Self { sample_step, ..self })
    }

    pub fn time(&self, step: usize) -> f64 {
        (step as f64 - self.zero as f64) * self.step
    }

    /// `time` in steps from the state of rest.
    pub fn instant(&self, time: f64) -> f64 {
        time / self.step + self.zero as f64
    }

    /// Steps that take any work: those after the first wave has reached a wall.
    pub fn active_steps(&self, sources: &CheckedSources) -> f64 {
        (self.last as f64 - self.instant(sources.start).max(0.0)).max(0.0)
    }

    /// The rows of samples that the steps up to `done` complete.
    pub fn rows_by(&self, done: usize) -> usize {
        let Some(steps) = done.min(self.last).checked_sub(self.zero + self.overrun) else {
            return 0;
        };
        let covered =
            if done >= self.last { self.end } else { self.end.min(steps as f64 * self.step) };
        1 + self.sample_step.map_or(steps, |interval| (covered / interval + ROUNDING) as usize)
    }

    pub fn row_time(&self, row: usize) -> f64 {
        row as f64 * self.sample_step.unwrap_or(self.step)
    }
}

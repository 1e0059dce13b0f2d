//! The steps of a run, and the times at which its signals are sampled.

use crate::drive::Drive;
use crate::layout::Layout;
use crate::recorder::RESAMPLING_LEAD;
use crate::{Error, Scheme, Subject};

pub(crate) const MAX_STEPS: f64 = 1e7;
/// A ratio of times that is whole but for rounding counts as whole.
const ROUNDING: f64 = 1e-9;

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
    /// `lateness` is that of each [receiver](crate::receivers::Receivers).
    pub fn new(layout: &Layout, drive: &Drive, lateness: &[f64]) -> Result<Self, Error> {
        let (problem, step) = (&layout.problem, layout.resolution.step);
        let early = if layout.resolution.scheme == Scheme::Published {
            0.0
        } else {
            (-drive.start).max(0.0)
        };
        let late = lateness.iter().copied().fold(0.0, f64::max);
        Subject::End.within("steps", problem.end / step, MAX_STEPS, "end the run sooner")?;
        Subject::Sources.within(
            "steps before t = 0",
            early / step,
            MAX_STEPS,
            "delay the signal",
        )?;
        let cure = "move the obstacles towards the origin";
        Subject::FarField(0).within("steps past the end", late / step, MAX_STEPS, cure)?;
        let rows = problem.end / problem.sample_step.unwrap_or(step);
        Subject::SampleStep.within("rows", rows, MAX_STEPS, "take a larger sample step")?;
        let whole_steps = |time: f64| (time / step - ROUNDING).ceil() as usize;
        let interpolates =
            problem.sample_step.is_some() || lateness.iter().any(|&late| late != 0.0);
        let overrun = whole_steps(late) + if interpolates { RESAMPLING_LEAD } else { 0 };
        let zero = whole_steps(early);
        let last = zero + whole_steps(problem.end) + overrun;
        Ok(Self { step, zero, last, overrun, end: problem.end, sample_step: problem.sample_step })
    }

    pub fn time(&self, step: usize) -> f64 {
        (step as f64 - self.zero as f64) * self.step
    }

    /// The place of `time` among the steps.
    pub fn instant(&self, time: f64) -> f64 {
        time / self.step + self.zero as f64
    }

    /// The times of the samples that the steps up to `done` give.
    pub fn sample_times(&self, done: usize) -> Vec<f64> {
        let Some(steps) = done.checked_sub(self.zero + self.overrun) else { return Vec::new() };
        let (interval, rows) = match self.sample_step {
            Some(interval) => {
                (interval, (self.end.min(steps as f64 * self.step) / interval + ROUNDING) as usize)
            }
            None => (self.step, steps),
        };
        (0..=rows).map(|row| row as f64 * interval).collect()
    }
}

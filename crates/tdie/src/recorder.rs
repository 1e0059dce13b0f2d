//! Fields at the solver's steps, and their interpolation to the times asked for.

use assembly::{FieldOperator, FieldSums};
use dspline::{Degree, UniformSpline};
use marching::History;

/// Signals are interpolated at a higher order than any scheme has.
const RESAMPLING: Degree = match Degree::new(8) {
    Ok(degree) => degree,
    Err(_) => unreachable!(),
};

/// Steps past an instant that its interpolation reads.
pub(crate) const RESAMPLING_LEAD: usize = RESAMPLING.half_width();

pub(crate) struct Recorder<'a> {
    sums: FieldSums<'a>,
    values: Vec<f64>,
    /// For each target, its value at every step so far.
    signals: Vec<Vec<f64>>,
    steps: usize,
}

impl<'a> Recorder<'a> {
    pub fn new(operator: &'a FieldOperator) -> Self {
        let targets = operator.targets();
        Self {
            sums: operator.start(),
            values: vec![0.0; targets],
            signals: vec![Vec::new(); targets],
            steps: 0,
        }
    }

    /// Evaluates the steps in `history` once they fill a block.
    pub fn follow(&mut self, history: &History) {
        if history.steps() >= self.steps + FieldOperator::BLOCK {
            self.catch_up(history);
        }
    }

    pub fn catch_up(&mut self, history: &History) {
        for step in self.steps..history.steps() {
            self.sums.at(step, history, &mut self.values);
            self.signals
                .iter_mut()
                .zip(&self.values)
                .for_each(|(signal, &value)| signal.push(value));
        }
        self.steps = history.steps();
    }

    /// Each signal at `instants`, which are in steps. Before the first step, signals are zero.
    pub fn resampled(&self, instants: &[f64]) -> Vec<Vec<f64>> {
        let spline = UniformSpline::new(RESAMPLING);
        let mut signals = vec![Vec::with_capacity(instants.len()); self.signals.len()];
        for &instant in instants {
            let whole = (instant - instant.round()).abs() < 1e-9;
            let weights = spline.weights(instant + RESAMPLING_LEAD as f64).ok().filter(|_| !whole);
            for (resampled, signal) in signals.iter_mut().zip(&self.signals) {
                let sample =
                    |node: usize| node.checked_sub(RESAMPLING_LEAD).map_or(0.0, |k| signal[k]);
                resampled.push(match &weights {
                    Some(weights) => weights.value(sample),
                    None => signal[instant.round() as usize],
                });
            }
        }
        signals
    }
}

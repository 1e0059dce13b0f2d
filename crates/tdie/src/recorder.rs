//! Fields at the solver's steps, and their interpolation to the times asked for.

use std::collections::VecDeque;
use std::sync::LazyLock;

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
    /// 𝒮g at each target, for the steps that are not evaluated yet.
    flux: VecDeque<Vec<f64>>,
    steps: usize,
}

impl<'a> Recorder<'a> {
    pub fn new(operator: &'a FieldOperator) -> Self {
        let targets = operator.targets();
        Self {
            sums: operator.start(),
            values: vec![0.0; targets],
            signals: vec![Vec::new(); targets],
            flux: VecDeque::from([Vec::new()]),
            steps: 0,
        }
    }

    /// Takes the single layer of the flux at the next step, from step 1 on.
    pub fn add_flux(&mut self, values: &[f64]) {
        self.flux.push_back(values.to_vec());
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
            let flux = self.flux.pop_front().unwrap_or_default();
            self.values.iter_mut().zip(flux).for_each(|(value, flux)| *value -= flux);
            self.signals
                .iter_mut()
                .zip(&self.values)
                .for_each(|(signal, &value)| signal.push(value));
        }
        self.steps = history.steps();
    }

    /// A signal at `instants`, which are in steps. Before the first step it is zero.
    pub fn resampled(&self, target: usize, instants: impl Iterator<Item = f64>) -> Vec<f64> {
        static SPLINE: LazyLock<UniformSpline> = LazyLock::new(|| UniformSpline::new(RESAMPLING));
        let signal = &self.signals[target];
        let sample =
            |node: usize| node.checked_sub(RESAMPLING_LEAD).map_or(0.0, |step| signal[step]);
        let at = |instant: f64| match SPLINE.weights(instant.max(0.0) + RESAMPLING_LEAD as f64) {
            Ok(weights) if instant > 0.0 && (instant - instant.round()).abs() > 1e-8 => {
                weights.value(sample)
            }
            _ => signal[instant.round() as usize],
        };
        instants.map(at).collect()
    }
}

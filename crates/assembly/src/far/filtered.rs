//! The history after a low-pass filter, kept up step by step.

use dspline::LowPass;
use marching::History;

/// It is late by the filter's half-length, so that its latest step needs only what is known.
#[derive(Debug)]
pub(crate) struct FilteredHistory<'a> {
    filter: &'a LowPass,
    /// None until the first update tells where the history starts.
    history: Option<History>,
    depth: usize,
}

impl<'a> FilteredHistory<'a> {
    pub fn new(filter: &'a LowPass, depth: usize) -> Self {
        Self { filter, history: None, depth }
    }

    /// Filters the steps that `history` has gained, and returns all that are held.
    pub fn update(&mut self, history: &History) -> &History {
        let filtered = self.history.get_or_insert_with(|| {
            History::after_silence(history.size(), self.depth, history.held().start)
        });
        while filtered.steps() < history.steps() {
            let mut sums = vec![0.0; history.size()];
            let newest = filtered.steps() as isize;
            for (back, weight) in (0..).zip(self.filter.weights()) {
                let state = history.get(newest - back).unwrap_or_default();
                sums.iter_mut().zip(state).for_each(|(sum, value)| *sum += weight * value);
            }
            filtered.push(&sums);
        }
        filtered
    }

    /// The filtered steps, and the index among them of the history's `step`.
    pub fn at(&self, step: usize) -> Option<(&History, usize)> {
        Some((self.history.as_ref()?, step + self.filter.half_length()))
    }
}

//! The history after a low-pass filter.

use dspline::LowPass;
use marching::History;
use rayon::prelude::*;

/// Unknowns whose sums stay in the first cache.
const PART: usize = 2048;

/// The filter's output when it has read the step `newest`. It is late by the filter's half-length, so that it needs
/// only what is known.
pub(crate) fn filtered(filter: &LowPass, history: &History, newest: usize) -> Vec<f64> {
    let mut sums = vec![0.0; history.size()];
    sums.par_chunks_mut(PART).enumerate().for_each(|(part, sums)| {
        for (back, weight) in (0..).zip(filter.weights()) {
            let Some(state) = history.get(newest as isize - back) else { break };
            sums.iter_mut()
                .zip(&state[part * PART..])
                .for_each(|(sum, value)| *sum += weight * value);
        }
    });
    sums
}

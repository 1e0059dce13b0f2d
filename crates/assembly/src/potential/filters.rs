//! The low-pass filters through which a boundary operator reads distant sources.

use std::num::NonZeroUsize;

use dspline::{Degree, LowPass};

/// The filter of sources that are at least a certain delay away.
///
/// Nodes a step apart cannot resolve a wave near the Nyquist frequency in time. Its aliased echoes add
/// up over a wide wall or around a cavity, unless such waves are kept from travelling.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FilterStage {
    /// The least lag that the spline would read: the whole delay less q.
    pub least_lag: usize,
    /// The filter, whose error is of higher order than the spline's.
    pub filter: LowPass,
}

/// A stage's flatness beyond q + 1, its zeros at the Nyquist frequency, and the steps that can be summed
/// at once through it. The error of each at half a radian a step is about that of the first. Later stages
/// cost less time: `cargo xtask convergence stability-large` tests that these are early enough.
const STAGES: [(usize, usize, usize); 3] = [(0, 1, 3), (1, 3, 6), (2, 6, 16)];

impl FilterStage {
    pub(crate) const COUNT: usize = STAGES.len();

    /// The stages for a spline of this degree, from the nearest.
    pub fn all(degree: Degree) -> Vec<Self> {
        let stage = |&(extra, zeros, block): &(usize, usize, usize)| {
            let [flatness, zeros] = [degree.half_width() + extra, zeros - 1]
                .map(|more| NonZeroUsize::MIN.saturating_add(more));
            let filter = LowPass::maximally_flat(flatness, zeros);
            Self { least_lag: filter.half_length() + block, filter }
        };
        STAGES.iter().map(stage).collect()
    }

    /// The index of the last of `stages` that `lag` allows.
    pub(crate) fn at(stages: &[Self], lag: usize) -> Option<usize> {
        stages.iter().rposition(|stage| stage.least_lag <= lag)
    }
}

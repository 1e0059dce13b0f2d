//! The lengths of the blocks, and the kernel that sums each.

use crate::limits::LONGEST_BLOCK;
use crate::potential::{Causality, FilterStage};

/// Without filter stages, confined targets read sources beyond this lag through the plain spline. It
/// is past the first stage of every degree, and keeps the delays of a direct kernel within a byte.
const DISSIPATIVE_LAGS: usize = 16;
/// The half-length of the filter in the dissipative spline, which a block must leave room for.
const DISSIPATIVE_HALF_LENGTH: usize = 3;
/// The most vectors of output that a kernel keeps in registers: half of the 16 that AVX2 has.
/// `cargo xtask bench kernel` times the effect of this and of the block lengths.
const MAX_VECTORS: usize = 8;
/// Every block between skeletons is a multiple of this.
pub(crate) const SHORTEST_DISTANT_BLOCK: usize = 16;

/// The blocks of a boundary operator.
const BLOCKS: [usize; 10] = [1, 2, 3, 4, 6, 8, 12, 16, 24, LONGEST_BLOCK];
/// Those of the direct kernel. Few pairs could take a longer one before the first filter stage takes over.
const DIRECT_BLOCKS: [usize; 3] = [1, 2, 3];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kernel {
    /// Vectors hold sources.
    Direct,
    /// The rows are groups of targets. Vectors hold those, or steps.
    Gather,
    /// Vectors hold steps, unless the targets lie close enough for groups.
    Filter,
}

/// What a level's kernel reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Input {
    /// The history, through the spline.
    Plain,
    /// The history, through the dissipative spline of confined targets.
    Dissipative,
    /// The history after the filter stage with this index, through the spline.
    Filtered(usize),
}

/// A block length, and what is read for it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FarLevel {
    pub block: usize,
    pub kernel: Kernel,
    pub input: Input,
    /// The least whole delay, less q, that causality allows.
    pub least_lag: usize,
}

impl Input {
    /// The index of its series: 0 for the history itself, and then one for each stage.
    pub fn series(self) -> usize {
        if let Self::Filtered(stage) = self { stage + 1 } else { 0 }
    }

    /// That of sources whose least whole delay is `lag` + q.
    pub fn at(stages: &[FilterStage], lag: usize, is_confined: bool) -> Self {
        match FilterStage::at(stages, lag) {
            Some(stage) => Self::Filtered(stage),
            None if is_confined && lag < DISSIPATIVE_LAGS => Self::Dissipative,
            None => Self::Plain,
        }
    }
}

impl FarLevel {
    /// The levels of an operator whose vectors have so many `lanes`.
    pub fn all(causality: Causality, stages: &[FilterStage], lanes: usize) -> Vec<Self> {
        match causality {
            Causality::Causal => Self::causal(stages),
            Causality::Known => vec![Self::known(lanes)],
        }
    }

    /// The levels of a boundary operator. Those of one input are in order of length, and the last serves the longest delays.
    fn causal(stages: &[FilterStage]) -> Vec<Self> {
        let direct = |input, block| {
            let least_lag = if block == 1 { 0 } else { block + DISSIPATIVE_HALF_LENGTH };
            Self { block, kernel: Kernel::Direct, input, least_lag }
        };
        let mut levels = DIRECT_BLOCKS.map(|block| direct(Input::Dissipative, block)).to_vec();
        levels.push(direct(Input::Plain, 1));
        let filtered = stages
            .iter()
            .enumerate()
            .map(|(k, stage)| (Input::Filtered(k), stage.least_lag, stage.filter.half_length()));
        let ends = stages.iter().map(|stage| stage.least_lag).chain([usize::MAX]);
        for ((input, start, half_length), end) in
            [(Input::Plain, 0, 0)].into_iter().chain(filtered).zip(ends)
        {
            let all = BLOCKS.iter().map(|&block| Self {
                block,
                kernel: Kernel::Gather,
                input,
                least_lag: block + half_length,
            });
            let first = all.clone().rposition(|level| level.least_lag <= start).unwrap_or(0);
            levels.extend(all.skip(first).take_while(|level| level.least_lag < end));
        }
        levels
    }

    /// The levels for sources so distant that [`SHORTEST_DISTANT_BLOCK`] steps can be summed at once, after
    /// `lead` steps for a filter.
    pub fn distant(lanes: usize, lead: usize) -> Vec<Self> {
        let level = |block| Self {
            block,
            kernel: Kernel::Filter,
            input: Input::Plain,
            least_lag: block + lead,
        };
        (SHORTEST_DISTANT_BLOCK..=MAX_VECTORS * lanes)
            .step_by(SHORTEST_DISTANT_BLOCK)
            .map(level)
            .collect()
    }

    /// The one level of a field operator, whose steps are all known.
    fn known(lanes: usize) -> Self {
        let block = LONGEST_BLOCK.min(MAX_VECTORS * lanes);
        Self { block, kernel: Kernel::Filter, input: Input::Plain, least_lag: 0 }
    }

    /// The index of the longest block of `input` that `lag` allows.
    pub fn best(levels: &[Self], input: Input, lag: usize) -> usize {
        let longest =
            levels.iter().rposition(|level| level.input == input && level.least_lag <= lag);
        longest.or_else(|| levels.iter().position(|level| level.input == input)).unwrap_or(0)
    }

    /// The time for one pair and step, in multiply-adds at the peak. The factors come from counting
    /// operations, and are good to about 50%. `cargo xtask calibrate forecast` times real sums
    /// against them.
    pub fn work(&self, taps: usize, extra_taps: usize) -> f64 {
        let (block, receivers) = (self.block as f64, (1 + extra_taps) as f64);
        match self.kernel {
            Kernel::Direct => receivers * (30.0 + 1.2 * (block + 2.0) * taps as f64) / block,
            Kernel::Gather => {
                1.5 * (taps + extra_taps) as f64 + 22.0 * receivers * taps as f64 / block
            }
            Kernel::Filter => {
                1.2 * (taps + extra_taps) as f64 + 14.0 * receivers * taps as f64 / block
            }
        }
    }
}

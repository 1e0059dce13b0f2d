//! The lengths of the blocks, and the kernel that sums each.

/// The most vectors of output that a kernel keeps in registers: half of the 16 that AVX2 has.
/// `cargo xtask bench kernel` times the effect of this and of the block lengths.
const MAX_VECTORS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kernel {
    /// Vectors hold sources.
    Direct,
    /// Vectors hold steps: step b is lane b / `phases` of vector b mod `phases`.
    Filter { phases: usize },
}

/// A block length.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FarLevel {
    pub block: usize,
    pub kernel: Kernel,
}

impl FarLevel {
    /// The levels in use with vectors of `lanes` numbers, shortest first.
    pub fn all(lanes: usize) -> Vec<Self> {
        let direct = [1, 2, 3, 4, 6].map(|block| Self { block, kernel: Kernel::Direct });
        let filters = [8, 16, 24, 32].into_iter().filter(|block| block / lanes <= MAX_VECTORS);
        let filters =
            filters.map(|block| Self { block, kernel: Kernel::Filter { phases: block / lanes } });
        direct.into_iter().chain(filters).collect()
    }

    /// The time for one pair and step, in multiply-adds at the peak. The factors come from counting
    /// operations, and are good to about 50%. `cargo xtask calibrate forecast` times real sums
    /// against them.
    pub fn work(&self, taps: usize, extra_taps: usize) -> f64 {
        let (block, receivers) = (self.block as f64, (1 + extra_taps) as f64);
        match self.kernel {
            Kernel::Direct => receivers * (30.0 + 1.2 * (block + 2.0) * taps as f64) / block,
            Kernel::Filter { .. } => {
                1.2 * (taps + extra_taps) as f64 + 14.0 * receivers * taps as f64 / block
            }
        }
    }

    /// Where the step `ahead` of the block's first lies among a target's numbers.
    pub fn slot(&self, ahead: usize) -> usize {
        match self.kernel {
            Kernel::Direct => ahead,
            Kernel::Filter { phases } => ahead % phases * (self.block / phases) + ahead / phases,
        }
    }
}

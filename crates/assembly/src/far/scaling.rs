//! A history as the kernels read it: scaled into the range of their precision.

use std::collections::VecDeque;

use marching::{History, largest};

use crate::simd::Real;

/// In single precision, values below this fraction of the largest are read as zero. Their products
/// with small weights would be subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-18;

#[derive(Debug, Clone, Copy)]
pub(crate) struct ScaledHistory<'a> {
    pub steps: &'a History,
    /// The factor on every value.
    pub scale: f64,
}

impl ScaledHistory<'_> {
    #[inline(always)]
    pub fn read<T: Real>(&self, value: f64) -> T {
        if !T::IS_NARROW {
            return T::new(value);
        }
        let scaled = value * self.scale;
        T::new(if scaled.abs() < NEGLIGIBLE { 0.0 } else { scaled })
    }
}

/// The largest value of each of the steps that an operator can still read.
#[derive(Debug)]
pub(crate) struct Magnitudes {
    sizes: VecDeque<f64>,
    steps: usize,
    depth: usize,
}

impl Magnitudes {
    pub fn new(depth: usize) -> Self {
        Self { sizes: VecDeque::new(), steps: 0, depth }
    }

    /// The power of two that brings those steps of `history` to a size of about 1.
    pub fn scale<T: Real>(&mut self, history: &History) -> f64 {
        if !T::IS_NARROW {
            return 1.0;
        }
        let gained = self.steps.max(history.held().start)..history.steps();
        self.sizes.extend(gained.filter_map(|step| history.get(step as isize)).map(largest));
        self.sizes.drain(..self.sizes.len().saturating_sub(self.depth));
        self.steps = history.steps();
        let size = self.sizes.iter().copied().fold(0.0, f64::max);
        if size.is_normal() { (-size.log2().round()).exp2() } else { 1.0 }
    }
}

//! The factor that brings a history into the range of single precision.

use std::collections::VecDeque;

use marching::{History, largest};

use crate::simd::Real;

/// The factor by which the scaled history may be larger or smaller than 1, before it is scaled anew.
const DRIFT: f64 = 256.0;

/// The largest value of each of the steps that an operator can still read.
#[derive(Debug)]
pub(crate) struct Magnitudes {
    sizes: VecDeque<f64>,
    steps: usize,
    depth: usize,
    scale: f64,
}

impl Magnitudes {
    pub fn new(depth: usize) -> Self {
        Self { sizes: VecDeque::new(), steps: 0, depth, scale: 1.0 }
    }

    /// A power of two that brings those steps of `history` to a size of about 1.
    pub fn scale<T: Real>(&mut self, history: &History) -> f64 {
        if !T::IS_NARROW {
            return 1.0;
        }
        let gained = self.steps.max(history.held().start)..history.steps();
        self.sizes.extend(gained.filter_map(|step| history.get(step as isize)).map(largest));
        self.sizes.drain(..self.sizes.len().saturating_sub(self.depth));
        self.steps = history.steps();
        let size = self.sizes.iter().copied().fold(0.0, f64::max);
        if size.is_normal() && !(1.0 / DRIFT..DRIFT).contains(&(size * self.scale)) {
            self.scale = (-size.log2().round()).exp2();
        }
        self.scale
    }
}

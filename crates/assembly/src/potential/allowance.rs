//! The error that one step on the way of a distant source may cause, at each frequency.
//!
//! Frequencies are in radians a step, so the Nyquist frequency is π.

use std::f64::consts::PI;

use super::FilterStage;

/// The intervals into which the frequencies up to π are divided, to judge an accuracy at their
/// ends. A free choice, well above the number of ripples of the longest filter.
const FREQUENCIES: usize = 256;

/// The part of a sum's error that one filter, skeleton or interpolant may cause, since a pair
/// passes through several. A free choice: `tests/fast.rs` bounds the error that results.
const ERROR_SHARE: f64 = 0.25;

/// At any frequency, the error may be this part of what the direct sum's own last filter takes
/// away. A free choice: it is no use to be far more accurate than that filter.
const DIRECT_LOSS_SHARE: f64 = 0.5;

/// A frequency that may have this error need not be served at all. A free choice, which narrows the
/// filters at the cost of frequencies that are hardly served anyway.
const LOST_ERROR: f64 = 0.3;

/// The frequency with this `index` among those at which an accuracy is judged.
pub(crate) fn frequency(index: usize) -> f64 {
    PI * index as f64 / FREQUENCIES as f64
}

/// The relative error that one filter, skeleton or interpolant may cause.
#[derive(Debug, Clone)]
pub(crate) struct Allowance {
    /// One for each [`frequency`] up to π. They do not fall.
    pub errors: Vec<f64>,
}

impl Allowance {
    /// The allowance in a sum with these filter `stages`, whose whole error at a frequency may be
    /// `error_at`.
    pub fn new(stages: &[FilterStage], error_at: impl Fn(f64) -> f64) -> Self {
        let allowed = |frequency: f64| {
            let direct_loss = stages.last().map_or(0.0, |stage| 1.0 - stage.filter.gain(frequency));
            (ERROR_SHARE * error_at(frequency)).max(DIRECT_LOSS_SHARE * direct_loss)
        };
        Self { errors: (0..=FREQUENCIES).map(frequency).map(allowed).collect() }
    }

    /// The errors of the frequencies that must be served, which are the first.
    pub fn served(&self) -> &[f64] {
        &self.errors[..self.errors.partition_point(|&error| error < LOST_ERROR)]
    }
}

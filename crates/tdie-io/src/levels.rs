//! Complex amplitudes as levels and phases.

use std::f64::consts::TAU;

use tdie_solver::Complex64;

pub(crate) fn decibels(ratio: Complex64) -> f64 {
    20.0 * ratio.norm().log10()
}

/// The phases in radians, without jumps of a whole turn.
pub(crate) fn phases(ratios: &[Complex64]) -> Vec<f64> {
    let mut last = 0.0;
    let unwrapped = |ratio: &Complex64| {
        last = ratio.arg() + TAU * ((last - ratio.arg()) / TAU).round();
        last
    };
    ratios.iter().map(unwrapped).collect()
}

//! What the tests that cross crates share.

use std::f64::consts::PI;

use tdie::surface::vector::distance;
use tdie::{Point, Signal, Solution};

/// The largest difference between two signals of one length: infinite if any value is undefined.
pub fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert!(!a.is_empty() && a.len() == b.len(), "{} and {} samples", a.len(), b.len());
    let size = |difference: f64| if difference.is_nan() { f64::INFINITY } else { difference.abs() };
    a.iter().zip(b).map(|(a, b)| size(a - b)).fold(0.0, f64::max)
}

/// The field at `probe` of a monopole at `source`, at unit sound speed and the solution's times.
pub fn monopole(solution: &Solution, signal: &Signal, source: Point, probe: Point) -> Vec<f64> {
    let range = distance(source, probe);
    solution.times().iter().map(|time| signal.value(time - range) / (4.0 * PI * range)).collect()
}

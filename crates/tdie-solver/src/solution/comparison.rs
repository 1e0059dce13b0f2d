//! The difference between two solutions of one problem, in the norm of the tolerance.

use dspline::{Degree, interpolate};
use marching::largest;

use super::signals::Solution;

/// Signals below this fraction of the density are rounding noise, and no measure of the error.
const NOISE: f64 = 1e-11;

/// The largest difference at the probes over the largest value there, or the same for the far
/// field if that is more.
pub(crate) fn difference(coarse: &Solution, fine: &Solution) -> f64 {
    let density = fine.diagnostics.iter().map(|step| step.density_max).fold(0.0, f64::max);
    let last = fine.times.last().copied().unwrap_or(0.0);
    let shared = &coarse.times[..coarse.times.partition_point(|&time| time <= last)];
    let at_shared_times = |signal: &[f64]| {
        let degree = Degree::new(8.min(fine.times.len().saturating_sub(1)) & !1)
            .ok()
            .filter(|_| fine.times != coarse.times);
        degree
            .and_then(|degree| interpolate(&fine.times, signal, degree, shared).ok())
            .unwrap_or_else(|| signal.to_vec())
    };
    let relative = |coarse: &[Vec<f64>], fine: &[Vec<f64>]| {
        let apart = |(coarse, fine): (&Vec<f64>, &Vec<f64>)| {
            largest(
                &coarse.iter().zip(at_shared_times(fine)).map(|(a, b)| a - b).collect::<Vec<_>>(),
            )
        };
        let peak = fine.iter().map(|signal| largest(signal)).fold(NOISE * density, f64::max);
        coarse.iter().zip(fine).map(apart).fold(0.0, f64::max) / peak.max(f64::MIN_POSITIVE)
    };
    let at_check_points = relative(&coarse.check_points, &fine.check_points);
    relative(&coarse.scattered, &fine.scattered)
        .max(relative(&coarse.far, &fine.far))
        .max(at_check_points)
}

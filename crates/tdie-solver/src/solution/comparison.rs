//! The difference between two solutions of one problem, in the norm of the tolerance.

use dspline::{Degree, interpolate};
use marching::largest;

use super::band::Check;
use super::norms::relative;
use super::signals::Solution;
use super::transfer::Table;

/// Signals below this fraction of the density are rounding noise, and no measure of the error.
const NOISE: f64 = 1e-11;

/// How far a run is from a finer one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Difference {
    /// In the signals, if they are the user's own.
    in_time: f64,
    /// The same, or that at any of the problem's frequencies if it is more.
    pub largest: f64,
}

/// A run's relative error.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    pub error: f64,
    /// The part of it from the end of the record.
    pub tail: f64,
    /// The highest frequency at which the tolerance is missed. It is infinite if the signals miss it.
    pub highest_miss: f64,
}

impl Difference {
    pub fn between(coarse: &Solution, fine: &Solution) -> Self {
        let is_automatic = coarse.bands[0].response.sources.is_automatic;
        let in_time = if is_automatic { 0.0 } else { difference_in_time(coarse, fine) };
        let mut band = coarse.bands[0].clone();
        band.check = Some(Check {
            other: fine.bands[0].response.clone(),
            factor: 1.0,
            geometric_error: 0.0,
        });
        let is_asked = !band.response.frequencies.is_empty();
        let table = is_asked.then(|| Table::as_asked(&[band]).ok()).flatten();
        let rows = table.iter().flat_map(|table| table.lines.iter().zip(&table.scales));
        let by_frequency = rows.filter_map(|(line, &scale)| Some(relative(line.grid?, scale)));
        Self { in_time, largest: by_frequency.fold(in_time, f64::max) }
    }

    /// Gives `solution` an error of `factor` times its difference from `other`, plus those of its tail, its shape and its fast sum.
    pub fn assign(self, solution: &mut Solution, other: &Solution, factor: f64) -> Estimate {
        let resolution = solution.resolution();
        let geometric_error = resolution.geometric_error;
        let modelled_error = geometric_error + resolution.fast_sum_error.unwrap_or(0.0);
        solution.bands[0].check =
            Some(Check { other: other.bands[0].response.clone(), factor, geometric_error });
        let [tail, _] = solution.bands[0].response.tail_errors_in_time();
        let (error, tolerance) =
            (factor * self.in_time + tail + modelled_error, solution.tolerance.unwrap_or(0.0));
        let highest_miss = if error > tolerance { f64::INFINITY } else { f64::NEG_INFINITY };
        let estimate = solution.estimate_by_frequency(Estimate { error, tail, highest_miss });
        solution.error_estimate = Some(estimate.error);
        estimate
    }
}

impl Solution {
    /// Adds a solution of the lower frequencies, which replaces this one there.
    pub(crate) fn add_lower(&mut self, lower: Self) {
        self.bands.extend(lower.bands);
        self.seconds = lower.seconds;
        let nothing = Estimate { error: 0.0, tail: 0.0, highest_miss: f64::NEG_INFINITY };
        self.error_estimate =
            lower.error_estimate.map(|_| self.estimate_by_frequency(nothing).error);
    }

    /// `estimate`, raised to cover the problem's frequencies.
    fn estimate_by_frequency(&self, mut estimate: Estimate) -> Estimate {
        let is_asked = !self.bands[0].response.frequencies.is_empty();
        let Some(Ok(table)) = is_asked.then(|| Table::as_asked(&self.bands)) else {
            return estimate;
        };
        for (row, &frequency) in table.frequencies.iter().enumerate() {
            let error = table.error(row).filter(|error| !error.is_nan()).unwrap_or(f64::INFINITY);
            estimate.error = estimate.error.max(error);
            estimate.tail = estimate.tail.max(relative(table.lines[row].tail, table.scales[row]));
            if Some(error) > self.tolerance {
                estimate.highest_miss = estimate.highest_miss.max(frequency);
            }
        }
        estimate
    }
}

/// The largest difference at the probes over the largest value there, or the same for the far
/// field if that is more.
fn difference_in_time(coarse: &Solution, fine: &Solution) -> f64 {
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

//! The scale of an error at a frequency: the largest magnitude within a third of an octave.
//!
//! Over the magnitude at the frequency itself, the error would be infinite at every null.

use std::collections::VecDeque;

use super::by_kind::{ByKind, Kind};

/// 2^⅓ = 1.259 921 05, and a little more, so that the neighbours in a series of third octaves count
/// in spite of rounding.
const THIRD_OCTAVE: f64 = 1.259_921_06;

/// The scale at each of the increasing `frequencies`, at which the transfer functions have `sizes`.
pub(super) fn error_scales(frequencies: &[f64], sizes: &[ByKind]) -> Vec<ByKind> {
    let mut scales = sizes.to_vec();

    for kind in Kind::ALL {
        let own: Vec<f64> = sizes.iter().map(|size| size[kind]).collect();
        for (scale, peak) in scales.iter_mut().zip(nearby_peaks(frequencies, &own)) {
            scale[kind] = peak;
        }
    }
    scales
}

/// For each of `sizes`, the largest within a third of an octave of its frequency. Zero has the next
/// frequency for a neighbour.
fn nearby_peaks(frequencies: &[f64], sizes: &[f64]) -> Vec<f64> {
    // A sliding maximum: the leaders are the rows in reach whose sizes no later one there exceeds.
    let mut leaders: VecDeque<usize> = VecDeque::new();
    let mut next = 0;
    let mut peaks = Vec::with_capacity(sizes.len());

    for &frequency in &frequencies[..sizes.len()] {
        let is_in_reach = |row: usize| {
            frequencies[row] <= THIRD_OCTAVE * frequency || (frequency == 0.0 && row == 1)
        };
        while next < sizes.len() && is_in_reach(next) {
            while leaders.back().is_some_and(|&row| sizes[row] <= sizes[next]) {
                leaders.pop_back();
            }
            leaders.push_back(next);
            next += 1;
        }

        while leaders.front().is_some_and(|&row| THIRD_OCTAVE * frequencies[row] < frequency) {
            leaders.pop_front();
        }
        peaks.push(leaders.front().map_or(0.0, |&row| sizes[row]));
    }
    peaks
}

#[test]
fn a_peak_reaches_a_third_of_an_octave_each_way() {
    let frequencies = [0.0, 70.0, 80.0, 100.0, 125.0, 130.0];
    let sizes = [0.0, 1.0, 2.0, 9.0, 3.0, 1.0];
    assert_eq!(nearby_peaks(&frequencies, &sizes), [1.0, 2.0, 9.0, 9.0, 9.0, 3.0]);
}

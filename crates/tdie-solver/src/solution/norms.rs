//! The scale of an error at a frequency: the largest magnitude within a third of an octave.

use std::collections::VecDeque;

use super::record::ByKind;

/// 2^⅓, and a little more, so that the neighbours in a series of third octaves count.
const THIRD_OCTAVE: f64 = 1.259_921_06;

/// For each of the increasing `frequencies`, the largest of `sizes` around it. Zero has the next for a neighbour.
pub(crate) fn neighbourhood_peaks(frequencies: &[f64], sizes: &[ByKind]) -> Vec<ByKind> {
    let mut peaks = vec![[0.0; 2]; sizes.len()];
    for kind in 0..2 {
        // The indices in reach whose sizes no later one exceeds.
        let (mut leaders, mut next) = (VecDeque::<usize>::new(), 0);
        for (peak, &frequency) in peaks.iter_mut().zip(frequencies) {
            let is_in_reach =
                |k: usize| frequencies[k] <= THIRD_OCTAVE * frequency || frequency == 0.0 && k == 1;
            while next < sizes.len() && is_in_reach(next) {
                while leaders.pop_back_if(|&mut k| sizes[k][kind] <= sizes[next][kind]).is_some() {}
                leaders.push_back(next);
                next += 1;
            }
            while leaders.pop_front_if(|&mut k| THIRD_OCTAVE * frequencies[k] < frequency).is_some()
            {
            }
            peak[kind] = leaders.front().map_or(0.0, |&k| sizes[k][kind]);
        }
    }
    peaks
}

/// The larger of the two kinds' relative errors.
pub(crate) fn relative(errors: ByKind, scales: ByKind) -> f64 {
    let ratio = |kind: usize| if errors[kind] == 0.0 { 0.0 } else { errors[kind] / scales[kind] };
    ratio(0).max(ratio(1))
}

#[test]
fn a_peak_reaches_a_third_of_an_octave_each_way() {
    let frequencies = [0.0, 70.0, 80.0, 100.0, 125.0, 130.0];
    let sizes = [0.0, 1.0, 2.0, 9.0, 3.0, 1.0].map(|size| [size, 0.0]);
    let peaks: Vec<f64> = neighbourhood_peaks(&frequencies, &sizes).iter().map(|p| p[0]).collect();
    assert_eq!(peaks, [1.0, 2.0, 9.0, 9.0, 9.0, 3.0]);
}

//! Diffuse-field equalisation: dividing every response by what all directions have in common.
//!
//! The divisor's size is the root mean square over all directions and over the ears, and its phase
//! is the least that a causal filter of that size can have. One divisor serves both ears, so the
//! differences between them stay.

use std::f64::consts::PI;
use std::ops::Range;

use tdie_solver::Complex64;
use tdie_solver::fourier::inverse;

use super::responses::{EarResponses, Sampling, Spectra};

/// Equalises the responses of all `ears`, whose probes in the `sphere` cover all directions evenly.
pub fn equalise(ears: &mut [EarResponses], sphere: Range<usize>, sampling: Sampling) {
    let at_bins = root_mean_square(ears.iter().map(|ear| &ear.at_bins), &sphere);
    let at_frequencies = root_mean_square(ears.iter().map(|ear| &ear.transfer), &sphere);
    let cepstrum = cepstrum(&at_bins, sampling.length);

    let divide = |spectra: &mut Spectra, sizes: &[f64]| {
        for (column, (&frequency, &size)) in spectra.frequencies.iter().zip(sizes).enumerate() {
            let phase = minimum_phase(&cepstrum, frequency / (0.5 * sampling.rate));
            let divisor = Complex64::from_polar(size, phase);
            spectra.values.iter_mut().for_each(|response| response[column] /= divisor);
        }
    };
    for ear in ears {
        divide(&mut ear.at_bins, &at_bins);
        divide(&mut ear.transfer, &at_frequencies);
    }
}

/// The root mean square over the `sphere` of all `ears`, at each of their frequencies.
fn root_mean_square<'a>(
    ears: impl Iterator<Item = &'a Spectra>,
    sphere: &Range<usize>,
) -> Vec<f64> {
    let responses: Vec<_> = ears.flat_map(|ear| &ear.values[sphere.clone()]).collect();
    let mean = |column: usize| {
        responses.iter().map(|own| own[column].norm_sqr()).sum::<f64>() / responses.len() as f64
    };
    (0..responses[0].len()).map(|column| mean(column).sqrt()).collect()
}

/// The first half of the real cepstrum, for `sizes` at frequencies that divide the range up to half
/// the rate into so many `intervals`. The last size also holds above its own frequency.
fn cepstrum(sizes: &[f64], intervals: usize) -> Vec<f64> {
    let logarithm = |bin: usize| Complex64::from(sizes[bin.min(sizes.len() - 1)].ln());
    let mut cepstrum = inverse((0..=intervals).map(logarithm).collect());
    cepstrum.truncate(intervals);
    cepstrum
}

/// The phase of the minimum-phase filter with this `cepstrum`, at a `share` of half the rate.
fn minimum_phase(cepstrum: &[f64], share: f64) -> f64 {
    let terms = cepstrum.iter().enumerate();
    terms.map(|(lag, coefficient)| -2.0 * coefficient * (PI * share * lag as f64).sin()).sum()
}

#[test]
fn the_phase_of_a_minimum_phase_filter_follows_from_its_size() {
    let filter = |share: f64| 1.0 + Complex64::from_polar(0.5, -PI * share);
    let sizes: Vec<f64> = (0..=64).map(|bin| filter(f64::from(bin) / 64.0).norm()).collect();

    let phase = minimum_phase(&cepstrum(&sizes, 64), 0.3);
    assert!((phase - filter(0.3).arg()).abs() < 1e-12);
}

//! The base-ten bands of IEC 61260-1: octaves, and fractions of them.

use std::ops::RangeInclusive;

/// The frequency from which all bands count, in hertz.
const REFERENCE: f64 = 1000.0;

/// The decades of a base-ten octave.
const DECADES_IN_OCTAVE: f64 = 0.3;

/// A band may pass an end of a range by this part of its width, as rounding to four digits makes
/// it.
const ROUNDING: f64 = 1e-2;

/// A band of frequencies.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OctaveBand {
    pub low: f64,
    pub middle: f64,
    pub high: f64,
}

impl OctaveBand {
    /// The bands that lie wholly within a `range` of positive frequencies, with so many
    /// `per_octave`.
    pub fn within(range: RangeInclusive<f64>, per_octave: usize) -> Vec<Self> {
        // An odd number of bands has a middle at the reference, and an even one an edge.
        let width = DECADES_IN_OCTAVE / per_octave as f64;
        let offset = if per_octave % 2 == 1 { 0.5 } else { 0.0 };
        let position = |frequency: f64| (frequency / REFERENCE).log10() / width + offset;
        let frequency = |position: f64| REFERENCE * 10_f64.powf((position - offset) * width);

        let first = (position(*range.start()) - ROUNDING).ceil() as i32;
        let end = (position(*range.end()) + ROUNDING).floor() as i32;
        let band = |edge: f64| Self {
            low: frequency(edge),
            middle: frequency(edge + 0.5),
            high: frequency(edge + 1.0),
        };
        (first..end).map(f64::from).map(band).collect()
    }

    /// The bands between the least positive and the greatest of some increasing `frequencies`.
    pub fn among(frequencies: &[f64], per_octave: usize) -> Vec<Self> {
        match frequencies.iter().find(|&&frequency| frequency > 0.0).zip(frequencies.last()) {
            Some((&lowest, &highest)) => Self::within(lowest..=highest, per_octave),
            None => Vec::new(),
        }
    }

    /// The frequency at this `fraction` of the way through the band, on a logarithmic scale.
    pub fn at(self, fraction: f64) -> f64 {
        self.low * (self.high / self.low).powf(fraction)
    }
}

#[test]
fn the_middles_are_those_of_the_standard() {
    let middles = |per_octave| -> Vec<f64> {
        let bands = OctaveBand::within(700.0..=1500.0, per_octave);
        bands.iter().map(|band| band.middle.round()).collect()
    };
    assert_eq!(middles(1), [1000.0]);
    assert_eq!(middles(2), [841.0, 1189.0]);
    assert_eq!(middles(3), [794.0, 1000.0, 1259.0]);
}

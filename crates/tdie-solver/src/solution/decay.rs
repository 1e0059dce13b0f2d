//! The decay of sound in a room by octave, and the figures that ISO 3382-1 derives from it.

use std::f64::consts::{FRAC_1_SQRT_2, LN_10, PI, SQRT_2};

use marching::largest;
use num_complex::Complex64;

use super::impulse::{EvenTransfer, butterworth};
use super::no_transfer::NoTransfer;
use super::signals::Solution;

/// A decay must go on this many decibels below the range that is evaluated.
const MARGIN: f64 = 10.0;
/// With a smaller product of bandwidth and reverberation time, the filter's own ringing would show.
const LEAST_PRODUCT: f64 = 16.0;
/// The time in seconds that divides early sound from late.
const EARLY: f64 = 0.08;
const MOST_OCTAVES: usize = 12;

/// The decay at one probe in one octave. A figure is absent if the record is too short for it, or the decay too fast for the filter.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Decay {
    /// The index of the probe.
    pub probe: usize,
    /// The middle of the octave: 1000 times a power of two.
    pub frequency: f64,
    /// The time between `levels`.
    pub step: f64,
    /// The energy that is yet to come, from the direct sound on, in decibels below all of it (Schroeder's integral).
    pub levels: Vec<f64>,
    /// The early decay time: that of 60 dB, at the slope from 0 to −10 dB.
    pub edt: Option<f64>,
    /// The same from −5 to −25 dB.
    pub t20: Option<f64>,
    /// The same from −5 to −35 dB.
    pub t30: Option<f64>,
    /// The clarity: the energy of the first 80 ms over the rest, in decibels. It needs times in seconds.
    pub c80: Option<f64>,
}

/// The slope of the least-squares line through `values`, for each sample.
fn slope(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let moment: f64 =
        values.iter().zip(0..).map(|(value, k)| value * (f64::from(k) - 0.5 * (count - 1.0))).sum();
    12.0 * moment / (count * (count * count - 1.0))
}

impl Decay {
    /// From the octave's `response`, which begins with the direct sound and ends where it is no longer known.
    fn new(probe: usize, frequency: f64, step: f64, response: &[f64]) -> Option<Self> {
        let mut energies: Vec<f64> = response
            .iter()
            .rev()
            .scan(0.0, |sum, value| {
                *sum += value * value;
                Some(*sum)
            })
            .collect();
        energies.reverse();
        let total = energies.first().copied().filter(|&total| total > 0.0)?;
        let levels: Vec<f64> =
            energies.iter().map(|energy| 10.0 * (energy / total).log10()).collect();
        // What the record lacks is judged by the power in its last tenth.
        let last = response.len().div_ceil(10);
        let lacking = |time: f64| {
            10.0 * (energies[response.len() - last] / (last as f64 * step) * time
                / (6.0 * LN_10)
                / total)
                .log10()
        };
        let bandwidth = FRAC_1_SQRT_2 * frequency;
        let time = |from: f64, to: f64| {
            let [first, end] = [from, to].map(|level| levels.partition_point(|&own| own > level));
            Some(-60.0 * step / slope(&levels[first..end]))
                .filter(|&time| time > 0.0 && lacking(time) <= to - MARGIN)
        };
        let is_resolved = |time: &f64| bandwidth * time > LEAST_PRODUCT;
        // The filter delays the octave by its group delay.
        let split = ((EARLY + 2.0 / (PI * bandwidth)) / step).round() as usize;
        let late = energies.get(split).filter(|_| frequency * EARLY > 1.0);
        let is_whole = |late: &&f64| {
            time(0.0, -10.0)
                .is_some_and(|time| lacking(time) <= 10.0 * (*late / total).log10() - MARGIN)
        };
        let c80 = late.filter(is_whole).map(|late| 10.0 * (total / late - 1.0).log10());
        let [edt, t20, t30] = [[0.0, -10.0], [-5.0, -25.0], [-5.0, -35.0]]
            .map(|[from, to]| time(from, to).filter(is_resolved));
        Some(Self { probe, frequency, step, levels, edt, t20, t30, c80 })
    }
}

impl Solution {
    /// The decay at each probe, in each octave of the [transfer functions](Solution::transfer)' band.
    pub fn decays(&self) -> Result<Vec<Decay>, NoTransfer> {
        let even = EvenTransfer::new(self, None)?;
        // A room has no mode whose half-period is longer than it takes to cross.
        let schedule = self.bands[0].response.schedule;
        let [low, high] =
            [even.band[0].max(0.25 / (schedule.crossing as f64 * schedule.step)), even.band[1]];
        let top = 1000.0 * (1.01 * high / SQRT_2 / 1000.0).log2().floor().exp2();
        let mut octaves: Vec<f64> = (0..MOST_OCTAVES)
            .map(|k| top / f64::from(1 << k))
            .take_while(|&middle| middle >= low)
            .collect();
        octaves.reverse();
        let mut decays = Vec::new();
        for probe in 0..self.probes() {
            let octave = |middle: f64| {
                even.filtered(probe, |f| {
                    butterworth(3, Complex64::new(0.0, SQRT_2 * (f / middle - middle / f)))
                })
            };
            // The response starts where it is 20 dB below its peak. The highest octave times that best.
            let sharpest = octave(top);
            let threshold = 0.1 * largest(&sharpest);
            let start = sharpest.iter().position(|value| value.abs() > threshold).unwrap_or(0);
            for &middle in &octaves {
                let response = octave(middle);
                let known = self
                    .known_until(middle)
                    .map_or(f64::INFINITY, |time| (time + even.delay) / even.step);
                // The last samples hold what the filters put before the start.
                let end = (known as usize).min(response.len() * 4 / 5).max(start);
                decays.extend(Decay::new(probe, middle, even.step, &response[start..end]));
            }
        }
        Ok(decays)
    }

    /// The time after an impulse at which the record that serves `frequency` ends, unless a fit continues it.
    fn known_until(&self, frequency: f64) -> Option<f64> {
        let response = &self
            .bands
            .iter()
            .rfind(|band| band.highest() >= frequency)
            .unwrap_or(&self.bands[0])
            .response;
        let signal = response.sources.shared.as_ref()?.span.end;
        let last = response.schedule.pulse().map_or(signal, |pulse| pulse.delay);
        Some(response.schedule.time(response.tail().continuation.known()?) - last)
    }
}

#[test]
fn an_exponential_decay_has_its_closed_forms_if_the_record_is_long_enough() {
    let (time, step) = (0.9, 1e-4);
    let rate = 3.0 * LN_10 / time;
    let response: Vec<f64> = (0..10_000)
        .map(|k| f64::from(k) * step)
        .map(|t| (-rate * t).exp() * (2000.0 * PI * t).cos())
        .collect();
    let decay = Decay::new(0, 1000.0, step, &response).unwrap();
    for found in [decay.edt, decay.t20, decay.t30] {
        assert!((found.unwrap() / time - 1.0).abs() < 1e-3);
    }
    assert!((decay.c80.unwrap() - 10.0 * (2.0 * rate * EARLY).exp_m1().log10()).abs() < 0.1);
    let short = Decay::new(0, 1000.0, step, &response[..6000]).unwrap();
    assert!(short.t20.is_some() && short.t30.is_none());
    let steady = Decay::new(0, 1000.0, step, &[1.0; 9000]).unwrap();
    assert_eq!([steady.edt, steady.t20, steady.t30, steady.c80], [None; 4]);
}

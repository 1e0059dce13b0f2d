//! Impulse responses, from the transfer functions at evenly spaced frequencies.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::no_transfer::NoTransfer;
use super::signals::Solution;
use super::transfer::Transfer;
use crate::fourier::inverse;

/// The band fades out as exp(−(f/f₀)¹⁶), where f₀ is its highest frequency times this. It then loses 0.04 dB there.
const FADE: f64 = 1.4;
/// The periods of the highest frequency in which that fade rises from −100 dB to its peak.
const RISE: f64 = 12.0;
/// The most frequencies. A longer response wraps around.
const MOST_FREQUENCIES: f64 = 3e4;

/// The total field at each probe for a unit impulse of the sources, within the band of the [transfer functions](Solution::transfer).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ImpulseResponses {
    /// The time between samples.
    pub step: f64,
    /// The time of the impulse. It leaves room for the filter that fades the response out above the band.
    pub delay: f64,
    /// For each probe, the weight of each sample: its convolution with a signal's samples is the response.
    pub probes: Vec<Vec<f64>>,
}

/// The transfer functions at the frequencies of a discrete Fourier transform, from the first above zero.
pub(super) struct EvenTransfer {
    transfer: Transfer,
    /// The lowest and the highest frequency that can be trusted.
    pub band: [f64; 2],
    pub step: f64,
    length: usize,
    pub delay: f64,
}

/// The gain of Butterworth's low-pass of this `order`, at s over its angular corner frequency.
pub(super) fn butterworth(order: i32, s: Complex64) -> Complex64 {
    let pole = |k: i32| Complex64::cis(PI * f64::from(2 * k + order + 1) / f64::from(2 * order));
    (0..order).map(|k| s - pole(k)).product::<Complex64>().inv()
}

impl EvenTransfer {
    /// With samples `step` apart, or by default eight to the shortest period.
    pub fn new(solution: &Solution, step: Option<f64>) -> Result<Self, NoTransfer> {
        let band = solution.transfer()?.band();
        let (step, top) = (step.unwrap_or(0.125 / band[1]), 1.2 * FADE * band[1]);
        let responses = solution.bands.iter().map(|band| &band.response);
        let lasts = responses
            .clone()
            .map(|own| own.decay_length() as f64 * own.record.step)
            .fold(0.0, f64::max);
        let delays = &solution.bands[0].response.paths.delays;
        let delay = ((RISE / band[1] + (-delays.start).max(0.0)) / step).ceil() * step;
        let duration =
            (1.5 * lasts + delays.end.max(0.0) + 2.0 * delay).min(MOST_FREQUENCIES / top);
        let length = 2 * (0.5 * duration / step).ceil() as usize;
        let frequencies = (1..length / 2).map(|k| k as f64 / (length as f64 * step));
        let transfer =
            solution.transfer_at(&frequencies.take_while(|&f| f <= top).collect::<Vec<_>>())?;
        Ok(Self { transfer, band, step, length, delay })
    }

    /// The response at a probe through a `filter`, which is a function of the frequency. It has no mean.
    pub fn filtered(&self, probe: usize, filter: impl Fn(f64) -> Complex64) -> Vec<f64> {
        inverse(self.spectrum(probe, filter))
    }

    fn spectrum(&self, probe: usize, filter: impl Fn(f64) -> Complex64) -> Vec<Complex64> {
        let mut amplitudes = vec![Complex64::ZERO; self.length / 2 + 1];
        let rows = self.transfer.frequencies().iter().zip(self.transfer.probe(probe));
        for (amplitude, (&frequency, value)) in
            amplitudes[1..].iter_mut().zip(rows).filter(|(_, (_, value))| value.is_finite())
        {
            let fade = (-(frequency / (FADE * self.band[1])).powi(16)).exp();
            *amplitude = value
                * filter(frequency)
                * Complex64::from_polar(fade, -TAU * frequency * self.delay);
        }
        amplitudes
    }
}

impl Solution {
    /// The impulse responses at `rate` samples for each unit of time, which must be above 3.4 times the highest frequency.
    ///
    /// In a sealed room, whose response is infinite at zero, they also fade out an octave below the band.
    pub fn impulse_responses(&self, rate: f64) -> Result<ImpulseResponses, NoTransfer> {
        let most = 1e8 * self.transfer()?.band()[1] / MOST_FREQUENCIES;
        let even = EvenTransfer::new(self, Some(1.0 / rate.clamp(f64::MIN_POSITIVE, most)))?;
        let drifts = self.bands[0].response.drift.is_some();
        let at_zero = self.transfer_at(&[0.0])?;
        let response =
            |probe: usize| {
                let high_pass = |frequency: f64| {
                    butterworth(4, Complex64::new(0.0, -0.5 * even.band[0] / frequency))
                };
                let mut spectrum = even.spectrum(probe, |frequency| {
                    if drifts { high_pass(frequency) } else { Complex64::ONE }
                });
                spectrum[0] = Some(at_zero.probe(probe)[0])
                    .filter(|value| value.is_finite() && !drifts)
                    .unwrap_or_default();
                inverse(spectrum)
            };
        Ok(ImpulseResponses {
            step: even.step,
            delay: even.delay,
            probes: (0..self.probes()).map(response).collect(),
        })
    }
}

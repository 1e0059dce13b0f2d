//! Fourier transforms of sampled signals. The crate `tdie-io` shares them, and nothing else should.

use std::f64::consts::PI;

use num_complex::Complex64;
use rayon::prelude::*;
use realfft::RealFftPlanner;

/// The fraction of a record that is tapered at its end. At its start, it is a fifth of this.
const TAPER: f64 = 0.15;

/// ∫ signal · exp(−2πift) dt, at `length`/2 + 1 frequencies 1/(`length` · `step`) apart. A signal
/// longer than `length` wraps around, which leaves these values right.
pub fn spectrum(signal: impl IntoIterator<Item = f64>, step: f64, length: usize) -> Vec<Complex64> {
    let mut padded = vec![0.0; length];
    signal.into_iter().enumerate().for_each(|(k, value)| padded[k % length] += step * value);
    let transform = RealFftPlanner::new().plan_fft_forward(length);
    let mut amplitudes = transform.make_output_vec();
    transform.process(&mut padded, &mut amplitudes).expect("the buffers are the plan's own sizes");
    amplitudes
}

/// exp(−i `angle` k) for k from 0 to `count` − 1.
pub(crate) fn phasors(angle: f64, count: usize) -> Vec<Complex64> {
    // A product of two exact factors does not drift, as a recurrence would.
    let within: Vec<_> = (0..64).map(|k| Complex64::cis(-angle * f64::from(k))).collect();
    let block = |first: usize| {
        let start = Complex64::cis(-angle * first as f64);
        within.iter().map(move |phasor| start * phasor)
    };
    (0..count).step_by(within.len()).flat_map(block).take(count).collect()
}

/// Σ `weights` · `values`, as far as both reach.
pub(crate) fn weighted_sum(weights: &[Complex64], values: &[f64]) -> Complex64 {
    weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
}

/// The convolution of each of `signals` with `taps`.
pub(crate) fn convolutions(signals: &[Vec<f64>], taps: &[f64]) -> Vec<Vec<f64>> {
    let longest = signals.iter().map(Vec::len).max().unwrap_or(0);
    let size = (longest + taps.len()).next_power_of_two().max(2);
    let gains = spectrum(taps.iter().copied(), 1.0, size);
    let convolve = |signal: &Vec<f64>| {
        let amplitudes = spectrum(signal.iter().copied(), 1.0, size);
        let mut values = inverse(amplitudes.iter().zip(&gains).map(|(a, b)| a * b).collect());
        values.truncate(signal.len() + taps.len());
        values.shrink_to_fit();
        values
    };
    signals.par_iter().map(convolve).collect()
}

/// The samples whose [`spectrum`] at a step of 1 is `amplitudes`.
pub fn inverse(mut amplitudes: Vec<Complex64>) -> Vec<f64> {
    let length = 2 * (amplitudes.len() - 1);
    amplitudes.iter_mut().for_each(|amplitude| *amplitude /= length as f64);
    (amplitudes[0].im, amplitudes[length / 2].im) = (0.0, 0.0);
    let mut values = vec![0.0; length];
    let transform = RealFftPlanner::new().plan_fft_inverse(length);
    transform
        .process(&mut amplitudes, &mut values)
        .expect("the sizes fit, and the end terms are real");
    values
}

/// The length that makes a spectrum of this many samples smooth to the eye.
pub fn padded_length(samples: usize) -> usize {
    (2 * samples).next_power_of_two().max(1024)
}

/// The fraction of a signal's root mean square that lies above `frequency`.
pub fn fraction_above(signal: &[f64], step: f64, frequency: f64) -> f64 {
    let length = padded_length(signal.len());
    let energy: Vec<f64> =
        spectrum(tapered(signal), step, length).iter().map(Complex64::norm_sqr).collect();
    let above: f64 = energy.iter().skip((frequency * step * length as f64).ceil() as usize).sum();
    (above / energy.iter().sum::<f64>()).sqrt()
}

/// The signal with raised-cosine ramps at both ends.
fn tapered(signal: &[f64]) -> impl Iterator<Item = f64> {
    let ramp = |fraction: f64| 0.5 - 0.5 * (PI * fraction.min(1.0)).cos();
    let last = signal.len() as f64 - 1.0;
    (0..).map(f64::from).zip(signal).map(move |(k, value)| {
        value * ramp(5.0 * k / (TAPER * last)) * ramp((last - k) / (TAPER * last))
    })
}

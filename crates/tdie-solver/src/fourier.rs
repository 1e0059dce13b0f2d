//! Fourier transforms of sampled signals. The crate `tdie-io` shares them, and nothing else should.

use std::f64::consts::PI;

use num_complex::Complex64;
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

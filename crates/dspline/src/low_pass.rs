//! Symmetric low-pass filters.

use std::f64::consts::PI;
use std::num::NonZeroUsize;

/// A symmetric filter on evenly spaced samples. It shifts no phase, and passes a constant unchanged.
///
/// ```
/// let [two, one] = [2, 1].map(|count| count.try_into().unwrap());
/// let filter = dspline::LowPass::maximally_flat(two, one);
/// assert_eq!(filter.weights(), [-1.0, 4.0, 10.0, 4.0, -1.0].map(|weight| weight / 16.0));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct LowPass {
    weights: Vec<f64>,
}

impl LowPass {
    /// The shortest filter whose gain is 1 − O(ω^(2K)) at 0 and O((π − ω)^(2M)) at the Nyquist
    /// frequency, for K = `flatness` and M = `zeros`. Its half-length is K + M − 1, and its gain is
    /// cos^(2M)(ω/2) Σ C(M − 1 + k, k) sin^(2k)(ω/2), summed over k < K, which lies between 0 and 1.
    pub fn maximally_flat(flatness: NonZeroUsize, zeros: NonZeroUsize) -> Self {
        let (sine_squared, cosine_squared) = ([-0.25, 0.5, -0.25], [0.25, 0.5, 0.25]);
        let binomial = |k: usize| {
            (0..k).fold(1.0, |product, j| product * (zeros.get() + j) as f64 / (j + 1) as f64)
        };
        let mut weights = vec![binomial(flatness.get() - 1)];
        for k in (0..flatness.get() - 1).rev() {
            weights = convolution(&weights, &sine_squared);
            let middle = weights.len() / 2;
            weights[middle] += binomial(k);
        }
        Self {
            weights: (0..zeros.get())
                .fold(weights, |weights, _| convolution(&weights, &cosine_squared)),
        }
    }

    /// A filter whose gain falls through ½ at `cutoff` radians a sample: the sinc function under Kaiser's window.
    /// Its gain is within about `ripple` of 1 before the fall, and of 0 after it. The fall is steeper than
    /// that of a [maximally flat](LowPass::maximally_flat) filter, and spans about −2 ln(`ripple`) / `half_length`.
    pub fn kaiser(half_length: usize, cutoff: f64, ripple: f64) -> Self {
        // Kaiser's fit, for an attenuation of 50 dB or more.
        let beta = 0.1102 * ((-20.0 * ripple.log10()).max(50.0) - 8.7);
        let weight = |k: usize| {
            let offset = k as f64 - half_length as f64;
            let along = offset / half_length.max(1) as f64;
            let sinc = if offset == 0.0 {
                1.0
            } else {
                (cutoff.min(PI) * offset).sin() / (cutoff.min(PI) * offset)
            };
            sinc * bessel_i0(beta * (1.0 - along * along).sqrt())
        };
        let weights: Vec<f64> = (0..=2 * half_length).map(weight).collect();
        let sum: f64 = weights.iter().sum();
        Self { weights: weights.iter().map(|weight| weight / sum).collect() }
    }

    /// The samples that it reads on either side of the middle one.
    pub fn half_length(&self) -> usize {
        self.weights.len() / 2
    }

    /// The weights, from one end to the other.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The factor on a wave of `frequency` radians a sample.
    pub fn gain(&self, frequency: f64) -> f64 {
        let phase = |k: usize| frequency * (k as f64 - self.half_length() as f64);
        self.weights.iter().enumerate().map(|(k, weight)| weight * phase(k).cos()).sum()
    }
}

/// The modified Bessel function I₀, by its power series.
fn bessel_i0(x: f64) -> f64 {
    let terms = (1..100).scan(1.0, |term, k| {
        *term *= (0.5 * x / f64::from(k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}

fn convolution(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; a.len() + b.len() - 1];
    for (shift, factor) in a.iter().enumerate() {
        sums[shift..].iter_mut().zip(b).for_each(|(sum, value)| *sum += factor * value);
    }
    sums
}

#[test]
fn a_kaiser_filter_keeps_its_ripple_outside_its_fall() {
    for (half_length, ripple) in [(12, 1e-3), (20, 1e-5), (36, 1e-7_f64)] {
        let (filter, fall) =
            (LowPass::kaiser(half_length, 1.5, ripple), -2.0 * ripple.ln() / half_length as f64);
        assert!((filter.gain(1.5) - 0.5).abs() < 2.0 * ripple);
        for frequency in
            (0..=300).map(|k| f64::from(k) * PI / 300.0).filter(|at| (at - 1.5).abs() > 0.5 * fall)
        {
            let error = filter.gain(frequency) - f64::from(frequency < 1.5);
            assert!(error.abs() < 2.0 * ripple, "{error:e} at {frequency} with {half_length}");
        }
    }
}

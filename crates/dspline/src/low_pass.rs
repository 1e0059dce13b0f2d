//! Symmetric low-pass filters.

use std::f64::consts::PI;
use std::num::NonZeroUsize;

/// The weights of the filter whose gain is sin²(ω/2).
const SINE_SQUARED: [f64; 3] = [-0.25, 0.5, -0.25];

/// The weights of the filter whose gain is cos²(ω/2).
const COSINE_SQUARED: [f64; 3] = [0.25, 0.5, 0.25];

/// The terms that are summed of the power series of I₀.
///
/// Derived: term k is ((x/2)ᵏ / k!)², so the last is below rounding for any x up to 100. Kaiser's
/// window needs x = 34 for a ripple of 1e-16.
const BESSEL_TERMS: i32 = 100;

/// A symmetric filter on evenly spaced samples. It shifts no phase, and keeps a constant unchanged.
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
    /// frequency, for K = `flatness` and M = `zeros`.
    ///
    /// Its half-length is K + M − 1. Its gain lies between 0 and 1, and is
    ///
    /// ```text
    /// cos²ᴹ(ω/2) Σₖ C(M − 1 + k, k) sin²ᵏ(ω/2),  summed over k < K
    /// ```
    pub fn maximally_flat(flatness: NonZeroUsize, zeros: NonZeroUsize) -> Self {
        let coefficient = |k: usize| {
            (0..k).fold(1.0, |product, j| product * (zeros.get() + j) as f64 / (j + 1) as f64)
        };

        // The sum follows Horner's rule, in which a product of gains is a convolution of weights.
        let highest_power = flatness.get() - 1;
        let mut weights = vec![coefficient(highest_power)];
        for power in (0..highest_power).rev() {
            weights = convolution(&weights, &SINE_SQUARED);
            let middle = weights.len() / 2;
            weights[middle] += coefficient(power);
        }

        for _ in 0..zeros.get() {
            weights = convolution(&weights, &COSINE_SQUARED);
        }
        Self { weights }
    }

    /// A filter whose gain falls through ½ at `cutoff` radians a sample: the sinc function under
    /// Kaiser's window.
    ///
    /// Its gain is within about `ripple` of 1 before the fall, and of 0 after it. The fall is
    /// steeper than that of a [maximally flat](LowPass::maximally_flat) filter, and spans about
    /// −2 ln(`ripple`) / `half_length`.
    pub fn kaiser(half_length: usize, cutoff: f64, ripple: f64) -> Self {
        let beta = kaiser_beta(ripple);
        let cutoff = cutoff.min(PI);

        let mut weights = Vec::with_capacity(2 * half_length + 1);
        for tap in 0..=2 * half_length {
            let offset = tap as f64 - half_length as f64;
            let phase = cutoff * offset;
            let sinc = if offset == 0.0 { 1.0 } else { phase.sin() / phase };
            let along = offset / half_length.max(1) as f64;
            let window = bessel_i0(beta * (1.0 - along * along).sqrt());
            weights.push(sinc * window);
        }

        let sum: f64 = weights.iter().sum();
        Self { weights: weights.iter().map(|weight| weight / sum).collect() }
    }

    /// The filter with these weights on either `side` of the middle one, from the nearest. The
    /// middle weight makes their sum 1, and is the only one if `side` is empty.
    pub fn with_sides(side: &[f64]) -> Self {
        let middle = 1.0 - 2.0 * side.iter().sum::<f64>();
        Self { weights: side.iter().rev().chain([&middle]).chain(side).copied().collect() }
    }

    /// The samples that the filter reads on either side of the middle one.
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

/// The shape (β) of the window that leaves this `ripple`.
///
/// The numbers are those of Kaiser's fit, β = 0.1102 (A − 8.7), which holds for an attenuation A of
/// 50 dB or more.
fn kaiser_beta(ripple: f64) -> f64 {
    let attenuation = -20.0 * ripple.log10();
    0.1102 * (attenuation.max(50.0) - 8.7)
}

/// The modified Bessel function I₀, by its power series.
fn bessel_i0(x: f64) -> f64 {
    let mut term = 1.0;
    let mut higher_terms = 0.0;
    for k in 1..BESSEL_TERMS {
        term *= (0.5 * x / f64::from(k)).powi(2);
        higher_terms += term;
    }
    1.0 + higher_terms
}

/// The weights of two filters that act one after the other.
fn convolution(first: &[f64], second: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; first.len() + second.len() - 1];
    for (shift, factor) in first.iter().enumerate() {
        for (sum, weight) in sums[shift..].iter_mut().zip(second) {
            *sum += factor * weight;
        }
    }
    sums
}

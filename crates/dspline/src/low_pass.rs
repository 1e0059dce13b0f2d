//! Symmetric low-pass filters that are maximally flat.

use std::num::NonZeroUsize;

/// A symmetric filter on evenly spaced samples. It shifts no phase, and its gain lies between 0 and 1.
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
    /// cos^(2M)(ω/2) Σ C(M − 1 + k, k) sin^(2k)(ω/2), summed over k < K.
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

fn convolution(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; a.len() + b.len() - 1];
    for (shift, factor) in a.iter().enumerate() {
        sums[shift..].iter_mut().zip(b).for_each(|(sum, value)| *sum += factor * value);
    }
    sums
}

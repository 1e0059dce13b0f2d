//! Continuing evenly spaced samples past their end.

/// Weights c₁, …, cₙ that predict the next of evenly spaced samples from the last `count`.
///
/// The prediction Σ cᵣ y(t − rΔt) is exact for polynomials of degree below `count`.
///
/// ```
/// assert_eq!(dspline::extrapolation_weights(3), [3.0, -3.0, 1.0]);
/// ```
pub fn extrapolation_weights(count: usize) -> Vec<f64> {
    let mut weight = -1.0;
    (1..=count)
        .map(|back| {
            weight = -weight * (count + 1 - back) as f64 / back as f64;
            weight
        })
        .collect()
}

/// Weights of the samples at 0, 1, … `count` − 1 that give, at `x`, their least-squares polynomial
/// of `degree`.
pub(crate) fn fitted_weights(degree: usize, count: usize, x: f64) -> Vec<f64> {
    // Discrete Legendre (Gram) polynomials by their three-term recurrence, at each sample and at x.
    let middle = 0.5 * (count - 1) as f64;
    let points: Vec<f64> = (0..count).map(|k| k as f64).chain([x]).map(|t| t - middle).collect();
    let (mut lower, mut values) = (vec![0.0; count + 1], vec![1.0; count + 1]);
    let (mut weights, mut lower_norm) = (vec![0.0; count], 1.0);
    for _ in 0..=degree {
        let norm: f64 = values[..count].iter().map(|value| value * value).sum();
        for (weight, value) in weights.iter_mut().zip(&values) {
            *weight += value * values[count] / norm;
        }
        let higher =
            (0..=count).map(|k| points[k] * values[k] - norm / lower_norm * lower[k]).collect();
        (lower, lower_norm) = (std::mem::replace(&mut values, higher), norm);
    }
    weights
}

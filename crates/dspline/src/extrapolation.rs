//! Continuing evenly spaced samples past their end.

use crate::Tuning;

/// Weights c₁, …, cₙ that predict the next of evenly spaced samples from the last `count`.
///
/// The prediction Σ cᵣ y(t − rΔt) is exact for polynomials of degree below `count`. It is the
/// predictor in section 3.4 of the paper, and cᵣ = (−1)ʳ⁺¹ C(n, r).
///
/// ```
/// assert_eq!(dspline::extrapolation_weights(3), [3.0, -3.0, 1.0]);
/// ```
pub fn extrapolation_weights(count: usize) -> Vec<f64> {
    let mut weights = Vec::with_capacity(count);
    let mut weight = -1.0;
    for lag in 1..=count {
        weight = -weight * (count + 1 - lag) as f64 / lag as f64;
        weights.push(weight);
    }
    weights
}

/// Weights of the samples at 0, 1, … `count` − 1 that give, at `x`, their least-squares polynomial
/// of `degree`. With a `tuning`, its cosine and sine take the place of the two highest powers.
///
/// With functions Gₙ that are orthonormal over the samples, sample k has the weight Σₙ Gₙ(k) Gₙ(x).
pub(crate) fn fitted_weights(
    degree: usize,
    count: usize,
    x: f64,
    tuning: Option<Tuning>,
) -> Vec<f64> {
    // Each function is held as its values at the samples, and last at x.
    let middle = 0.5 * (count - 1) as f64;
    let points: Vec<f64> = (0..count).map(|k| k as f64).chain([x]).map(|t| t - middle).collect();

    let mut basis: Vec<Vec<f64>> = Vec::new();
    for power in 0..=degree {
        let function = match (tuning, basis.last()) {
            (Some(tuning), _) if power + 2 > degree => {
                points.iter().map(|&t| tuning.wave(power, t)).collect()
            }
            (_, Some(last)) => points.iter().zip(last).map(|(t, value)| t * value).collect(),
            (_, None) => vec![1.0; points.len()],
        };
        basis.push(orthonormalised(function, &basis, count));
    }

    (0..count).map(|k| basis.iter().map(|own| own[k] * own[count]).sum()).collect()
}

/// The part of a `function` that is orthogonal to a `basis` over the first `count` values, scaled
/// to unit length there.
fn orthonormalised(mut function: Vec<f64>, basis: &[Vec<f64>], count: usize) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| (0..count).map(|k| a[k] * b[k]).sum::<f64>();

    for other in basis {
        let component = dot(&function, other);
        for (value, of_other) in function.iter_mut().zip(other) {
            *value -= component * of_other;
        }
    }

    let length = dot(&function, &function).sqrt();
    function.iter().map(|value| value / length).collect()
}

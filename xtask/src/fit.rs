//! Least-squares fits, medians and extremes of measured data.

use tdie_io::plot::Xy;

/// The least-squares slope. It is undefined for fewer than two points.
pub fn slope(points: impl IntoIterator<Item = Xy>) -> f64 {
    let points: Vec<Xy> = points.into_iter().collect();
    let count = points.len() as f64;
    let mean_x = points.iter().map(|[x, _]| x).sum::<f64>() / count;
    let mean_y = points.iter().map(|[_, y]| y).sum::<f64>() / count;

    let covariance: f64 = points.iter().map(|[x, y]| (x - mean_x) * (y - mean_y)).sum();
    let variance: f64 = points.iter().map(|[x, _]| (x - mean_x) * (x - mean_x)).sum();
    covariance / variance
}

/// The rate λ of the exponential C exp(λx) that fits the points.
pub fn rate(points: impl IntoIterator<Item = Xy>) -> f64 {
    slope(points.into_iter().map(|[x, y]| [x, y.ln()]))
}

/// The c that minimises Σ (c · x − y)² over the `equations` (x, y).
pub fn two_coefficients(equations: impl Iterator<Item = ([f64; 2], f64)> + Clone) -> [f64; 2] {
    // These are the normal equations, which Cramer's rule then solves.
    let gram = |i: usize, j: usize| equations.clone().map(|(x, _)| x[i] * x[j]).sum::<f64>();
    let right = |i: usize| equations.clone().map(|(x, y)| x[i] * y).sum::<f64>();

    let determinant = gram(0, 0) * gram(1, 1) - gram(0, 1).powi(2);
    let first = gram(1, 1) * right(0) - gram(0, 1) * right(1);
    let second = gram(0, 0) * right(1) - gram(0, 1) * right(0);
    [first / determinant, second / determinant]
}

/// The middle value, or the upper of two. It is undefined if there are no values.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The value below which this `share` of them lie. It is undefined if there are no values.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied().unwrap_or(f64::NAN)
}

/// The least of the values that are defined. It is undefined if there are none.
pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NAN, f64::min)
}

/// The greatest of the values that are defined, by sign too. It is undefined if there are none.
pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NAN, f64::max)
}

#[test]
fn two_coefficients_are_recovered() {
    let equations = [[1.0, 0.0], [1.0, 2.0], [3.0, 1.0]].map(|x| (x, 2.0 * x[0] - 5.0 * x[1]));
    assert_eq!(two_coefficients(equations.into_iter()), [2.0, -5.0]);
}

//! Least-squares fits and medians of measured data.

use tdie_io::plot::{Figure, Ink, Stroke, Xy};

/// The least-squares slope. It is undefined for fewer than two points.
pub fn slope(points: impl IntoIterator<Item = Xy>) -> f64 {
    let points: Vec<Xy> = points.into_iter().collect();
    let mean = |k: usize| points.iter().map(|point| point[k]).sum::<f64>() / points.len() as f64;
    let (x, y) = (mean(0), mean(1));
    let moment =
        |k: usize, centre: f64| points.iter().map(|p| (p[0] - x) * (p[k] - centre)).sum::<f64>();
    moment(1, y) / moment(0, x)
}

/// The exponent of a power law, fitted to the points whose second value is above `floor`.
pub fn order(points: &[Xy], floor: f64) -> f64 {
    slope(points.iter().filter(|point| point[1] > floor).map(|point| point.map(f64::ln)))
}

/// The rate of an exponential.
pub fn rate(points: impl IntoIterator<Item = Xy>) -> f64 {
    slope(points.into_iter().map(|[x, y]| [x, y.ln()]))
}

/// The c that minimises Σ (c · x − y)² over the `equations` (x, y).
pub fn two_coefficients(equations: impl Iterator<Item = ([f64; 2], f64)> + Clone) -> [f64; 2] {
    let gram = |i: usize, j: usize| equations.clone().map(|(x, _)| x[i] * x[j]).sum::<f64>();
    let right = |i: usize| equations.clone().map(|(x, y)| x[i] * y).sum::<f64>();
    let determinant = gram(0, 0) * gram(1, 1) - gram(0, 1).powi(2);
    [0, 1].map(|i| (gram(1 - i, 1 - i) * right(i) - gram(0, 1) * right(1 - i)) / determinant)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// Draws errors, with a dashed line of slope `order` through those above `floor`.
pub fn plot_convergence(
    figure: &mut Figure,
    label: &str,
    ink: Ink,
    points: &[Xy],
    order: f64,
    floor: f64,
) {
    let factor =
        median(points.iter().filter(|point| point[1] > floor).map(|[x, y]| y / x.powf(order)));
    figure.curve(label, Stroke::Marked, ink, points.iter().copied());
    let guide = points.iter().map(|&[x, _]| [x, factor * x.powf(order)]);
    figure.curve(format!("slope {}", (100.0 * order).round() / 100.0), Stroke::Guide, ink, guide);
}

#[test]
fn two_coefficients_are_recovered() {
    let equations = [[1.0, 0.0], [1.0, 2.0], [3.0, 1.0]].map(|x| (x, 2.0 * x[0] - 5.0 * x[1]));
    assert_eq!(two_coefficients(equations.into_iter()), [2.0, -5.0]);
}

#[test]
fn a_power_law_gives_its_exponent() {
    let points = [0.1, 0.2, 0.5, 1e-9].map(|x: f64| [x, (3.0 * x.powi(6)).max(1e-16)]);
    assert!((order(&points, 1e-15) - 6.0).abs() < 1e-12);
    assert!(order(&points[..1], 0.0).is_nan());
}

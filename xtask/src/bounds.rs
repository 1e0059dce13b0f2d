//! How a statement of the paper, or of theory, becomes a range that a study tests.
//!
//! The studies share these rules, so that no range is drawn around a result.

use std::ops::RangeInclusive;

/// "About", "roughly" or "the same": within a tenth of `value`.
pub fn about(value: f64) -> RangeInclusive<f64> {
    0.9 * value..=1.1 * value
}

/// Within a `factor` of `value`, such as the resolution of a search.
pub fn within_factor(value: f64, factor: f64) -> RangeInclusive<f64> {
    value / factor..=value * factor
}

/// "Around" a power of ten: nearer to it than to the next, on a logarithmic scale.
pub fn order_of_magnitude(value: f64) -> RangeInclusive<f64> {
    within_factor(value, 10_f64.sqrt())
}

/// Whatever rounds to `value` when printed to this many significant `digits`.
pub fn printed(value: f64, digits: i32) -> RangeInclusive<f64> {
    let half_unit = 0.5 * 10_f64.powi(value.log10().floor() as i32 + 1 - digits);
    value - half_unit..=value + half_unit
}

/// The fitted slopes that round to an order from `least` to `greatest`.
pub fn orders(least: usize, greatest: usize) -> RangeInclusive<f64> {
    least as f64 - 0.5..=greatest as f64 + 0.5
}

#[test]
fn a_printed_figure_allows_half_of_its_last_digit() {
    let allowed = printed(5.6e-6, 2);
    assert!(allowed.contains(&5.56e-6) && allowed.contains(&5.64e-6));
    assert!(!allowed.contains(&5.54e-6) && !allowed.contains(&5.66e-6));
}

//! How a statement of the paper, or of theory, becomes a range that a study tests.
//!
//! The studies share these rules, so that no range is drawn around a result.

use std::ops::RangeInclusive;

/// The values with which a claim holds.
pub type Allowed = RangeInclusive<f64>;

/// An estimate may exceed an error that matters by this factor. The two must be of one order of
/// magnitude, or the estimate would miscount the correct digits.
pub const ESTIMATE_FACTOR: f64 = 10.0;

/// An error or a ratio, from zero up to `limit`.
pub fn at_most(limit: f64) -> Allowed {
    0.0..=limit
}

/// Anything from `limit` up.
pub fn at_least(limit: f64) -> Allowed {
    limit..=f64::INFINITY
}

/// Only `value` itself, as for a count.
pub fn exactly(value: f64) -> Allowed {
    value..=value
}

/// A rate at which nothing grows.
pub fn not_positive() -> Allowed {
    f64::NEG_INFINITY..=0.0
}

/// "About", "roughly" or "the same": within a tenth of `value`.
pub fn about(value: f64) -> Allowed {
    0.9 * value..=1.1 * value
}

/// Within a `factor` of `value`, such as the resolution of a search.
pub fn within_factor(value: f64, factor: f64) -> Allowed {
    value / factor..=value * factor
}

/// "Around" a power of ten: nearer to it than to the next, on a logarithmic scale.
pub fn order_of_magnitude(value: f64) -> Allowed {
    within_factor(value, 10_f64.sqrt())
}

/// Whatever rounds to `value` when printed to this many significant `digits`.
pub fn printed(value: f64, digits: i32) -> Allowed {
    let last_place = value.log10().floor() as i32 + 1 - digits;
    let half_unit = 0.5 * 10_f64.powi(last_place);
    value - half_unit..=value + half_unit
}

/// The fitted slopes that round to an order from `least` to `greatest`.
pub fn orders(least: usize, greatest: usize) -> Allowed {
    least as f64 - 0.5..=greatest as f64 + 0.5
}

/// The fitted slopes that round to the order `least`, or to a higher one.
pub fn orders_from(least: usize) -> Allowed {
    at_least(least as f64 - 0.5)
}

/// The fitted slopes of an error that the spline sets, where the paper expects this `order`.
///
/// The spline's pointwise order, 2q + 1, is one less than the paper's 2q + 2. The error reaches the
/// higher order only as far as it averages out, so anything between the two can be measured.
pub fn spline_orders(order: usize) -> Allowed {
    order as f64 - 1.0..=order as f64 + 0.5
}

#[test]
fn a_printed_figure_allows_half_of_its_last_digit() {
    let allowed = printed(5.6e-6, 2);
    assert!(allowed.contains(&5.56e-6) && allowed.contains(&5.64e-6));
    assert!(!allowed.contains(&5.54e-6) && !allowed.contains(&5.66e-6));
}

//! The checks of single numbers. In each, `name` is what the message calls the number.

use super::fault::{Counted, Fault};

/// Passes `value` on if it is positive and finite.
pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, Fault> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Fault::NotPositive { name, value })
    }
}

/// Passes `value` on if it is zero or positive, and finite.
pub(crate) fn not_negative(name: &'static str, value: f64) -> Result<f64, Fault> {
    if value >= 0.0 && value.is_finite() { Ok(value) } else { Err(Fault::Negative { name, value }) }
}

/// Refuses `values` if any of them is infinite or not a number.
pub(crate) fn finite(name: &'static str, values: &[f64]) -> Result<(), Fault> {
    if values.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Fault::NotFinite(name)) }
}

/// Passes `value` on if it lies in a `range`, or at one of its ends.
pub(crate) fn in_range(name: &'static str, value: f64, range: [f64; 2]) -> Result<f64, Fault> {
    let [least, most] = range;
    if (least..=most).contains(&value) {
        Ok(value)
    } else {
        Err(Fault::OutOfRange { name, value, range })
    }
}

/// Refuses a `count` that is above `limit`, or not a number, and tells the user the `cure`.
///
/// The count is a float, so that it can be checked before a conversion would saturate it.
pub(crate) fn within(
    things: Counted,
    count: f64,
    limit: f64,
    cure: &'static str,
) -> Result<(), Fault> {
    if count <= limit { Ok(()) } else { Err(Fault::Limit { things, count, limit, cure }) }
}

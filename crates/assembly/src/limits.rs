//! The bounds on what operators accept.

/// The largest spline degree that the kernels are compiled for.
pub(crate) const MAX_DEGREE: usize = 8;
/// The longest delay, in steps. Double precision leaves its fractional part four digits.
pub(crate) const MAX_DELAY: f64 = 1e12;
/// The steps that a field operator sums at once.
pub(crate) const FIELD_BLOCK: usize = 32;

//! The bounds on what operators accept.

/// The largest spline degree that the kernels are compiled for.
pub(crate) const MAX_DEGREE: usize = 8;
/// The longest delay, in steps. Double precision leaves its fractional part four digits.
pub(crate) const MAX_DELAY: f64 = 1e12;
/// The most steps that are summed at once, but for those between skeletons.
pub(crate) const LONGEST_BLOCK: usize = 32;

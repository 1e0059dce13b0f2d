//! Bounds on the whole delays that a kernel may find, whatever its rounding.
//!
//! The jobs are listed from delays in double precision, but a kernel computes each delay anew. One
//! that lies close to a whole number may then fall on either side of it.

use std::ops::RangeInclusive;

use surface::Ball;
use surface::vector::distance;

use crate::groups::MAX_RADIUS;
use crate::limits::MAX_SLOPE_OFFSET;
use crate::simd::Real;

/// A margin on every delay, in steps, beside the rounding that grows with it. Derived: the stored
/// form takes a slope as a difference, whose points may be nearer by an offset.
const LEAST_SLACK: f64 = 3.0 * MAX_SLOPE_OFFSET;

/// A bound on the rounding error of a `delay` in a kernel. Even a short delay is the difference of
/// lengths up to a cluster's radius.
pub(super) fn slack<T: Real>(delay: f64) -> f64 {
    T::DELAY_ERROR * (delay.abs() + MAX_RADIUS) + LEAST_SLACK
}

/// The least whole part that a kernel may find for a `delay`.
#[inline(always)]
pub(super) fn whole_below<T: Real>(delay: f64) -> usize {
    (delay - slack::<T>(delay)) as usize
}

/// The largest whole part that a kernel may find for a `delay`.
pub(super) fn whole_above<T: Real>(delay: f64) -> usize {
    (delay + slack::<T>(delay)) as usize
}

/// The whole delays that a kernel may find between points of two balls.
pub(super) fn wholes_between<T: Real>(a: Ball, b: Ball) -> RangeInclusive<usize> {
    let apart = distance(a.centre, b.centre);
    let spread = a.radius + b.radius;
    whole_below::<T>(apart - spread)..=whole_above::<T>(apart + spread)
}

/// The least lag that sources at least `delay` steps away are read at. The spline reaches q steps
/// ahead of the retarded time.
pub(crate) fn least_lag<T: Real>(delay: f64, half_width: usize) -> usize {
    whole_below::<T>(delay).saturating_sub(half_width)
}

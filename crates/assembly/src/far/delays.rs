//! Bounds on the whole delays that a kernel may find, whatever its rounding.

use std::ops::RangeInclusive;

use surface::Ball;
use surface::vector::distance;

use crate::simd::Real;

/// A bound on the rounding error of a delay in the kernel, which may put it on either side of a whole
/// number. A short delay is the difference of lengths up to a cluster's size.
pub(super) fn slack<T: Real>(delay: f64) -> f64 {
    T::DELAY_ERROR * (delay.abs() + 64.0) + 1e-7
}

#[inline(always)]
pub(super) fn whole_below<T: Real>(delay: f64) -> usize {
    (delay - slack::<T>(delay)) as usize
}

/// The least lag that sources at least `delay` steps away are read at. The spline reaches q steps
/// ahead of the retarded time.
pub(crate) fn least_lag<T: Real>(delay: f64, half_width: usize) -> usize {
    whole_below::<T>(delay).saturating_sub(half_width)
}

pub(super) fn whole_above<T: Real>(delay: f64) -> usize {
    (delay + slack::<T>(delay)) as usize
}

pub(super) fn wholes_between<T: Real>(a: Ball, b: Ball) -> RangeInclusive<usize> {
    let (apart, spread) = (distance(a.centre, b.centre), a.radius + b.radius);
    whole_below::<T>(apart - spread)..=whole_above::<T>(apart + spread)
}

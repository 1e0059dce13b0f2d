//! The bounds on what operators accept.

/// The largest degree 2q of a spline. A free choice: the kernels are compiled once for each q, and
/// this degree matches the highest order in space.
pub(crate) const MAX_DEGREE: usize = 8;

/// The longest delay, in steps. Derived: double precision has 16 digits, which leaves four for the
/// fraction of such a delay.
pub(crate) const MAX_DELAY: f64 = 1e12;

/// The most steps that are summed at once, but for those between skeletons.
///
/// Derived: the sums of a block should take at most half of the 16 registers of AVX2, which hold
/// four doubles each.
pub(crate) const LONGEST_BLOCK: usize = 32;

/// The distance in steps from a node to each point of the difference that gives its slope.
///
/// Derived: rounding then errs by 1e-10 times the delay, and truncation by 1e-8 at a hundredth of a
/// step, which is about the nearest that a source takes the plain rule.
pub(crate) const MAX_SLOPE_OFFSET: f64 = 1e-6;

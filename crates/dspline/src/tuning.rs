//! The frequency at which a delay line is exact.

use crate::Error;

/// The terms that are summed of the power series of a wave.
///
/// Derived: a stencil reaches less than 20 steps from its middle, so at the highest frequency the
/// last term is below 20⁸⁰/80!, which is 2e-15.
const WAVE_TERMS: usize = 40;

/// A frequency at which a [`DelayLine`](crate::DelayLine) continues its samples exactly.
///
/// A polynomial of degree n predicts a wave of θ radians a step with an error in θⁿ⁺¹. That is far
/// less than is needed at the foot of a band, and large at its top. If a wave of the frequency θ₀
/// takes the place of the two highest powers, the error goes as θⁿ⁻¹ (θ² − θ₀²). With n = 4, and θ₀
/// at 0.87 of the top of the band, its peak is an eighth as high.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tuning(f64);

impl Tuning {
    /// The highest frequency, in radians a step. Beyond it the spline itself errs by over 1%.
    pub const MAX: f64 = 1.0;

    /// The tuning to a `frequency` from 0 to [`Tuning::MAX`], in radians a step.
    pub fn new(frequency: f64) -> Result<Self, Error> {
        if (0.0..=Self::MAX).contains(&frequency) {
            Ok(Self(frequency))
        } else {
            Err(Error::Tuning(frequency))
        }
    }

    /// The frequency, in radians a step.
    pub fn frequency(self) -> f64 {
        self.0
    }

    /// The cosine or the sine at `t`, less its terms below this `power`, and scaled to start as
    /// that power of t. Unlike the waves themselves, two of these stay apart as the frequency falls.
    pub(crate) fn wave(self, power: usize, t: f64) -> f64 {
        let mut term = t.powi(power as i32);
        let mut sum = 0.0;

        for own in (power..).step_by(2).take(WAVE_TERMS) {
            sum += term;
            term *= -(self.0 * t).powi(2) / ((own + 1) * (own + 2)) as f64;
        }
        sum
    }
}

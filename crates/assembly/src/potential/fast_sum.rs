//! The accuracy that is asked of the fast sum.

use crate::Error;

/// The accuracy of a sum that takes far less than N² work. See [`Layers::fast_sum`](crate::Layers::fast_sum).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FastSum {
    pub(crate) error: f64,
    band: f64,
}

impl FastSum {
    /// The least error that can be had. Skeletons are chosen from a Gram matrix, which holds half the digits.
    pub const LEAST_ERROR: f64 = 1e-7;
    /// Above the band, the error may rise as this power of the frequency.
    pub const ROLL_OFF: i32 = 16;

    /// A relative `error`, from [`FastSum::LEAST_ERROR`] to 0.01, for densities whose angular frequencies
    /// lie below `band` radians a step.
    pub fn new(error: f64, band: f64) -> Result<Self, Error> {
        let is_valid = (Self::LEAST_ERROR..=0.01).contains(&error) && band > 0.0;
        is_valid.then_some(Self { error, band }).ok_or(Error::FastSum { error, band })
    }

    /// The error allowed at `frequency` radians a step.
    pub fn error_at(self, frequency: f64) -> f64 {
        self.error * (frequency / self.band).clamp(1.0, 1e3).powi(Self::ROLL_OFF)
    }
}

//! What the joining and the mending of obstacles depend on, besides the obstacles.

use serde::{Deserialize, Serialize};
use wetting::Fineness;

/// The tolerance to which curved obstacles are joined if the problem has none.
///
/// Free choice: it is the default tolerance of signals.
const ASSUMED_TOLERANCE: f64 = 1e-3;

/// A stored run holds this, so that its bodies can be made again for any other output.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Assembling {
    /// Without a tolerance, only what could not be solved as it is may change.
    tolerance: Option<f64>,
    /// The highest wavenumber, or zero if it is not known.
    pub wavenumber: f64,
    /// Whether a mesh may be a recess. Releases before 0.1.9 cut away all that lay behind a plane.
    #[serde(default)]
    pub has_recesses: bool,
}

impl Assembling {
    /// That of a run in which each body has the surface of its one obstacle.
    pub const UNUSED: Self = Self { tolerance: None, wavenumber: 0.0, has_recesses: false };

    pub fn new(tolerance: Option<f64>, wavenumber: f64) -> Self {
        // A problem whose numbers are out of range is refused later.
        let is_usable = |number: &f64| number.is_finite() && *number > 0.0;
        Self {
            tolerance: tolerance.filter(is_usable),
            wavenumber: Some(wavenumber).filter(is_usable).unwrap_or(0.0),
            has_recesses: true,
        }
    }

    pub fn tolerance(self) -> f64 {
        self.tolerance.unwrap_or(ASSUMED_TOLERANCE)
    }

    pub(super) fn fineness(self) -> Fineness {
        let fineness = Fineness::new(self.tolerance(), self.wavenumber.recip());
        if self.tolerance.is_some() { fineness } else { fineness.sparing() }
    }
}

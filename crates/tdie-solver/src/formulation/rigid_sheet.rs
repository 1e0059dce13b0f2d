//! The rigid sheet, with ∂u/∂n = g on both faces.
//!
//! The unknown μ is the pressure in front less that behind. The field is w = u_inc + 𝒟μ, whose
//! slope is the same on both sides:
//!
//! ```text
//! −∂w/∂n = −g
//! ```
//!
//! The slope of a double layer on its own surface is a finite part, which is collocated as it is.
//! The row is multiplied by c Δt, so that it is a pressure as all others are.

use super::description::{Channel, Condition, Formulation, Potential, Radiation, Row, Trace};
use super::setting::Setting;

pub(super) fn rigid_sheet(setting: &Setting) -> Formulation {
    Formulation {
        condition: Condition::SLOPE,
        radiation: vec![Radiation::in_front(Channel::Unknown(0), Potential::double())],
        rows: vec![slope_row(setting)],
        recurrence: None,
        peak_admittance: 0.0,
    }
}

/// The equation −c Δt ∂w/∂n = −c Δt g, to which a sheet that yields adds its own terms.
pub(super) fn slope_row(setting: &Setting) -> Row {
    Row::of(Trace::NegatedSlope).equals(-setting.step_length())
}

//! The soft sheet, with u = g on both faces.
//!
//! The field is a single layer, which is the same on both sides:
//!
//! ```text
//! w = u_inc + 𝒮((a/c) ∂μ/∂t + b μ) = g
//! ```
//!
//! With the jump of the slope itself as the unknown, the steps would grow.

use super::description::{Channel, Condition, Face, Formulation, Potential, Radiation, Row, Trace};
use super::setting::Setting;

pub(super) fn soft_sheet(setting: &Setting) -> Formulation {
    let single = Potential::Singular(setting.coupling.clone());

    Formulation {
        condition: Condition::VALUE,
        radiation: vec![Radiation::in_front(Channel::Unknown(0), single)],
        rows: vec![Row::of(Trace::Value(Face::Front)).equals(1.0)],
        recurrence: None,
        peak_admittance: 0.0,
    }
}

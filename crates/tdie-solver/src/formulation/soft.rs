//! The sound-soft wall, u = g. This is the wall of the paper.
//!
//! The scattered field is the combined potential 𝒟μ + 𝒮((a/c) ∂μ/∂t + b μ) of an auxiliary density
//! μ. Its limit from the fluid gives the paper's integral equation:
//!
//! ```text
//! μ/2 + Dμ + S((a/c) ∂μ/∂t + b μ) = g − u_inc
//! ```
//!
//! The couplings a and b make whatever μ radiates into the body die away.

use super::admittance::Admittance;
use super::description::{Channel, Condition, Face, Formulation, Potential, Radiation, Row, Trace};
use super::law::WallLaw;
use super::setting::Setting;

/// A wall on which the pressure vanishes, unless a source prescribes it.
#[derive(Debug)]
pub(crate) struct Soft;

impl WallLaw for Soft {
    fn admittance(&self) -> Admittance {
        Admittance::Infinite
    }

    fn formulate(&self, setting: &Setting) -> Formulation {
        let combined = Potential::Combined(setting.coupling.clone());

        Formulation {
            condition: Condition::VALUE,
            radiation: vec![Radiation::in_front(Channel::Unknown(0), combined)],
            rows: vec![Row::of(Trace::Value(Face::Front)).plus(0.5, 0).equals(1.0)],
            recurrence: None,
            peak_admittance: 0.0,
        }
    }
}

//! The sound-soft wall, u = g, on a body that has other walls too.
//!
//! The equations of those walls rest on the field w being zero inside the body, which the paper's
//! auxiliary density would spoil. So this wall takes Green's representation as they do. Its unknown
//! v gives the slope, ∂u/∂n = −((a/c) ∂v/∂t + b v), since the slope itself as an unknown would
//! grow:
//!
//! ```text
//! w = u_inc + 𝒟g + 𝒮((a/c) ∂v/∂t + b v)
//! w(x, t) − α w(x − δn, t − δ/c) = 0
//! ```

use super::admittance::Admittance;
use super::description::{Channel, Condition, Formulation, Potential, Radiation, Row, Trace};
use super::law::WallLaw;
use super::setting::Setting;

#[derive(Debug)]
pub(crate) struct JoinedSoft;

impl WallLaw for JoinedSoft {
    fn admittance(&self) -> Admittance {
        Admittance::Infinite
    }

    fn formulate(&self, setting: &Setting) -> Formulation {
        let of_slope = Potential::Single(setting.coupling.clone());
        let of_pressure = Potential::double();

        Formulation {
            condition: Condition::VALUE,
            radiation: vec![
                Radiation::in_front(Channel::Unknown(0), of_slope),
                Radiation::in_front(Channel::Data, of_pressure),
            ],
            // The limit of w from inside is its principal value less g/2.
            rows: vec![Row::of(Trace::Paired).equals(-0.5)],
            recurrence: None,
            peak_admittance: f64::INFINITY,
        }
    }
}

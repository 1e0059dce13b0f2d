//! The opening of a recess, which lies in a hard plane.
//!
//! It faces into the recess, and has the unknowns of an [envelope](super::second_fluid): the
//! pressure u, and v with ∂u/∂n = (a/c) ∂v/∂t + b v. In front it is one wall of a small room, whose
//! field w vanishes outside it. Behind, it is a [flush piston](super::flush), with the field w′:
//!
//! ```text
//! w  = 𝒟u − 𝒮 ∂u/∂n + …,        −w + u/2 = 0
//! w′ = u_inc + 𝒮 ∂u/∂n + …,     −w′ + u = 0
//! ```
//!
//! The plane's image doubles the layer of w′, and w has no image in that plane.

use super::admittance::Admittance;
use super::description::{Channel, Condition, Face, Formulation, Potential, Radiation, Row, Trace};
use super::law::WallLaw;
use super::setting::Setting;

#[derive(Debug)]
pub(crate) struct Lid;

impl WallLaw for Lid {
    fn admittance(&self) -> Admittance {
        Admittance::Transmitting
    }

    fn formulate(&self, setting: &Setting) -> Formulation {
        let [pressure, flow] = [0, 1].map(Channel::Unknown);

        Formulation {
            condition: Condition::NONE,
            radiation: vec![
                Radiation::in_front(pressure, Potential::double()),
                Radiation::in_front(flow, Potential::Singular(setting.coupling.scaled(-1.0, -1.0))),
                Radiation::behind(flow, Potential::Singular(setting.coupling.clone())),
            ],
            rows: vec![
                Row::of(Trace::NegatedValue(Face::Front)).plus(0.5, 0),
                Row::of(Trace::NegatedValue(Face::Back)).plus(1.0, 0),
            ],
            recurrence: None,
            peak_admittance: 0.0,
        }
    }
}

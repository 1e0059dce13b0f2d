//! The rigid or absorbing wall, ∂u/∂n = (β/c) ∂u/∂t + g.
//!
//! The unknown is the total pressure u. By Green's representation,
//!
//! ```text
//! w = u_inc + 𝒟u − 𝒮((β/c) ∂u/∂t + g)
//! ```
//!
//! is the total field in the fluid, and zero inside the body. To ask w = 0 on the wall alone would
//! leave the inside free to ring. So each node x is paired with a point behind it:
//!
//! ```text
//! w(x, t) − α w(x − δn, t − δ/c) = 0
//! ```
//!
//! That absorbs any wave inside, and needs no hypersingular integral. The limit of w from inside
//! is its principal value less u/2.

use super::admittance::Admittance;
use super::coupling::CouplingField;
use super::description::{Channel, Condition, Formulation, Potential, Radiation, Row, Trace};
use super::law::WallLaw;
use super::setting::Setting;
use crate::faults::{Fault, not_negative};

/// A wall that reacts locally, and alike at all frequencies.
#[derive(Debug)]
pub(crate) struct Impedance {
    /// β = ρc/Z, which is zero for a rigid wall.
    pub admittance: f64,
}

impl WallLaw for Impedance {
    fn admittance(&self) -> Admittance {
        Admittance::Constant(self.admittance)
    }

    fn formulate(&self, _: &Setting) -> Formulation {
        let of_pressure = Potential::Combined(CouplingField::constant(-self.admittance, 0.0));
        let of_data = Potential::Single(CouplingField::constant(0.0, -1.0));

        Formulation {
            condition: Condition { value: 0.0, rate: -self.admittance, slope: 1.0 },
            radiation: vec![
                Radiation::in_front(Channel::Unknown(0), of_pressure),
                Radiation::in_front(Channel::Data, of_data),
            ],
            rows: vec![Row::of(Trace::Paired).plus(0.5, 0)],
            recurrence: None,
            peak_admittance: self.admittance,
        }
    }

    fn check(&self) -> Result<(), Fault> {
        not_negative("admittance", self.admittance)?;
        Ok(())
    }
}

//! The envelope of another fluid, across which u and (1/ρ) ∂u/∂n are continuous.
//!
//! The unknowns are the pressure u, and v with ∂u/∂n = (a/c) ∂v/∂t + b v in front. The slope itself
//! as an unknown would grow. With the density ρ′ behind, the two fluids have the fields
//!
//! ```text
//! w  = u_inc + 𝒟u − 𝒮 ∂u/∂n
//! w′ = −𝒟′u + (ρ′/ρ) 𝒮′ ∂u/∂n
//! ```
//!
//! Each vanishes on the other side of the envelope. The equation for w is
//! [paired](super::impedance) with a point there. That for w′ is its limit from the front, which is
//! its principal value less u/2. It needs no pairing, since the outside has no resonances.

use super::admittance::Admittance;
use super::coupling::CouplingField;
use super::description::{Channel, Condition, Face, Formulation, Potential, Radiation, Row, Trace};
use super::law::WallLaw;
use super::setting::{Fluid, Setting};
use crate::faults::{Fault, positive};

/// The wall of a body that holds this fluid.
#[derive(Debug)]
pub(crate) struct SecondFluid(pub Fluid);

impl WallLaw for SecondFluid {
    fn admittance(&self) -> Admittance {
        Admittance::Transmitting
    }

    fn formulate(&self, setting: &Setting) -> Formulation {
        let [pressure, flow] = [0, 1].map(Channel::Unknown);
        let density_ratio = self.0.density / setting.fluid.density;
        let impedance_ratio = self.0.impedance() / setting.fluid.impedance();

        // The weight a of a potential counts in the sound speed of the fluid that it radiates into.
        let flow_in_front = setting.coupling.scaled(-1.0, -1.0);
        let flow_behind = setting.coupling.scaled(impedance_ratio, density_ratio);

        Formulation {
            condition: Condition::NONE,
            radiation: vec![
                Radiation::in_front(pressure, Potential::double()),
                Radiation::in_front(flow, Potential::Single(flow_in_front)),
                Radiation::behind(pressure, Potential::Negated(CouplingField::constant(0.0, 0.0))),
                Radiation::behind(flow, Potential::Single(flow_behind)),
            ],
            rows: vec![
                Row::of(Trace::Paired).plus(0.5, 0),
                Row::of(Trace::Value(Face::Back)).plus(-0.5, 0),
            ],
            recurrence: None,
            peak_admittance: 0.0,
        }
    }

    fn check(&self) -> Result<(), Fault> {
        positive("fluid's sound speed", self.0.sound_speed)?;
        positive("fluid's density", self.0.density)?;
        Ok(())
    }

    fn fluid_behind(&self) -> Option<Fluid> {
        Some(self.0)
    }
}

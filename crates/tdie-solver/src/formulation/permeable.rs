//! The sheet that sound passes through: a fabric, a perforate or a limp wall.
//!
//! It is a [rigid sheet](super::rigid_sheet) with a flow v through it, which the jump μ in the
//! pressure drives against a resistance R and a mass M:
//!
//! ```text
//! −∂w/∂n − ρ ∂v/∂t = −g
//! μ + R v + M ∂v/∂t = 0
//! ```
//!
//! If R or M is zero, the second equation is put into the first. Otherwise ρc v is a second
//! unknown.

use super::admittance::Admittance;
use super::description::{Channel, Formulation, Row};
use super::impedance::Impedance;
use super::law::WallLaw;
use super::rigid_sheet::{rigid_sheet, slope_row};
use super::setting::Setting;
use crate::faults::{Fault, not_negative};

/// A transfer impedance R + iωM.
#[derive(Debug)]
pub(crate) struct Permeable {
    pub resistance: f64,
    pub mass: f64,
}

impl WallLaw for Permeable {
    fn admittance(&self) -> Admittance {
        Admittance::Transmitting
    }

    /// Nothing flows through a sheet that lies on a solid.
    fn formulate(&self, setting: &Setting) -> Formulation {
        Impedance { admittance: 0.0 }.formulate(setting)
    }

    fn formulate_sheet(&self, setting: &Setting) -> Formulation {
        // Both are made pure numbers, by ρc and the step.
        let resistance = self.resistance / setting.fluid.impedance();
        let mass = self.mass / (setting.fluid.impedance() * setting.step);

        let slope = slope_row(setting);
        let rows = if mass == 0.0 {
            vec![slope.plus_rate(resistance.recip(), Channel::Unknown(0))]
        } else if resistance == 0.0 {
            vec![slope.plus(mass.recip(), 0)]
        } else {
            let flow = Channel::Unknown(1);
            let balance = Row::local().plus(1.0, 0).plus(resistance, 1).plus_rate(mass, flow);
            vec![slope.plus_rate(-1.0, flow), balance]
        };

        Formulation { rows, ..rigid_sheet(setting) }
    }

    fn check(&self) -> Result<(), Fault> {
        not_negative("resistance", self.resistance)?;
        not_negative("mass", self.mass)?;
        if self.resistance == 0.0 && self.mass == 0.0 {
            Err(Fault::NoTransferImpedance)
        } else {
            Ok(())
        }
    }

    fn transfer_impedance(&self) -> Option<[f64; 2]> {
        Some([self.resistance, self.mass])
    }
}

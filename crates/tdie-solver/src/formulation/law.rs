//! The interface that each kind of wall implements.

use std::fmt::Debug;

use super::absorbing_sheet::absorbing_sheet;
use super::admittance::Admittance;
use super::description::Formulation;
use super::rigid_sheet::rigid_sheet;
use super::setting::{Fluid, Setting};
use super::soft_sheet::soft_sheet;
use crate::faults::Fault;
use crate::materials::Material;

/// A boundary condition, before there is a grid.
pub(crate) trait WallLaw: Debug + Send + Sync {
    /// The wall's admittance, from which the solver chooses the patches, the step and the spline.
    fn admittance(&self) -> Admittance;

    /// The wall's integral equations.
    fn formulate(&self, setting: &Setting) -> Formulation;

    /// The equations of a sheet that has this wall on both its faces.
    fn formulate_sheet(&self, setting: &Setting) -> Formulation {
        match self.admittance() {
            Admittance::Infinite => soft_sheet(setting),
            Admittance::Constant(0.0) => rigid_sheet(setting),
            Admittance::Constant(admittance) => absorbing_sheet(admittance, None, setting),
            Admittance::Dispersive | Admittance::Transmitting => {
                let recurrence = setting.recurrence;
                absorbing_sheet(recurrence.instantaneous(), Some(recurrence), setting)
            }
        }
    }

    /// Refuses numbers that are out of range.
    fn check(&self) -> Result<(), Fault> {
        Ok(())
    }

    /// The material whose recurrence the wall needs in its [`Setting`].
    fn material(&self) -> Option<&Material> {
        None
    }

    /// The fluid at the wall's back, if sound enters it.
    fn fluid_behind(&self) -> Option<Fluid> {
        None
    }

    /// The resistance and the mass of a sheet that sound passes through.
    fn transfer_impedance(&self) -> Option<[f64; 2]> {
        None
    }
}

//! The interface that each kind of wall implements.

use std::fmt::Debug;

use super::absorbing_sheet::absorbing_sheet;
use super::admittance::Admittance;
use super::coupling::CouplingField;
use super::description::Formulation;
use super::rigid_sheet::rigid_sheet;
use super::soft_sheet::soft_sheet;
use crate::faults::Fault;
use crate::materials::{Material, Recurrence};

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

/// A uniform fluid at rest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Fluid {
    pub sound_speed: f64,
    pub density: f64,
}

/// What the solver has chosen by the time that it asks a wall for its equations.
#[derive(Debug)]
pub(crate) struct Setting<'a> {
    /// The coupling of the wall's body, for a combined potential whose weights are free.
    pub coupling: CouplingField,
    /// The filter that stands for the wall's [material](WallLaw::material), or else a rigid wall's.
    pub recurrence: &'a Recurrence,
    /// The fluid in front of the wall.
    pub fluid: Fluid,
    /// The time step.
    pub step: f64,
}

impl Fluid {
    /// The characteristic impedance ρc.
    pub fn impedance(self) -> f64 {
        self.density * self.sound_speed
    }
}

impl Setting<'_> {
    /// The distance c Δt that sound travels in a step, in front of the wall.
    pub fn step_length(&self) -> f64 {
        self.fluid.sound_speed * self.step
    }
}

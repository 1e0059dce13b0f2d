//! The interface that each kind of wall implements.

use std::fmt::Debug;

use super::admittance::Admittance;
use super::coupling::CouplingField;
use super::description::Formulation;
use crate::faults::Fault;
use crate::materials::{Material, Recurrence};

/// A boundary condition, before there is a grid.
pub(crate) trait WallLaw: Debug + Send + Sync {
    /// The wall's admittance, from which the solver chooses the patches, the step and the spline.
    fn admittance(&self) -> Admittance;

    /// The wall's integral equations.
    fn formulate(&self, setting: &Setting) -> Formulation;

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
}

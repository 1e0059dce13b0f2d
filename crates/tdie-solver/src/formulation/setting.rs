//! What a wall is told when it is asked for its equations.

use super::coupling::CouplingField;
use crate::materials::Recurrence;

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
    /// The filter that stands for the wall's material, or else a rigid wall's.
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

//! The wall that depends on the frequency, ∂u/∂n = (1/c) ∂v/∂t + g.
//!
//! Here v is the pressure u, filtered by the admittance. At each step the filter gives
//!
//! ```text
//! v = β₀ u + r
//! ```
//!
//! The first part is that of an [impedance wall](super::impedance). The rest r follows from earlier
//! steps, and adds −𝒮((1/c) ∂r/∂t) to the field.

use super::admittance::Admittance;
use super::coupling::CouplingField;
use super::description::{Channel, Formulation, Potential, Radiation};
use super::impedance::Impedance;
use super::law::WallLaw;
use super::setting::Setting;
use crate::materials::Material;

/// A wall that reacts locally, with the admittance of a material.
#[derive(Debug)]
pub(crate) struct Lined(pub Material);

impl WallLaw for Lined {
    fn admittance(&self) -> Admittance {
        Admittance::Dispersive
    }

    fn formulate(&self, setting: &Setting) -> Formulation {
        let recurrence = setting.recurrence.clone();
        let instantaneous = Impedance { admittance: recurrence.instantaneous() }.formulate(setting);

        let of_memory = Potential::Single(CouplingField::constant(-1.0, 0.0));
        let mut radiation = instantaneous.radiation;
        radiation.push(Radiation::in_front(Channel::Memory(0), of_memory));

        Formulation {
            radiation,
            peak_admittance: recurrence.peak(),
            recurrence: Some(recurrence),
            ..instantaneous
        }
    }

    fn material(&self) -> Option<&Material> {
        Some(&self.0)
    }
}

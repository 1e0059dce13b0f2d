//! The kinds of wall, each in one file that is headed by its equation.
//!
//! A [`WallLaw`] is a boundary condition as the user gives it. Once the step is known it yields a
//! [`Formulation`], which is plain data: the potentials that the wall radiates, and the equations
//! at each of its nodes. The rest of the solver reads that data, and knows no wall by name.

mod absorbing_sheet;
mod admittance;
mod coupling;
mod description;
mod flush;
mod impedance;
mod joined_soft;
mod law;
mod lid;
mod lined;
mod permeable;
mod rigid_sheet;
mod second_fluid;
mod setting;
mod soft;
mod soft_sheet;

pub(crate) use admittance::Admittance;
pub use coupling::Coupling;
pub(crate) use coupling::CouplingField;
pub(crate) use description::{Channel, Condition, Face, Formulation, Local, Potential, Row, Trace};
pub(crate) use flush::flush_with_plane;
pub(crate) use impedance::Impedance;
pub(crate) use joined_soft::JoinedSoft;
pub(crate) use law::WallLaw;
pub(crate) use lid::Lid;
pub(crate) use lined::Lined;
pub(crate) use permeable::Permeable;
pub(crate) use second_fluid::SecondFluid;
pub(crate) use setting::{Fluid, Setting};
pub(crate) use soft::Soft;

#[cfg(test)]
pub(crate) use description::Radiation;

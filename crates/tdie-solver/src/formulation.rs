//! The kinds of wall, each in one file that is headed by its equation.
//!
//! A [`WallLaw`] is a boundary condition as the user gives it. Once the step is known it yields a
//! [`Formulation`], which is plain data: the potentials that the wall radiates, and the equations
//! at each of its nodes. The rest of the solver reads that data, and knows no wall by name.

mod admittance;
mod coupling;
mod description;
mod flush;
mod impedance;
mod joined_soft;
mod law;
mod lined;
mod soft;

pub(crate) use admittance::Admittance;
pub use coupling::Coupling;
pub(crate) use coupling::CouplingField;
pub(crate) use description::{Channel, Condition, Face, Formulation, Potential, Row, Trace};
pub(crate) use flush::flush_with_plane;
pub(crate) use impedance::Impedance;
pub(crate) use joined_soft::JoinedSoft;
pub(crate) use law::{Fluid, Setting, WallLaw};
pub(crate) use lined::Lined;
pub(crate) use soft::Soft;

#[cfg(test)]
pub(crate) use description::Radiation;

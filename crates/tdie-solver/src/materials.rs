//! Passive models of walls that depend on the frequency, and their form in discrete time.
//!
//! A [`Material`] holds the user's data. A [`MaterialFit`] models it by a sum of passive branches,
//! which it keeps as a [`Rational`] function. A [`Recurrence`] applies that function to the
//! pressure at a node, one step at a time, and keeps within the [`Sector`] in which that is stable.

mod absorption;
mod admittance;
mod between;
mod branches;
mod filter_design;
mod fit;
mod interpolating_recurrence;
mod least_squares;
mod material;
mod porous;
mod rational;
mod recurrence;
mod sector;
mod sensitivity;

pub(crate) use absorption::random_incidence;
pub(crate) use filter_design::design_recurrence;
pub(crate) use fit::FitRequest;
pub use fit::{FitPoint, MaterialFit};
pub(crate) use interpolating_recurrence::interpolating_recurrence;
pub use material::Material;
pub(crate) use rational::Rational;
pub(crate) use recurrence::Recurrence;
pub(crate) use sector::{Clearance, Sector, is_lossy};
pub(crate) use sensitivity::sensitivity;

//! Passive models of walls that depend on the frequency, and their form in discrete time.

mod absorption;
mod branches;
mod fit;
mod least_squares;
mod rational;
mod recurrence;

pub(crate) use absorption::random_incidence;
pub use fit::{FitPoint, MaterialFit};
pub(crate) use rational::Rational;
pub(crate) use recurrence::Recurrence;

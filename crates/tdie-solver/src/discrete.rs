//! A model on a grid and with a step: its nodes, its unknowns, its schedule and its likely error.
//!
//! Nothing here chooses. A [`Discretisation`] comes from the policy, or from a stored run.

mod confinement;
mod discrete_problem;
mod discretisation;
mod error_model;
mod expected_error;
mod fast_accuracy;
mod layout;
mod linings;
mod made_for;
mod memory;
mod paths;
mod pinching;
mod pulse;
mod rows;
mod schedule;
mod sizes;
mod unknowns;
mod wall_grid;
mod warnings;

pub(crate) use confinement::ConfinedShares;
pub(crate) use discrete_problem::{DiscreteProblem, LONG_STEP};
pub use discretisation::Discretisation;
pub(crate) use discretisation::{Edges, Summation};
pub(crate) use error_model::{CONFINED_ORDER, COURANT, ErrorModel, MODEL_MARGIN};
pub(crate) use expected_error::{ExpectedError, RESOLVED};
pub(crate) use fast_accuracy::FastAccuracy;
pub(crate) use layout::{Departure, PatchLayout};
pub(crate) use linings::{LiningErrors, Linings};
pub(crate) use made_for::MadeFor;
pub(crate) use memory::check_memory;
pub(crate) use paths::Paths;
pub(crate) use pulse::Pulse;
pub(crate) use rows::{RESAMPLING, RESAMPLING_HALF_WIDTH, Rows};
pub(crate) use schedule::{Ending, Schedule, StateOfRest, response_steps};
pub use sizes::Resolution;
pub(crate) use wall_grid::{EquivalentSpacings, WallGrid};
pub(crate) use warnings::ErrorCheck;

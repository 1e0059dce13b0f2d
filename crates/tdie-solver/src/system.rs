//! The integral equations on a grid, their right-hand side, and the targets of the field.

mod confinement;
mod equations;
mod excitation;
mod flux;
mod linings;
mod potentials;
mod receivers;
mod source_terms;
mod wall_correction;

pub(crate) use confinement::confined_fraction;
pub(crate) use equations::Equation;
pub(crate) use excitation::fill_data;
pub(crate) use flux::{Flux, FluxSupport};
pub(crate) use linings::Linings;
pub(crate) use potentials::{FieldOperators, Targets};
pub(crate) use receivers::{Receivers, check_points};

//! The stored weights: those of patches that need a special rule, and those of the current step.

mod adaptive;
mod block;
mod current_step;
mod integrator;
mod points;
mod polar;
mod row_sums;
mod rules;
mod runs;
mod solid_angle;
mod spline;
mod weights;

pub(crate) use block::Block;
pub(crate) use current_step::CurrentStepWeights;
pub(crate) use row_sums::RowSums;
pub(crate) use rules::near_reach;
pub(crate) use runs::{NearLevel, RecentHistory, Runs};
pub(crate) use weights::NearWeights;

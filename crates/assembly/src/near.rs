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
mod store;
mod weight;
mod weights;

pub(crate) use block::Block;
pub(crate) use row_sums::RowSums;
pub(crate) use rules::near_reach;
pub(crate) use runs::{NearLevel, RecentHistory};
pub(crate) use store::NearStore;
pub(crate) use weight::Storage;
pub(crate) use weights::NearWeights;

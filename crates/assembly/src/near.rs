//! The stored weights: those of patches that need a special rule, and those of the current step.

mod adaptive;
mod block;
mod congruence;
mod current_step;
mod extents;
mod geometry;
mod integrator;
mod level;
mod numbers;
mod points;
mod polar;
mod polynomial;
mod product_rule;
mod recent;
mod row_sums;
mod rules;
mod runs;
mod shared;
mod shared_group;
mod solid_angle;
mod sources;
mod spline;
mod store;
mod task;
mod weights;

pub(crate) use block::Block;
pub(crate) use congruence::Congruences;
pub(crate) use level::NearLevel;
pub(crate) use numbers::Storage;
pub(crate) use recent::RecentHistory;
pub(crate) use row_sums::RowSums;
pub(crate) use rules::near_reach;
pub(crate) use shared::SharedRuns;
pub(crate) use shared_group::{SharedGroup, SharedRow};
pub(crate) use store::NearStore;
pub(crate) use weights::NearWeights;

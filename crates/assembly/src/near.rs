//! The weights that are stored: those of patches that need a special rule, and those that touch
//! the current step.

mod adaptive;
mod angle;
mod block;
mod polar;
mod present;
mod runs;
mod spline;
mod weights;

pub(crate) use block::Block;
pub(crate) use present::Present;
pub(crate) use runs::{NearLevel, Recent, Runs};
pub(crate) use weights::NearWeights;

//! The default form of an operator: stored near weights, and a far sum that stores no weights.
//!
//! Targets are divided into chunks. Those do not depend on the number of threads, and each target's
//! terms are added in a fixed order, so neither do the results.

mod block_sums;
mod chunk;
mod coming_sums;
mod partition;
mod timings;
mod weights;

pub(crate) use block_sums::{BlockSums, Turn};
pub(crate) use partition::{chunk_size, divides_sources};
pub use timings::{SumTimings, Tally};
pub(crate) use weights::MatrixFree;

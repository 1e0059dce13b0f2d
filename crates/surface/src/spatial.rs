//! Bounding balls, and a tree of them for searches in space.

mod ball;
mod tree;

pub use ball::Ball;
pub(crate) use tree::BallTree;
pub use tree::split_in_space;

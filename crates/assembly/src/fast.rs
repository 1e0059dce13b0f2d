//! The fast sum: well separated boxes act on each other through their skeletons.
//!
//! A box's skeleton is a subset of its points, with one real matrix that moves the strengths of all its
//! sources onto that subset, or carries the values at it to all its targets. The matrix holds no delay, and is
//! right for the whole band. A larger box takes its skeleton from those of its children. Between skeletons, the
//! sum is the far kernel. Each level reads its history through a low-pass filter, which keeps out the
//! frequencies that its skeletons do not serve.

mod boxes;
mod design;
mod level;
mod model;
mod partners;
mod proxies;
mod skeleton;
mod statics;
mod summation;
mod sums;
mod tree;

pub(crate) use design::Design;
pub(crate) use model::SkeletonModel;
pub(crate) use summation::Summation;
pub(crate) use sums::{TreeSums, TreeTurn};
pub(crate) use tree::{Leaf, Points, Tree};

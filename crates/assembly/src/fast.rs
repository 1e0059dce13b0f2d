//! The fast sum: well separated boxes act on each other through their skeletons.
//!
//! The paper sums all N² pairs directly. But seen from afar, the sources in a box radiate only as
//! many independent fields as a grid with two points to the shortest wavelength would. So a subset
//! of them, the box's **skeleton**, can stand for all. For the kernel K, at every frequency of the
//! band and every distant x,
//!
//! ```text
//! K(x, yⱼ) ≈ Σₛ K(x, yₛ) Wₛⱼ,   summed over the skeleton
//! ```
//!
//! This is an interpolative decomposition ([`skeleton`]), found from a sample of the kernel on a
//! sphere about the box ([`proxies`]). W is real and holds no delay, so it acts on each step of the
//! density by itself. By reciprocity, a box of targets has a skeleton too.
//!
//! Boxes are nested in up to three **levels** ([`boxes`], [`design`]), and a larger box chooses its
//! skeleton from those of its children. As in a fast multipole method, a block of steps then takes
//! three passes ([`sums`]):
//!
//! 1. **Up.** W moves the strengths of the sources onto the skeletons, level by level. Each level
//!    low-passes them, which keeps out the frequencies that its skeletons do not serve.
//! 2. **Across.** The [far kernels](crate::far) sum the pairs of skeleton points between boxes that
//!    are well separated while their parents are not ([`partners`]).
//! 3. **Down.** The transpose of W interpolates from the skeletons to the targets.
//!
//! Boxes that are close even at the lowest level are left to the direct sum.

mod boxes;
mod candidates;
mod design;
mod filter;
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
pub(crate) use sums::{TreeRequest, TreeSums};
pub(crate) use tree::{Leaf, Points, Tree};

//! The cells into which a soup divides space.

mod cells;
mod exact;
mod flood;
mod nesting;

pub use cells::{Aspect, HalfEdge, Space};
pub use flood::Flood;

//! Discrete geometry: a body is cut into patches, and each patch takes quadrature nodes.

mod facing_wall;
mod grid;
mod panels;
mod patch;
mod piece;
mod tiling;

pub use facing_wall::Side;
pub use grid::Grid;
pub use patch::{Node, Patch};
pub use piece::Piece;
pub use tiling::{Sizing, Tiling};

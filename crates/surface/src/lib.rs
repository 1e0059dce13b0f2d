//! Closed surfaces in three dimensions, cut into curved patches with quadrature nodes.
//!
//! A [`Surface`] is a map from the plane into space. A [`Body`] places and orients one. A [`Grid`]
//! holds the [`Patch`]es of some bodies, and their [`Node`]s. [`Solids`] tells inside from
//! outside, and [`mesh`] reads surfaces from files.
//!
//! ```
//! use std::sync::Arc;
//! use quadrature::Order;
//! use surface::{Body, Cruller, Grid, Placement};
//!
//! let body = Body::new(Arc::new(Cruller::default()), Placement::default())?;
//! let grid = Grid::new(vec![body.panels([24, 16])?], Order::new(8)?)?;
//! assert!((grid.area() - 22.62259818267).abs() < 1e-10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod body;
mod chart;
mod contact;
mod error;
mod grid;
pub mod mesh;
mod patch;
mod piece;
mod placement;
mod shapes;
mod sight;
mod solids;
mod tiling;
mod tree;
pub mod vector;

pub use body::Body;
pub use chart::{Chart, Frame, Parameter, Surface};
pub use error::Error;
pub use grid::{Grid, Node};
pub use patch::Patch;
pub use piece::Piece;
pub use placement::Placement;
pub use quadrature::Order;
pub use shapes::{Cruller, Cuboid, Ellipsoid, Torus, unit_sphere};
pub use sight::Side;
pub use solids::{Location, Solids};
pub use tiling::{Sizing, Tiling};
pub use tree::{Ball, split_in_space};

/// A point or a vector in space.
pub type Point = [f64; 3];

//! Retarded layer potentials as operators on the history of a density.
//!
//! [`Layers`] describes the potential 𝒟μ + 𝒮(a ∂μ/∂t + b μ) on a grid. From it come a
//! [`BoundaryOperator`], for time stepping, and a [`FieldOperator`], for densities that are known.
//! Each exists in two [`Form`]s that agree to rounding. The sound speed is 1: times are lengths.
//!
//! ```
//! use std::sync::Arc;
//! use assembly::{Coupling, Layers, NearRule, Target};
//! use surface::{Body, Grid, Order, Placement, Torus};
//!
//! let torus = Body::new(Arc::new(Torus::default()), Placement::default())?;
//! let grid = Grid::new(vec![torus.panels([9, 6])?], Order::new(4)?)?;
//! let double_layer = Layers::new(&grid, 0.2, dspline::Degree::new(2)?, NearRule::Polar { radial: 8 })?
//!     .coupling(Coupling::combined(0.0, 0.0))
//!     .field(&[Target::node(0)])?;
//!
//! // On the surface, the double layer of a constant is minus one half.
//! let mut history = marching::History::new(grid.nodes().len(), double_layer.depth());
//! (0..30).for_each(|_| history.push(&vec![1.0; grid.nodes().len()]));
//! let mut value = [0.0];
//! double_layer.start().at(29, &history, &mut value);
//! assert!((value[0] + 0.5).abs() < 1e-5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ahead;
mod chunk;
mod cost;
mod error;
mod far;
mod groups;
mod instructions;
mod layers;
mod matrix_free;
mod near;
mod operator;
mod root;
mod stored;
mod tally;
mod target;
mod team;

pub use cost::Cost;
pub use error::Error;
pub use instructions::InstructionSet;
pub use layers::{Coupling, Form, Layers, NearRule};
pub use operator::{BoundaryOperator, BoundarySystem, FieldOperator, FieldSums};
pub use tally::Tally;
pub use target::Target;
pub use team::{Alone, Team};

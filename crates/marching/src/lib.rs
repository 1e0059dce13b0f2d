//! Time stepping for causal convolution systems, Σᵣ Aʳ μᵏ⁻ʳ = gᵏ with r = 0, 1, 2, …
//!
//! A [`System`] applies the matrices, a [`Solver`] inverts A⁰, and a [`March`] takes the steps.
//! A [`GrowthWatch`] tells an instability from a response. The crate knows no geometry.
//!
//! ```
//! use std::ops::ControlFlow;
//! use marching::{DiagonalSystem, March, Method, Solver};
//!
//! // μᵏ − μᵏ⁻¹/2 = 1 tends to 2.
//! let system = DiagonalSystem::new(&[vec![1.0, -0.5]]);
//! let solver = Solver::new(&system, Method::Implicit)?;
//! let mut march = March::new(system, &solver);
//! let settled = march.run(
//!     100,
//!     |_step, data| data.fill(1.0),
//!     |step, state| if state[0] > 1.999 { ControlFlow::Break(step) } else { ControlFlow::Continue(()) },
//! );
//! assert_eq!(settled, ControlFlow::Break(10));
//! # Ok::<(), marching::Error>(())
//! ```

mod diagonal;
mod growth;
mod history;
mod krylov;
mod march;
mod solver;
mod system;

pub use diagonal::DiagonalSystem;
pub use growth::{Growth, GrowthWatch, largest};
pub use history::History;
pub use march::March;
pub use solver::{Error, Method, Solver};
pub use system::{Entry, System};

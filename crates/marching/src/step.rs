//! Solving with A⁰, the matrix of the current step.
//!
//! These modules take a `&dyn System`, so that they and the factorisation that they call are
//! compiled once, and not again for each type of system. A call costs nothing beside its product.

mod balance;
mod damping;
mod factors;
mod gmres;
mod jacobi;
mod method;
mod polynomial;
mod solver;

pub use method::Method;
pub use solver::Solver;

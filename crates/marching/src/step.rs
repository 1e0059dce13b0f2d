//! Solving with A⁰, the matrix of the current step.

mod gmres;
mod jacobi;
mod method;
mod solver;

pub use method::Method;
pub use solver::Solver;

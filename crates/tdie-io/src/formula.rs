//! Formulas in a few variables, with the precedence taught at school.

mod functions;
mod parametric;
mod parser;
mod program;
#[cfg(test)]
mod tests;

pub use parametric::Parametric;
pub use program::Formula;

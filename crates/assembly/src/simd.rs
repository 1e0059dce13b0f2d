//! Vector instructions: the choice among them at run time, and the arithmetic that differs by set.

mod instructions;
mod inverse_sqrt;
mod lookup;
mod real;

pub use instructions::InstructionSet;
pub(crate) use instructions::{Token, vectorized};
pub(crate) use inverse_sqrt::inverse_sqrt;
pub(crate) use lookup::{MAX_OFFSET, RUN, TABLE};
pub(crate) use real::{Precision, Real, Vector, Wide};

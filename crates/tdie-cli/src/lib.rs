//! The inside of the `tdie` program: its arguments, the terminal, signals and MPI.
//!
//! Nothing here is for other projects. Depend on the `tdie` crate instead.

mod commands;
mod failure;
mod interrupts;
mod machine;
mod monitor;
mod program;
mod ranks;
mod terminal;

#[doc(hidden)]
pub use machine::free_memory;
#[doc(hidden)]
pub use program::{main, main_with};

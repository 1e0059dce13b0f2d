//! The program as a user runs it.

mod commands;
mod harness;
mod inputs;
mod parsers;
#[cfg(feature = "mpi")]
mod ranks;
mod refusals;
mod runs;
mod state;

//! The program as a user runs it.

mod commands;
mod frequencies;
mod harness;
mod inputs;
#[cfg(feature = "mpi")]
mod ranks;
mod refusals;
mod released;
mod runs;
mod state;
#[cfg(unix)]
mod surroundings;
mod tutorial;

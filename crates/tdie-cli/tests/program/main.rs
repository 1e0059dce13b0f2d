//! The program as a user runs it.

mod assemblies;
mod commands;
mod frequencies;
mod harness;
mod heads;
mod inputs;
mod outlook;
mod penetrable;
mod quantities;
#[cfg(feature = "mpi")]
mod ranks;
mod refusals;
mod released;
mod reuse;
mod runs;
mod sound;
mod state;
mod surroundings;
mod sweeps;
mod tables;
#[cfg(unix)]
mod tutorial;

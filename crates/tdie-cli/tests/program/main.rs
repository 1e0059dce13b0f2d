//! The program as a user runs it.

mod commands;
mod harness;
mod inputs;
mod parsers;
mod refusals;
mod runs;
mod state;

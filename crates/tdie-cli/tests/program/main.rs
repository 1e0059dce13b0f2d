//! The program as a user runs it.

mod harness;
mod refusals;
mod runs;

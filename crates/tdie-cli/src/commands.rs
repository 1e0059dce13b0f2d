//! The subcommands.

pub mod check;
pub mod evaluate;
pub mod example;
pub mod hrtf;
pub mod run;

//! The files of tdie: scenes in, results and reports out, and saved state.
#![doc = include_str!("../README.md")]

mod angles;
mod array;
mod error;
mod folder;
mod formula;
#[doc(hidden)]
pub mod fuzzing;
mod hrtf;
mod input;
mod job;
mod levels;
mod materials;
mod mends;
mod monitor;
mod outcome;
mod outlook;
mod output;
#[doc(hidden)]
pub mod plot;
mod report;
mod scene;
mod state;
mod team;
mod units;
mod walls;
mod writing;

#[doc(hidden)]
pub use array::Array;
pub use error::{Contents, Error};
pub use folder::Existing;
pub use hrtf::{Ear, Head, HeadOptions, LengthUnit, Side, SolvedHead};
pub use job::Job;
pub use monitor::{Event, Monitor, RunStart};
pub use outcome::{Outcome, Status};
pub use outlook::Outlook;
pub use report::write_model_page;
pub use scene::{Scene, schema};

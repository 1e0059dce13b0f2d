//! From a scene to a folder of results.

mod stages;
mod write;

pub use stages::Job;

//! The files of numbers that a job writes.

pub mod fields;
mod npy;
mod results;
pub mod sound;
mod summary;
pub mod tables;
mod vtk;

pub use results::Results;
pub use summary::Summary;

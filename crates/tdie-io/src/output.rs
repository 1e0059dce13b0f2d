//! The files of numbers that a job writes.

mod backscatter;
pub mod fields;
pub mod netcdf;
mod npy;
mod results;
pub mod sound;
pub mod spectra;
mod summary;
pub mod tables;
mod verdict;
mod vtk;

pub use backscatter::Backscatter;
pub use results::Results;
pub use summary::Summary;
pub use verdict::{Trust, Verdict};

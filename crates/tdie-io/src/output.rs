//! The files of numbers that a job writes.
//!
//! | what is written | by | in the format of |
//! |---|---|---|
//! | signals, transfer functions and decays | `tables`, `backscatter` | `csv` |
//! | levels, bands, radiation, polars and modes | `figures`, `figure_tables` | `csv`, FRD |
//! | the same, for Python | `arrays` | memory |
//! | a sweep's sum | `sum` | `csv` |
//! | the names of receivers and sources | `indexes` | `csv` |
//! | sound | `sound` | `wav` |
//! | slices, boxes and walls | `fields` in time, `spectra` by frequency | `npy`, `vtk` |
//! | the run itself | `summary` | JSON |
//! | head-related transfer functions | `crate::hrtf` | `netcdf` |
//!
//! All of them are made from [`Results`].

pub mod arrays;
mod backscatter;
mod csv;
mod field_folder;
pub mod fields;
pub mod figure_tables;
mod figures;
pub mod indexes;
pub mod netcdf;
mod npy;
mod results;
pub mod sound;
pub mod spectra;
pub mod sum;
mod summary;
pub mod tables;
mod verdict;
mod vtk;
mod wav;

pub use backscatter::Backscatter;
pub use figures::{Figures, orbit_name};
pub use results::Results;
pub use summary::Summary;
pub use verdict::{Trust, Verdict};

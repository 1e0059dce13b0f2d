//! The figures that people hand in: levels, bands, power, impedances and polars, with their errors.
//!
//! All are made from the [`sum`] of one or more solutions, at the frequencies that each needs.

mod levels;
mod polars;
mod radiation;
mod spinorama;
mod sum;
mod uncertain;

pub use levels::Levels;
pub use polars::PolarResponse;
pub use radiation::{Impedance, Radiation};
pub use spinorama::Spinorama;
pub use sum::Quantities;
pub use uncertain::Uncertain;

//! Tables of points, samples or admittances, as spreadsheets and loggers of any language save them.
//!
//! A column is used only if its meaning is certain: from the scene, from a header, or because the
//! table has just the columns that are wanted and nothing says otherwise.

mod admittances;
mod cells;
mod error;
mod heading;
mod layout;
mod points;
mod reader;
mod samples;
#[cfg(test)]
mod tests;

pub use admittances::{Admittances, read_admittances};
pub use error::Error;
pub use points::{Points, read_points};
pub use reader::Reading;
pub use samples::{Samples, read_samples};

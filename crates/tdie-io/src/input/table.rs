//! Tables of points, samples, motions or materials, as spreadsheets and loggers of any language
//! save them.
//!
//! A column is used only if its meaning is certain: from the scene, from a header, or because the
//! table has just the columns that are wanted and nothing says otherwise.
//!
//! The [opening] of a table shows its delimiter and where its data begin. The lines before that are
//! searched for a [header], and what is [wanted] picks the columns. That is the table's [layout],
//! by which the [reader] then takes every row.

mod account;
mod cells;
mod error;
mod header;
mod heading;
mod layout;
mod material;
mod motion;
mod opening;
mod points;
mod quotes;
mod reader;
mod samples;
mod summary;
#[cfg(test)]
mod tests;
mod vocabulary;
mod wanted;

pub use error::Error;
pub use material::{MaterialTable, MaterialValues, read_material};
pub use motion::{Amplitudes, Motion, read_motion};
pub use points::{Points, read_points};
pub use reader::Reading;
pub use samples::{Samples, read_samples};

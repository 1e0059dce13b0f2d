//! The files that a run writes.

mod folder;
mod summary;
mod tables;

pub use folder::Folder;
pub use summary::{Seconds, Status, Summary};
pub use tables::write_tables;

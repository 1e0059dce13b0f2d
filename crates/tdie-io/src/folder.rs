//! The folder of results: claiming it, and writing files that are whole or absent.

mod claim;
mod draft;
mod lock;
mod names;
mod sync;

pub use claim::{Existing, Folder};
pub use draft::{Draft, create_folder};
pub use names::{CHECKPOINT, POLARS, STATE, source_name, source_path};
pub use sync::{sync_entry, sync_file};

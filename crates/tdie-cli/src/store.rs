//! The densities of a scene's runs on disk, from which a run resumes and fields are evaluated.
//!
//! Each run appends its steps to a log. The checkpoint, which is replaced atomically, says how much
//! of each log is safely on disk. Whatever follows that is ignored, so a kill at any moment is safe.

mod checkpoint;
mod keeper;
mod log;
mod saved;

use std::path::{Path, PathBuf};

use crate::failure::Failure;
pub use checkpoint::Checkpoint;
pub use keeper::Keeper;
pub use log::Densities;
pub use saved::Saved;

/// The folder of the state, inside that of the results.
pub const STATE: &str = "state";

fn log_path(results: &Path, run: usize) -> PathBuf {
    results.join(STATE).join(format!("run-{run}.density"))
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Refused(format!(
        "{} is damaged: {cause}. Solve again, with --overwrite",
        path.display()
    ))
}

fn too_new(path: &Path, version: u32) -> Failure {
    Failure::Refused(format!(
        "{} has version {version} of its format: use a newer tdie",
        path.display()
    ))
}

/// Whether `bytes` are a checkpoint or the start of a log.
pub fn parses(bytes: &[u8]) -> bool {
    Checkpoint::parse(Path::new(""), bytes).is_ok()
        || log::Header::read(Path::new(""), &mut &*bytes).is_ok()
}

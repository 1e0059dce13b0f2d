//! The ways in which a command fails, and their exit statuses.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("cannot write {}: {cause}. {}", path.display(), write_cure(cause))]
    Write { path: PathBuf, cause: io::Error },
    #[error("{0}")]
    System(String),
    #[error("the run was interrupted, and has written a checkpoint: continue it with --resume")]
    Interrupted { signal: u8 },
    #[error("{0}")]
    Refused(String),
    /// The run's output exists, but is not to be trusted as asked.
    #[error("{0}")]
    Inaccurate(String),
}

fn write_cure(cause: &io::Error) -> &'static str {
    match cause.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "The disk is full: free some space, and continue with --resume"
        }
        _ => "Choose an --out folder that you can write to",
    }
}

impl Failure {
    pub fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Write { path: path.to_owned(), cause }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::Write { .. } | Self::System(_) => 1,
            Self::Interrupted { signal } => 128 + signal,
            Self::Refused(_) => 2,
            Self::Inaccurate(_) => 3,
        })
    }
}

//! The ways in which a command fails, and their exit statuses.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use tdie::io::{Contents, Error};

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}{cure}", cure = cure(.0))]
    Job(#[from] Error),
    #[error("cannot write {}: {cause}. Choose an --out folder that you can write to", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("{0}")]
    System(String),
    #[error("the run was interrupted, and has written a checkpoint: continue it with --resume")]
    Interrupted { signal: u8 },
    #[error("{0}")]
    Refused(String),
}

/// The cures that name a flag or a command, which the library does not know.
fn cure(error: &Error) -> &'static str {
    match error {
        Error::Unreadable { .. } => ". See `tdie example` for one to start from",
        Error::Write { cause, .. } => match cause.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                ". The disk is full: free some space, and continue with --resume"
            }
            _ => ". Choose an --out folder that you can write to",
        },
        Error::Occupied { contents: Contents::Run, .. } => {
            ": choose another --out, or add --resume to continue it or --overwrite to replace it"
        }
        Error::Occupied { .. } => ": choose another --out, or add --overwrite",
        Error::Damaged { .. } => ". Solve again, with --overwrite",
        Error::Unfinished { .. } => ": finish it with `tdie run --resume`",
        _ => "",
    }
}

impl Failure {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Write { .. }
            | Self::System(_)
            | Self::Job(Error::Write { .. } | Error::DifferentGrids) => 1,
            Self::Interrupted { signal } => 128 + signal,
            Self::Job(Error::Inaccurate { .. } | Error::Grew { .. }) => 3,
            Self::Refused(_) | Self::Job(_) => 2,
        }
    }
}

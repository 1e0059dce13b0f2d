//! The error of every call that reads a scene or works in a folder of results.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use crate::outcome::Outcome;

/// Why a scene was not read, or a job not done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is explained by its variant's message")]
pub enum Error {
    /// The scene, or a file that it names, cannot be used. The `excerpt` shows where.
    #[error("{message}{excerpt}")]
    #[non_exhaustive]
    Scene {
        message: String,
        /// The line of the scene file, counted from 1.
        line: Option<usize>,
        excerpt: String,
        /// The solver's own refusal, if it was the solver that refused.
        refusal: Option<Box<tdie_solver::Error>>,
    },
    /// A head, its ears or the options for its transfer functions cannot be used.
    #[error("{cause}")]
    #[non_exhaustive]
    Head { cause: String },
    /// The scene file cannot be read.
    #[error("cannot read the scene {}: {cause}", path.display())]
    #[non_exhaustive]
    Unreadable { path: PathBuf, cause: io::Error },
    /// A file cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write { path: PathBuf, cause: io::Error },
    /// Another job is using the folder.
    #[error(
        "another run is writing to {}: wait for it, or choose another folder",
        folder.display()
    )]
    #[non_exhaustive]
    Locked { folder: PathBuf },
    /// The folder holds an earlier job, and [`Existing`](crate::Existing) says to keep it.
    #[error("{} already holds {contents}", folder.display())]
    #[non_exhaustive]
    Occupied { folder: PathBuf, contents: Contents },
    /// A stored file fails its checks.
    #[error("{} is damaged: {cause}", path.display())]
    #[non_exhaustive]
    Damaged { path: PathBuf, cause: String },
    /// A stored file is from a later release.
    #[error("{} has version {version} of its format: use a newer tdie", path.display())]
    #[non_exhaustive]
    TooNew { path: PathBuf, version: u32 },
    /// A page was to be written over a file that is no such page.
    #[error("{} exists, and is not a page of an earlier check: choose another name", path.display())]
    #[non_exhaustive]
    OtherFile { path: PathBuf },
    /// The checkpoint is of another scene.
    #[error(
        "{} belongs to another scene, which differs in its {part}: only `end`, `effort` and \
         [output] may change. To evaluate, so may the signal, and the gain and the delay of a \
         source that was solved by itself. Restore the scene, or solve again into another folder",
        path.display()
    )]
    #[non_exhaustive]
    OtherScene { path: PathBuf, part: String },
    /// The checkpoint's runs marched the sources' own signal, and the scene drives them otherwise.
    #[error(
        "the run of {} marched its own signal, and so serves no other signal, gain or delay: \
         solve with convolve = true in [solver], and evaluate that run",
        path.display()
    )]
    #[non_exhaustive]
    OwnSignal { path: PathBuf },
    /// A scene that was built in code cannot be matched with a checkpoint.
    #[error(
        "only a scene file can be matched with {}: solve again, or keep the density in memory",
        path.display()
    )]
    #[non_exhaustive]
    NoIdentity { path: PathBuf },
    /// There is nothing to evaluate.
    #[error("{} holds no saved density: give the folder of a run that kept one", folder.display())]
    #[non_exhaustive]
    NoDensity { folder: PathBuf },
    /// The run to evaluate has not ended.
    #[error("{} holds an unfinished run", folder.display())]
    #[non_exhaustive]
    Unfinished { folder: PathBuf },
    /// An evaluation was to be written over the run that it reads.
    #[error("{} would lose its results: write to another folder", folder.display())]
    #[non_exhaustive]
    SameFolder { folder: PathBuf },
    /// The members of a team disagree.
    #[error("the ranks chose different grids: run one build of tdie on machines of one kind")]
    DifferentGrids,
    /// The [monitor](crate::Monitor::should_stop) stopped the run.
    #[error("the run was interrupted, and has written a checkpoint")]
    Stopped,
    /// The solution of one source of a sweep grew, so that the sweep has no outputs.
    #[error("{cause}")]
    #[non_exhaustive]
    Grew { cause: String },
    /// The outputs are written, but the solution grew or missed its tolerance.
    #[error("{cause}.\nThe output is kept, and the report is {}", outcome.report.display())]
    #[non_exhaustive]
    Inaccurate { cause: String, outcome: Box<Outcome> },
}

/// What an [occupied](Error::Occupied) folder holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contents {
    /// A run that can be resumed.
    Run,
    /// Results alone.
    Results,
}

impl fmt::Display for Contents {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Run => "a run",
            Self::Results => "a result, without a checkpoint",
        })
    }
}

impl Error {
    /// The conversion of a failure to write `path`, for `map_err`.
    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Write { path: path.to_owned(), cause }
    }

    /// The error for a stored file that fails a check.
    pub(crate) fn damaged(path: &Path, cause: impl fmt::Display) -> Self {
        Self::Damaged { path: path.to_owned(), cause: cause.to_string() }
    }
}

impl Outcome {
    /// An outcome with a `fault` comes only inside an error, so that no caller overlooks it.
    pub(crate) fn unless(self, fault: Option<String>) -> Result<Self, Error> {
        match fault {
            Some(cause) => Err(Error::Inaccurate { cause, outcome: Box::new(self) }),
            None => Ok(self),
        }
    }
}

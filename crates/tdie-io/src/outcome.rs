//! What a job gives back.

use std::path::PathBuf;

use serde::Serialize;
use tdie_solver::Solution;

/// How a job ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The scene was solved.
    Done,
    /// The outputs were computed from a saved density.
    Evaluated,
    /// The solution grew, so its later part is wrong.
    Unstable,
    /// The tolerance was not met, or could not be shown to be.
    ToleranceMissed,
}

/// A solution whose outputs have been written.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The signals.
    pub solution: Solution,
    /// How the job ended.
    pub status: Status,
    /// Every warning, as the report shows it.
    pub warnings: Vec<String>,
    /// The path of `report.html`.
    pub report: PathBuf,
    /// If each source was solved by itself, their outcomes. The signals above are then those of the first.
    pub sources: Vec<Outcome>,
}

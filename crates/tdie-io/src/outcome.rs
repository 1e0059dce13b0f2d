//! What a job gives back.

use std::path::PathBuf;

use serde::Serialize;
use tdie_solver::Solution;

use crate::array::Array;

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
    /// The job was stopped, and the outputs are those of the best run that had ended.
    Interrupted,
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
    /// The outcome of each source, if each was solved by itself. The `solution` is then that of the
    /// first.
    pub sources: Vec<Outcome>,
    /// The levels and their like, for the Python package. Those of a sweep are of its sum.
    #[doc(hidden)]
    pub arrays: Vec<Array>,
    /// The names of the probes, for the Python package.
    #[doc(hidden)]
    pub probe_names: Vec<String>,
    /// The name of the source of a sweep that this is the outcome of.
    pub name: Option<String>,
}

/// A solution whose outputs are yet to be written. Even one that is wrong has outputs.
pub struct Solved {
    pub solution: Solution,
    pub status: Status,
    /// What is wrong with the solution, if it grew or missed its tolerance.
    pub fault: Option<String>,
}

impl Solved {
    /// The best `solution` that a job had when it was stopped.
    pub fn interrupted(solution: Solution) -> Self {
        Self { solution, status: Status::Interrupted, fault: None }
    }

    /// Takes the solution out of the solver's `result`, also where that is an error.
    pub fn of(result: Result<Solution, tdie_solver::Error>) -> Result<Self, tdie_solver::Error> {
        let fault = result.as_ref().err().map(ToString::to_string);
        let (solution, status) = match result {
            Ok(solution) => (solution, Status::Done),
            Err(tdie_solver::Error::Unstable { partial, .. }) => (*partial, Status::Unstable),
            Err(tdie_solver::Error::Inaccurate { best, .. }) => (*best, Status::ToleranceMissed),
            Err(error) => return Err(error),
        };
        Ok(Self { solution, status, fault })
    }
}

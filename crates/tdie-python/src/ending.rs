//! What a job leaves: its signals, its failure, or both.

use pyo3::prelude::*;
use tdie::io::{Error, Outcome, Outlook, Status};

use crate::signals::{Figures, Signals};

/// The kind of a failure, by which the package chooses its exception.
#[pyclass(frozen, eq)]
#[derive(Clone, Copy, PartialEq)]
pub enum FaultKind {
    /// The scene, or a file that it names, cannot be used.
    Scene,
    /// The folder of results is taken, cannot be written, or has a checkpoint that does not fit.
    Folder,
    /// The tolerance was not met.
    Tolerance,
    /// The solution grew.
    Unstable,
    /// The job was told to stop.
    Stopped,
}

/// Why a job failed.
#[pyclass(frozen, get_all)]
#[derive(Clone)]
pub struct Failure {
    kind: FaultKind,
    /// The whole message, as the program would print it.
    message: String,
    /// The message without an excerpt of the scene's text, or the path of a report.
    brief: String,
}

/// What a job leaves. One that missed its tolerance leaves both signals and a failure.
#[pyclass(frozen, get_all)]
#[derive(Default)]
pub struct Ending {
    /// The JSON that `tdie check --json` would print, if the job was a check.
    outlook: Option<String>,
    /// The signals, unless each source was solved by itself.
    signals: Option<Signals>,
    /// The signals of each source, if each was solved by itself.
    sources: Vec<Signals>,
    /// The figures of the sum of those sources.
    sum: Figures,
    failure: Option<Failure>,
}

impl Ending {
    pub fn checked(outlook: &Outlook) -> Self {
        Self { outlook: Some(outlook.to_json()), ..Self::default() }
    }

    pub fn solved(outcome: &Outcome) -> Self {
        if outcome.sources.is_empty() {
            Self { signals: Some(Signals::of(outcome)), ..Self::default() }
        } else {
            let sources = outcome.sources.iter().map(Signals::of).collect();
            Self { sources, sum: Figures::of(outcome), ..Self::default() }
        }
    }

    pub fn failed(error: &Error) -> Self {
        let kept = match error {
            Error::Inaccurate { outcome, .. } => Self::solved(outcome),
            _ => Self::default(),
        };
        Self { failure: Some(Failure::of(error)), ..kept }
    }
}

impl Failure {
    fn of(error: &Error) -> Self {
        let kind = match error {
            Error::Scene { .. } | Error::Unreadable { .. } => FaultKind::Scene,
            Error::Inaccurate { outcome, .. } if outcome.status != Status::Unstable => {
                FaultKind::Tolerance
            }
            Error::Inaccurate { .. } | Error::Grew { .. } => FaultKind::Unstable,
            Error::Stopped => FaultKind::Stopped,
            _ => FaultKind::Folder,
        };
        let brief = match error {
            Error::Scene { message, .. } => message.clone(),
            Error::Inaccurate { cause, .. } => cause.clone(),
            _ => error.to_string(),
        };
        Self { kind, message: error.to_string(), brief }
    }
}

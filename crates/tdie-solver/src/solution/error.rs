//! The error of every public call that solves or evaluates.

use super::signals::Solution;
use crate::faults::{Fault, Refusal, Subject, rounded};

/// Why a problem was not solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A part of the problem cannot be used.
    #[error("{subject}: {fault}")]
    #[non_exhaustive]
    Refused {
        /// The part of the problem that is at fault.
        subject: Subject,
        /// What is wrong with that part.
        fault: Fault,
    },
    /// The solution grew exponentially, and the run was stopped.
    #[error("the solution grew without bound by t = {}. {cure}", rounded(*time, 4))]
    #[non_exhaustive]
    Unstable {
        /// When the growth was recognised.
        time: f64,
        /// The distance that sound travels in a step, over the spacing of the nodes (c Δt/h).
        steps_per_spacing: f64,
        /// What to change.
        cure: String,
        /// The output so far. Its later part is wrong.
        partial: Box<Solution>,
    },
    /// The tolerance was not met, or could not be shown to be.
    #[error("the tolerance of {tolerance:.1e} is out of reach, and {}: {limit}", reached(best))]
    #[non_exhaustive]
    Inaccurate {
        /// The tolerance asked for.
        tolerance: f64,
        /// What stood in the way.
        limit: Limit,
        /// The best result, with its estimate of the error.
        best: Box<Solution>,
    },
    /// The observer stopped the run.
    #[error("the run was stopped before its end")]
    #[non_exhaustive]
    Stopped {
        /// The output so far.
        partial: Box<Solution>,
        /// The best result of the runs that had ended, for each source of a sweep or for the sum of
        /// all. This is empty unless the first run had ended for all of them.
        finished: Vec<Solution>,
    },
}

impl Error {
    /// The error of a run that was stopped with this output, and that no other had come before.
    pub(crate) fn stopped(partial: Solution) -> Self {
        Self::Stopped { partial: Box::new(partial), finished: Vec::new() }
    }

    /// The output that there is, if the error came during or after a run.
    pub fn solution(&self) -> Option<&Solution> {
        match self {
            Self::Refused { .. } => None,
            Self::Unstable { partial: solution, .. }
            | Self::Stopped { partial: solution, .. }
            | Self::Inaccurate { best: solution, .. } => Some(solution),
        }
    }

    /// The output so far, if a run ended early.
    pub(crate) fn solution_mut(&mut self) -> Option<&mut Solution> {
        match self {
            Self::Unstable { partial, .. } | Self::Stopped { partial, .. } => Some(partial),
            Self::Refused { .. } | Self::Inaccurate { .. } => None,
        }
    }
}

impl From<Refusal> for Error {
    fn from(Refusal { subject, fault }: Refusal) -> Self {
        Self::Refused { subject, fault }
    }
}

/// What keeps a tolerance out of reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The error falls slowly, as it does at edges.
    #[error(
        "the error has stopped falling, as it may at edges and corners. Round them, or ask for less"
    )]
    Edges,
    /// A finer run does not fit.
    #[error("a finer run does not fit in memory. Ask for less, or lower the signal's frequencies")]
    Memory,
    /// A finer run would take too long.
    #[error("a finer run would take too long. Ask for less, or allow more effort")]
    Effort,
    /// The step or the panels were given.
    #[error("the step or the panels that are given hold it back. Leave them to the solver")]
    Given,
    /// The body rings for longer than a run may last.
    #[error("the body rings for too long. Ask for less, allow more effort, or add absorption")]
    Ringing,
    /// A signal begins with a jump or a kink.
    #[error(
        "a signal starts abruptly, which no grid resolves. Fade it in: multiply a formula by \
         1 - exp(-(t/T)^4), with T a few periods, or give samples a band_limit"
    )]
    Abrupt,
}

/// The part of a message that tells how accurate the `best` result is.
fn reached(best: &Solution) -> String {
    match best.error_estimate() {
        Some(estimate) => format!("the error reached is about {estimate:.1e}"),
        None => "the error is unknown".to_owned(),
    }
}

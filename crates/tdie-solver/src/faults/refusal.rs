//! A fault together with the part of the problem that has it.

use super::fault::{Counted, Fault, positive, within};
use super::subject::Subject;

/// The error of every stage before a run. Callers see it as [`Error::Refused`](crate::Error::Refused).
#[derive(Debug)]
pub(crate) struct Refusal {
    pub subject: Subject,
    pub fault: Fault,
}

impl Refusal {
    pub fn from_assembly(error: assembly::Error) -> Self {
        match error {
            assembly::Error::Step(_) => Subject::Step,
            assembly::Error::Degree(_) => Subject::SplineDegree,
            _ => Subject::Scheme,
        }
        .refuse(error)
    }

    /// Whether a coarser grid might be accepted.
    pub fn is_about_size(&self) -> bool {
        matches!(self.fault, Fault::Memory { .. } | Fault::Limit { things: Counted::Nodes, .. })
    }
}

impl Subject {
    pub(crate) fn refuse(self, fault: impl Into<Fault>) -> Refusal {
        Refusal { subject: self, fault: fault.into() }
    }

    pub(crate) fn within(
        self,
        things: Counted,
        count: f64,
        limit: f64,
        cure: &'static str,
    ) -> Result<(), Refusal> {
        within(things, count, limit, cure).map_err(|fault| self.refuse(fault))
    }

    pub(crate) fn positive(self, value: f64) -> Result<f64, Refusal> {
        positive("value", value).map_err(|fault| self.refuse(fault))
    }
}

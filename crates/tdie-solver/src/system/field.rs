//! The operators that give the potentials of the walls at points and in directions.

use assembly::FieldOperator;

use super::receivers::{Hearing, Receivers};
use super::terms::{Targets, Term};
use crate::faults::Refusal;
use crate::formulation::Channel;

/// Some terms of the field, at fixed receivers.
#[derive(Debug)]
pub(crate) struct FieldOperators(Vec<HeardTerm>);

/// One term, at the receivers that hear its domain.
#[derive(Debug)]
pub(crate) struct HeardTerm {
    /// The channel whose history it reads.
    pub channel: Channel,
    /// For each target of the operator, the index of its signal.
    pub signals: Vec<usize>,
    pub operator: FieldOperator,
}

impl FieldOperators {
    /// The operators of those of the `terms` that any of the `receivers` hear.
    pub fn new(terms: &[Term], kind: Targets, receivers: &Receivers) -> Result<Self, Refusal> {
        let mut operators = Vec::new();

        for (term, Hearing { signals, targets }) in heard(terms, receivers) {
            let operator = term.layers(kind)?.field(targets).map_err(Refusal::from_assembly)?;
            operators.push(HeardTerm { channel: term.channel, signals: signals.clone(), operator });
        }

        Ok(Self(operators))
    }

    /// The memory that [`FieldOperators::new`] would take.
    pub fn bytes(terms: &[Term], kind: Targets, receivers: &Receivers) -> Result<f64, Refusal> {
        let mut bytes = 0.0;
        for (term, Hearing { targets, .. }) in heard(terms, receivers) {
            bytes += term.layers(kind)?.field_cost(targets).map_err(Refusal::from_assembly)?.bytes;
        }
        Ok(bytes)
    }

    pub fn iter(&self) -> impl Iterator<Item = &HeardTerm> {
        self.0.iter()
    }
}

/// The `terms` that the `receivers` hear, each with where they do.
pub(super) fn heard<'t, 'a>(
    terms: &'t [Term<'a>],
    receivers: &'t Receivers,
) -> impl Iterator<Item = (&'t Term<'a>, &'t Hearing)> {
    terms.iter().filter_map(|term| Some((term, receivers.hearings.get(&term.domain)?)))
}

//! The scattered field at the receivers, from the walls' histories as they come in.

use assembly::{FieldOperator, FieldSums};
use marching::History;

use crate::faults::Refusal;
use crate::system::{Excitation, FieldOperators, HeardTerm, InnerPoint, KnownHistories, Receivers};

/// Sums the terms of one run's field at its receivers, step after step.
pub(crate) struct Recorder<'a> {
    excitation: &'a Excitation<'a>,
    receivers: &'a Receivers,
    /// Each term, with its sums.
    sums: Vec<(&'a HeardTerm, FieldSums<'a>)>,
    /// The histories that the terms read, besides those of the unknowns.
    pub known: KnownHistories<'a>,
    /// The steps of any history that the terms read, if they see every step in turn.
    pub window: usize,
    /// The steps that have been emitted.
    steps: usize,
}

impl<'a> Recorder<'a> {
    /// A recorder for the `operators` of all terms: those of the walls, and those of the data.
    ///
    /// The known histories hold `least_depth` steps, if that is more than the terms read.
    pub fn new(
        excitation: &'a Excitation<'a>,
        receivers: &'a Receivers,
        operators: [&'a FieldOperators; 2],
        least_depth: usize,
    ) -> Self {
        let operators = || operators.into_iter().flat_map(FieldOperators::iter);
        let of_operators = operators().map(|term| term.operator.window());

        // The ports read each step of a block as it is emitted.
        let window = of_operators.fold(FieldOperator::BLOCK, usize::max);

        Self {
            excitation,
            receivers,
            sums: operators().map(|term| (term, term.operator.start())).collect(),
            known: KnownHistories::new(excitation, window.max(least_depth)),
            window,
            steps: 0,
        }
    }

    /// Takes in the steps that the `unknowns` have gained, and emits them once they fill a block.
    pub fn follow(
        &mut self,
        unknowns: &History,
        emit: &mut dyn FnMut(&[f64]),
    ) -> Result<(), Refusal> {
        if unknowns.steps() >= self.steps + FieldOperator::BLOCK {
            self.catch_up(unknowns, emit)
        } else {
            self.known.follow(unknowns)
        }
    }

    /// Emits the scattered field at each step that has not been emitted, up to the last known.
    pub fn catch_up(
        &mut self,
        unknowns: &History,
        emit: &mut dyn FnMut(&[f64]),
    ) -> Result<(), Refusal> {
        self.known.follow(unknowns)?;

        for step in self.steps..unknowns.steps() {
            let mut field = self.field_at_targets(step, unknowns);
            emit(self.corrected(&mut field, step));
        }

        self.steps = unknowns.steps();
        Ok(())
    }

    fn field_at_targets(&mut self, step: usize, unknowns: &History) -> Vec<f64> {
        let mut field = vec![0.0; self.receivers.signals()];

        for (term, sums) in &mut self.sums {
            let mut values = vec![0.0; term.signals.len()];
            sums.at(step, self.known.of(term.channel, unknowns), &mut values);
            for (&signal, value) in term.signals.iter().zip(values) {
                field[signal] += value;
            }
        }

        let Receivers { wall_ports, time_shifts, .. } = self.receivers;
        if let Some(density) = unknowns.get(step as isize) {
            let ports = time_shifts.len() - wall_ports.areas.len()..time_shifts.len();
            wall_ports.add_signals(density, &mut field[ports]);
        }

        field
    }

    /// The receivers' part of the `field` at all targets, with the probes at a wall corrected.
    fn corrected<'f>(&self, field: &'f mut [f64], step: usize) -> &'f [f64] {
        let time = self.excitation.schedule.time(step);
        let (at_receivers, at_walls) = field.split_at_mut(self.receivers.time_shifts.len());

        for (correction, &mut scattered) in self.receivers.corrections.iter().zip(at_walls) {
            at_receivers[correction.probe] += correction.value(self.excitation, time, scattered);
        }

        // Any other domain has a field of its own. What is scattered is that less the incident one.
        let Excitation { discrete, sources, .. } = self.excitation;
        for &InnerPoint { signal, position, domain } in &self.receivers.inner_points {
            let direct = sources.direct_at(position, time, discrete.domain(domain));
            at_receivers[signal] += direct - sources.incident_at(position, time);
        }

        at_receivers
    }
}

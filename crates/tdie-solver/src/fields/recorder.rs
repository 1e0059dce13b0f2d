//! The field at the receivers, from the density as it comes in.

use assembly::{FieldOperator, FieldSums};
use marching::History;
use surface::Point;

use super::sampler::Sampler;
use crate::checks::CheckedSources;
use crate::faults::Refusal;
use crate::resolution::{DiscreteProblem, Schedule};
use crate::solution::Sample;
use crate::system::{Flux, FluxSupport, Receivers};

pub(crate) struct Recorder<'a> {
    discrete: &'a DiscreteProblem,
    probes: &'a [Point],
    sources: &'a CheckedSources,
    sums: FieldSums<'a>,
    flux: Option<Flux<'a>>,
    sampler: Sampler<'a>,
    targets: usize,
    steps: usize,
}

impl<'a> Recorder<'a> {
    /// `flux` is the operator from the driven patches to the receivers.
    pub fn new(
        discrete: &'a DiscreteProblem,
        sources: &'a CheckedSources,
        schedule: Schedule,
        receivers: &'a Receivers,
        operator: &'a FieldOperator,
        flux: Option<&'a (FluxSupport, FieldOperator)>,
    ) -> Self {
        Self {
            discrete,
            probes: &receivers.probes,
            sources,
            sums: operator.start(),
            targets: operator.targets(),
            flux: flux.map(|(support, operator)| {
                Flux::new(discrete, sources, schedule, support, operator)
            }),
            sampler: Sampler::new(schedule, &receivers.time_shifts),
            steps: 0,
        }
    }

    /// Evaluates the steps in `history` once they fill a block.
    pub fn follow(
        &mut self,
        history: &History,
        emit: &mut dyn FnMut(&Sample),
    ) -> Result<(), Refusal> {
        if history.steps() >= self.steps + FieldOperator::BLOCK {
            self.catch_up(history, emit)
        } else {
            Ok(())
        }
    }

    pub fn catch_up(
        &mut self,
        history: &History,
        emit: &mut dyn FnMut(&Sample),
    ) -> Result<(), Refusal> {
        let (problem, sources) = (self.discrete.problem(), &self.sources.list);
        for step in self.steps..history.steps() {
            let mut values = vec![0.0; self.targets];
            self.sums.at(step, history, &mut values);
            if let Some(flux) = &mut self.flux {
                values.iter_mut().zip(flux.at(step)?).for_each(|(value, flux)| *value -= flux);
            }
            self.sampler.push(values, &mut |time, row| {
                let (scattered, far) = row.split_at(self.probes.len());
                let incident = |probe| {
                    sources
                        .iter()
                        .map(|s| s.incident_at(probe, time, problem.sound_speed))
                        .sum::<f64>()
                };
                let total: Vec<f64> = self
                    .probes
                    .iter()
                    .zip(scattered)
                    .map(|(&probe, value)| value + incident(probe))
                    .collect();
                emit(&Sample { time, scattered, total: &total, far });
            });
        }
        self.steps = history.steps();
        Ok(())
    }
}

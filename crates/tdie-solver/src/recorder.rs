//! The field at the receivers, from the density as it comes in.

use assembly::{FieldOperator, FieldSums};
use marching::History;

use crate::drive::Drive;
use crate::flux::{Driven, Flux};
use crate::layout::Layout;
use crate::receivers::Receivers;
use crate::sampler::Sampler;
use crate::schedule::Schedule;
use crate::{Error, Point};

/// The field at one time.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sample<'a> {
    /// The time.
    pub time: f64,
    /// The scattered field at each probe.
    pub scattered: &'a [f64],
    /// The incident plus the scattered field at each probe.
    pub total: &'a [f64],
    /// The far field in each direction.
    pub far: &'a [f64],
}

pub(crate) struct Recorder<'a> {
    layout: &'a Layout,
    probes: &'a [Point],
    drive: &'a Drive,
    sums: FieldSums<'a>,
    flux: Option<Flux<'a>>,
    sampler: Sampler<'a>,
    targets: usize,
    steps: usize,
}

impl<'a> Recorder<'a> {
    /// `flux` is the operator from the driven patches to the receivers.
    pub fn new(
        layout: &'a Layout,
        drive: &'a Drive,
        schedule: Schedule,
        receivers: &'a Receivers,
        operator: &'a FieldOperator,
        flux: Option<&'a (Driven, FieldOperator)>,
    ) -> Self {
        Self {
            layout,
            probes: &receivers.probes,
            drive,
            sums: operator.start(),
            targets: operator.targets(),
            flux: flux
                .map(|(driven, operator)| Flux::new(layout, drive, schedule, driven, operator)),
            sampler: Sampler::new(schedule, &receivers.lateness),
            steps: 0,
        }
    }

    /// Evaluates the steps in `history` once they fill a block.
    pub fn follow(
        &mut self,
        history: &History,
        emit: &mut dyn FnMut(&Sample),
    ) -> Result<(), Error> {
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
    ) -> Result<(), Error> {
        let (problem, sources) = (self.layout.problem(), &self.drive.sources);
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

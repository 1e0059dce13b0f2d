//! The field on slices and on the walls, one time after another.

use std::sync::Arc;

use assembly::Alone;
use surface::Point;

use super::convolution::Convolution;
use super::evaluator::{Densities, Evaluator, Steps};
use super::sampler::Sampler;
use super::signals::total_field;
use super::sums::WeightedSums;
use super::wall_mesh::WallMesh;
use crate::discrete::{Rows, Schedule, check_memory};
use crate::faults::Refusal;
use crate::solution::{Error, Sample};

/// The values on a [`WallMesh`] at one time.
#[derive(Debug)]
#[non_exhaustive]
pub struct WallSample<'a> {
    /// The time.
    pub time: f64,
    /// The total pressure at each point, or on a hard sheet the pressure in front less that behind.
    pub pressure: &'a [f64],
    /// The density at each point. On a solid wall that is not soft, it is the pressure.
    pub density: &'a [f64],
}

impl Evaluator {
    /// The field at any `points`, one time after another. Outside the fluid it is not a number.
    pub fn field(
        &self,
        points: &[Point],
        interval: f64,
        densities: impl IntoIterator<Item = Vec<f64>>,
        mut emit: impl FnMut(&Sample),
    ) -> Result<(), Error> {
        let sources = &self.discrete.model.sources;
        let fluid = self.in_fluid(points);
        let receivers = &fluid.receivers;

        let mut emit_frame = |time: f64, scattered: Vec<f64>| {
            let total = total_field(sources, &receivers.probes, time, &scattered);
            emit(&Sample {
                time,
                scattered: &fluid.spread(&scattered, f64::NAN),
                total: &fluid.spread(&total, f64::NAN),
                far: &[],
            });
        };

        self.lead(receivers, |steps| {
            let densities = &mut densities.into_iter();
            self.frames(&receivers.time_shifts, interval, densities, steps, &mut emit_frame)
        })
    }

    /// The values on a `mesh` of this evaluator, one time after another.
    pub fn wall(
        &self,
        mesh: &WallMesh,
        interval: f64,
        densities: impl IntoIterator<Item = Vec<f64>>,
        mut emit: impl FnMut(&WallSample),
    ) -> Result<(), Error> {
        let sources = &self.discrete.model.sources;
        let time_shifts = vec![0.0; self.resolution().nodes];
        let steps: Steps =
            &|densities, emit| self.replay_density(densities, &mut |density| emit(&density));

        let mut emit_frame = |time: f64, at_nodes: Vec<f64>| {
            let density = self.on_mesh(mesh, &at_nodes);
            let on_soft_wall = |point| sources.soft_wall_pressure(point, time);
            let pressure = self.wall_pressure(mesh, &density, on_soft_wall);
            emit(&WallSample { time, pressure: &pressure, density: &density });
        };

        self.frames(&time_shifts, interval, &mut densities.into_iter(), steps, &mut emit_frame)
    }

    /// Emits the time and the values of frames that are `interval` apart.
    ///
    /// `steps` turns the `densities` into the values at each step, which have these `time_shifts`.
    fn frames(
        &self,
        time_shifts: &[f64],
        interval: f64,
        densities: Densities,
        steps: Steps,
        emit: &mut dyn FnMut(f64, Vec<f64>),
    ) -> Result<(), Error> {
        let schedule = Schedule::own(&self.discrete, time_shifts)?;

        // If the signal itself was marched, each frame needs only the steps around it.
        let Some(pulse) = schedule.pulse() else {
            let rows = schedule.rows(time_shifts, Some(interval))?;
            let mut sampler = Sampler::new(rows, time_shifts);
            return steps(densities, &mut |values| sampler.push(values.to_vec(), emit));
        };

        // Otherwise each is a sum over the whole response, so all are held until its last step.
        self.with_response(densities, |response, signals_end, densities| {
            let end = if schedule.end.is_finite() { schedule.end } else { signals_end };
            let convolution = Convolution::new(response, pulse, end)?;
            let rows = Rows::new(schedule.step, convolution.zero, end, &[])?;
            let rows = rows.every(Some(interval))?;
            self.check_frames_fit(rows.count(), time_shifts.len() + response.record.steps)?;

            let weights = |frame: usize, shift: f64| convolution.weights(rows.time(frame) + shift);
            let mut frames = WeightedSums::new(rows.count(), time_shifts, weights);
            steps(densities, &mut |values| frames.push(values))?;

            for (frame, values) in frames.sums.into_iter().enumerate() {
                emit(rows.time(frame), values);
            }
            Ok(())
        })
    }

    /// Refuses so many `frames` if they do not fit in memory, each with its values and weights.
    fn check_frames_fit(&self, frames: usize, numbers_in_frame: usize) -> Result<(), Refusal> {
        let bytes = size_of::<f64>() as f64 * frames as f64 * numbers_in_frame as f64;

        // Only the first member of a team holds frames, and the others do not join in this check.
        let alone = self.discrete.problem().clone().team(Arc::new(Alone));
        check_memory(bytes, self.resolution().nodes as f64, &alone)
    }
}

//! Fields from a density that is already solved.

use marching::History;
use rayon::prelude::*;
use surface::Location;

use crate::flux::Driven;
use crate::forecast::check_memory;
use crate::layout::{Layout, Role};
use crate::receivers::Receivers;
use crate::recorder::Recorder;
use crate::schedule::Schedule;
use crate::{Discretisation, Error, Point, Resolution, Sample, Solution};

/// A problem on the discretisation of an earlier run.
///
/// Each method takes that run's densities, in order from its first [`Step`](crate::Step), and holds
/// only as many as sound needs to cross the scene. Samples are taken at t = 0, `interval`, … up to
/// the problem's end, or as far as the densities reach.
#[derive(Debug)]
pub struct Evaluator {
    pub(crate) layout: Layout,
}

impl Evaluator {
    /// The grid, step and couplings of the run.
    pub fn resolution(&self) -> &Resolution {
        &self.layout.resolution
    }

    /// The discretisation that it was made for.
    pub fn discretisation(&self) -> &Discretisation {
        &self.layout.discretisation
    }

    /// The signals at the problem's probes and in its far field. Without an `interval`, they are
    /// sampled at the solver's steps.
    pub fn signals(
        &self,
        interval: Option<f64>,
        densities: impl IntoIterator<Item = Vec<f64>>,
    ) -> Result<Solution, Error> {
        let mut solution = Solution::empty(&self.layout, &self.layout.setup.drive);
        let receivers = Receivers::new(&self.layout);
        self.replay(&receivers, Role::Signals, interval, densities, &mut |sample| {
            solution.push(sample)
        })?;
        Ok(solution)
    }

    /// The field at any `points`, one time after another. Inside an obstacle it is not a number.
    pub fn field(
        &self,
        points: &[Point],
        interval: f64,
        densities: impl IntoIterator<Item = Vec<f64>>,
        mut emit: impl FnMut(&Sample),
    ) -> Result<(), Error> {
        let geometry = &self.layout.setup.geometry;
        let in_fluid = |&k: &usize| {
            geometry.is_in_reach(points[k])
                && !matches!(geometry.locate(points[k]), Location::Inside(_))
        };
        let outside: Vec<usize> = (0..points.len()).into_par_iter().filter(in_fluid).collect();
        let receivers = Receivers::at(&self.layout, outside.iter().map(|&k| points[k]).collect());
        let (mut scattered, mut total) =
            (vec![f64::NAN; points.len()], vec![f64::NAN; points.len()]);
        self.replay(&receivers, Role::Picture, Some(interval), densities, &mut |sample| {
            for (from, &to) in outside.iter().enumerate() {
                (scattered[to], total[to]) = (sample.scattered[from], sample.total[from]);
            }
            emit(&Sample { time: sample.time, scattered: &scattered, total: &total, far: &[] });
        })
    }

    fn replay(
        &self,
        receivers: &Receivers,
        role: Role,
        interval: Option<f64>,
        densities: impl IntoIterator<Item = Vec<f64>>,
        emit: &mut dyn FnMut(&Sample),
    ) -> Result<(), Error> {
        let (layout, drive) = (&self.layout, &self.layout.setup.drive);
        let schedule = Schedule::own(layout, &receivers.lateness)?.sampled_every(interval)?;
        let layers = layout.layers(role)?;
        let cost = layers.field_cost(&receivers.targets).map_err(Error::from_assembly)?;
        check_memory(cost.bytes, layout.resolution.nodes as f64, layout.problem())?;
        let operator = layers.field(&receivers.targets).map_err(Error::from_assembly)?;
        let driven = Driven::with_operator(layout, drive, role, &receivers.targets)?;
        let mut recorder =
            Recorder::new(layout, drive, schedule, receivers, &operator, driven.as_ref());
        let mut history = History::after_silence(layout.resolution.nodes, operator.depth(), 1);
        for density in densities.into_iter().take(schedule.last) {
            layout.check_density(&density)?;
            history.push(&density);
            recorder.follow(&history, emit)?;
        }
        recorder.catch_up(&history, emit)
    }
}

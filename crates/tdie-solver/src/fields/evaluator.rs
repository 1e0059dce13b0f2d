//! Fields from a density that is already solved.

use marching::History;
use rayon::prelude::*;
use surface::{Location, Node, Point};

use super::recorder::Recorder;
use crate::checks::CheckedProblem;
use crate::faults::Refusal;
use crate::problem::Problem;
use crate::resolution::{
    DiscreteProblem, Discretisation, ErrorCheck, Resolution, Schedule, check_memory,
};
use crate::solution::{Error, Sample, Solution};
use crate::system::{FluxSupport, Receivers, Targets};

/// A problem on the discretisation of an earlier run.
///
/// Each method takes that run's densities, in order from its first [`Step`](crate::Step), and holds
/// only as many as sound needs to cross the scene. Samples are taken at t = 0, `interval`, … up to
/// the problem's end, or as far as the densities reach.
#[derive(Debug)]
pub struct Evaluator {
    pub(crate) discrete: DiscreteProblem,
}

impl Problem {
    /// The problem on the `discretisation` that an [observer](crate::Observer::begin) of it was shown.
    /// Its probes, far field and end may differ from those that it had then.
    pub fn evaluator(&self, discretisation: Discretisation) -> Result<Evaluator, Error> {
        let discrete = DiscreteProblem::new(&CheckedProblem::new(self)?, discretisation)?;
        // This refuses a stored step or degree that no run can have had.
        discrete.layers(Targets::Nodes)?;
        Ok(Evaluator { discrete })
    }
}

impl Evaluator {
    /// The nodes, in the order of a density's values.
    pub fn nodes(&self) -> Vec<Node> {
        self.discrete.nodes()
    }

    /// The grid, step and couplings of the run.
    pub fn resolution(&self) -> &Resolution {
        &self.discrete.resolution
    }

    /// The discretisation that it was made for.
    pub fn discretisation(&self) -> &Discretisation {
        &self.discrete.discretisation
    }

    /// The signals at the problem's probes and in its far field. Without an `interval`, they are
    /// sampled at the solver's steps.
    pub fn signals(
        &self,
        interval: Option<f64>,
        densities: impl IntoIterator<Item = Vec<f64>>,
    ) -> Result<Solution, Error> {
        let mut solution =
            Solution::empty(&self.discrete, &self.discrete.checked.sources, ErrorCheck::FinerRun);
        let receivers = Receivers::new(&self.discrete);
        self.replay(&receivers, Targets::Receivers, interval, densities, &mut |sample| {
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
        let geometry = &self.discrete.checked.geometry;
        let in_fluid = |&k: &usize| {
            geometry.is_in_reach(points[k])
                && !matches!(geometry.locate(points[k]), Location::Inside(_))
        };
        let outside: Vec<usize> = (0..points.len()).into_par_iter().filter(in_fluid).collect();
        let receivers = Receivers::at(&self.discrete, outside.iter().map(|&k| points[k]).collect());
        let (mut scattered, mut total) =
            (vec![f64::NAN; points.len()], vec![f64::NAN; points.len()]);
        self.replay(&receivers, Targets::FieldPoints, Some(interval), densities, &mut |sample| {
            for (from, &to) in outside.iter().enumerate() {
                (scattered[to], total[to]) = (sample.scattered[from], sample.total[from]);
            }
            emit(&Sample { time: sample.time, scattered: &scattered, total: &total, far: &[] });
        })
    }

    fn replay(
        &self,
        receivers: &Receivers,
        kind: Targets,
        interval: Option<f64>,
        densities: impl IntoIterator<Item = Vec<f64>>,
        emit: &mut dyn FnMut(&Sample),
    ) -> Result<(), Error> {
        let (discrete, sources) = (&self.discrete, &self.discrete.checked.sources);
        let schedule = Schedule::own(discrete, &receivers.time_shifts)?.sampled_every(interval)?;
        let layers = discrete.layers(kind)?;
        let cost = layers.field_cost(&receivers.targets).map_err(Refusal::from_assembly)?;
        check_memory(cost.bytes, discrete.resolution.nodes as f64, discrete.problem())?;
        let operator = layers.field(&receivers.targets).map_err(Refusal::from_assembly)?;
        let support = FluxSupport::with_operator(discrete, sources, kind, &receivers.targets)?;
        let mut recorder =
            Recorder::new(discrete, sources, schedule, receivers, &operator, support.as_ref());
        let mut history = History::after_silence(discrete.resolution.nodes, operator.depth(), 1);
        for density in densities.into_iter().take(schedule.last) {
            discrete.check_density(&density)?;
            history.push(&density);
            recorder.follow(&history, emit)?;
        }
        Ok(recorder.catch_up(&history, emit)?)
    }
}

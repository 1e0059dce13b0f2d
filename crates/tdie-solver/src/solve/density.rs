//! The density of a whole run, kept in memory.

use std::fmt;
use std::ops::ControlFlow;

use surface::{Node, Point};

use super::forecast::Forecast;
use super::observer::{Observer, Purpose, Step};
use crate::fields::Evaluator;
use crate::problem::Problem;
use crate::resolution::Discretisation;
use crate::solution::{Error, Sample, Solution};

/// The density at every node and step of a run. The field anywhere follows from it.
pub struct Density {
    evaluator: Evaluator,
    times: Vec<f64>,
    steps: Vec<Vec<f64>>,
}

impl Density {
    /// The nodes, with their normals and quadrature weights.
    pub fn nodes(&self) -> Vec<Node> {
        self.evaluator.nodes()
    }

    /// The time of each step.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// For each step, the value at each node. On a wall that is not soft, it is the total pressure.
    pub fn steps(&self) -> &[Vec<f64>] {
        &self.steps
    }

    /// The field at `points` at t = 0, `interval`, … Inside an obstacle it is not a number.
    pub fn field(
        &self,
        points: &[Point],
        interval: f64,
        emit: impl FnMut(&Sample),
    ) -> Result<(), Error> {
        self.evaluator.field(points, interval, self.steps.iter().cloned(), emit)
    }

    /// The evaluator that takes these [steps](Density::steps), for the values on the walls.
    pub fn evaluator(&self) -> &Evaluator {
        &self.evaluator
    }
}

impl fmt::Debug for Density {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Density").field("steps", &self.steps.len()).finish_non_exhaustive()
    }
}

struct CollectedRun {
    number: usize,
    discretisation: Discretisation,
    steps: Vec<Vec<f64>>,
}

/// Keeps the runs that may yet give the result: the latest, and the one that it checks.
#[derive(Default)]
pub(super) struct DensityCollector(Vec<CollectedRun>);

impl DensityCollector {
    pub fn into_density(self, problem: &Problem, solution: &Solution) -> Result<Density, Error> {
        let run = self.0.into_iter().find(|run| run.number == solution.run());
        let run = run.expect("a result is from one of the last two runs");
        Ok(Density {
            evaluator: problem.evaluator(run.discretisation)?,
            times: solution.diagnostics().iter().map(|step| step.time).collect(),
            steps: run.steps,
        })
    }
}

impl Observer for DensityCollector {
    fn begin(
        &mut self,
        number: usize,
        _: Purpose,
        _: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        self.0.drain(..self.0.len().saturating_sub(1));
        self.0.push(CollectedRun {
            number,
            discretisation: discretisation.clone(),
            steps: Vec::new(),
        });
        ControlFlow::Continue(())
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        self.0.last_mut().into_iter().for_each(|run| run.steps.push(step.density.to_vec()));
        ControlFlow::Continue(())
    }
}

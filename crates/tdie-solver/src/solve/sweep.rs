//! Many sources on one grid, each solved by itself.

use super::forecast::Forecast;
use super::level::RefinementLevel;
use super::observer::Observer;
use super::pair::Pair;
use super::refinement::solve_to_tolerance;
use crate::checks::CheckedProblem;
use crate::problem::{Definition, Problem, SourceKind};
use crate::solution::{Error, Solution};

/// A problem whose sources do not add: each has a solution of its own, which meets the tolerance.
///
/// They share the grids and their set-up, and march together in batches that fit in memory.
#[derive(Debug, Clone)]
pub struct Sweep {
    problem: Problem,
    has_backscatter: bool,
}

impl Sweep {
    /// A sweep over the sources of `problem`.
    pub fn new(problem: Problem) -> Self {
        Self { problem, has_backscatter: false }
    }

    /// Gives each plane wave one more direction of the far field, its last: back to where it came from.
    pub fn backscatter(self) -> Self {
        Self { has_backscatter: true, ..self }
    }

    /// The number of sources.
    pub fn sources(&self) -> usize {
        self.problem.sources.len()
    }

    /// The problem of one source, whose [evaluator](Problem::evaluator) takes that source's density.
    ///
    /// # Panics
    /// If there is no such source.
    pub fn problem(&self, source: usize) -> Problem {
        self.narrowed(self.problem.clone(), source)
    }

    /// `problem`, which may have fewer frequencies than this sweep's, with one source.
    pub(super) fn narrowed(&self, mut problem: Problem, source: usize) -> Problem {
        problem.sources = vec![self.problem.sources[source].clone()];
        problem.far_field.truncate(self.problem.far_field.len());
        problem.far_field.extend(self.back_towards(source));
        problem
    }

    fn back_towards(&self, source: usize) -> Option<[f64; 3]> {
        match self.problem.sources.get(source)?.0 {
            Definition::Signal(SourceKind::Plane { direction, .. }, _) if self.has_backscatter => Some(direction.map(|x| 0.0 - x)),
            _ => None,
        }
    }

    /// What the grids are chosen for.
    fn whole(&self) -> Problem {
        self.problem.clone().far_field((0..self.sources()).find_map(|source| self.back_towards(source)))
    }

    /// As [`Problem::forecast`], for all sources.
    pub fn forecast(&self) -> Result<Vec<Forecast>, Error> {
        let Pair { first, second } = Pair::first(&CheckedProblem::new(&self.whole())?)?;
        let forecast = |RefinementLevel { discrete, work, .. }| {
            Ok(Forecast::new(&discrete, &work.of_sources(self.sources(), work.batch(&discrete, self.sources())))?)
        };
        [first].into_iter().chain(second).map(forecast).collect()
    }

    /// The result of each source, which is an error if it missed the tolerance. Any other error ends the sweep.
    pub fn solve(&self) -> Result<Vec<Result<Solution, Error>>, Error> {
        self.solve_observed(&mut ())
    }

    /// As [`Sweep::solve`], showing each run and each step of each [source](Observer::select) to `observer`.
    pub fn solve_observed(&self, observer: &mut impl Observer) -> Result<Vec<Result<Solution, Error>>, Error> {
        solve_to_tolerance(&self.whole().checked(observer.accepts_pulse())?, Some(self), observer)
    }
}

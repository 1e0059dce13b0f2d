//! Many sources on one grid, each solved by itself.

use super::description::Problem;
use super::source::{Definition, SourceKind};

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
    pub(crate) fn narrowed(&self, mut problem: Problem, source: usize) -> Problem {
        problem.sources = vec![self.problem.sources[source].clone()];
        problem.far_field.truncate(self.problem.far_field.len());
        problem.far_field.extend(self.back_towards(source));
        problem
    }

    fn back_towards(&self, source: usize) -> Option<[f64; 3]> {
        match self.problem.sources.get(source)?.0 {
            Definition::Signal(SourceKind::Plane { direction, .. }, _) if self.has_backscatter => {
                Some(direction.map(|x| 0.0 - x))
            }
            _ => None,
        }
    }

    /// What the grids are chosen for.
    pub(crate) fn whole(&self) -> Problem {
        self.problem
            .clone()
            .far_field((0..self.sources()).find_map(|source| self.back_towards(source)))
    }
}

//! Many sources on one grid, each solved by itself.

use surface::Point;

use super::description::Problem;
use super::source::{Definition, Source, SourceKind};

/// A problem whose sources do not add: each has a solution of its own, which meets the tolerance.
///
/// They share the grids and their set-up, and march together in batches that fit in memory.
#[derive(Debug, Clone)]
pub struct Sweep {
    /// The problem without its sources, so that a copy for each of them stays small.
    problem: Problem,
    sources: Vec<Source>,
    has_backscatter: bool,
}

impl Sweep {
    /// A sweep over the sources of `problem`.
    pub fn new(mut problem: Problem) -> Self {
        let sources = std::mem::take(&mut problem.sources);
        Self { problem, sources, has_backscatter: false }
    }

    /// Gives each plane wave a last direction of the far field: back to where it came from.
    pub fn backscatter(self) -> Self {
        Self { has_backscatter: true, ..self }
    }

    /// The number of sources.
    pub fn sources(&self) -> usize {
        self.sources.len()
    }

    /// The problem of one source, whose [evaluator](Problem::evaluator) takes its density.
    ///
    /// # Panics
    /// If there is no such source.
    pub fn problem(&self, source: usize) -> Problem {
        self.narrowed(self.problem.clone(), source)
    }

    /// `problem`, which may have fewer frequencies than this sweep's, with one source.
    pub(crate) fn narrowed(&self, mut problem: Problem, source: usize) -> Problem {
        problem.sources = vec![self.sources[source].clone()];
        problem.solutions = 1;
        problem.far_field.truncate(self.problem.far_field.len());
        problem.far_field.extend(self.back_towards(source));
        problem
    }

    /// The direction of a source's backscatter, if that is wanted and the source has one.
    fn back_towards(&self, source: usize) -> Option<Point> {
        match self.sources.get(source)?.definition {
            Definition::Signal(SourceKind::Plane { direction, .. }, _) if self.has_backscatter => {
                // Subtraction from zero leaves no negative zero in the output.
                Some(direction.map(|x| 0.0 - x))
            }
            _ => None,
        }
    }

    /// The problem that the grids are chosen for: all sources, and one direction of backscatter.
    pub(crate) fn whole(&self) -> Problem {
        let backscatter = (0..self.sources()).find_map(|source| self.back_towards(source));
        let mut whole = self.problem.clone().far_field(backscatter);
        whole.sources = self.sources.clone();
        whole.solutions = self.sources();
        whole
    }
}

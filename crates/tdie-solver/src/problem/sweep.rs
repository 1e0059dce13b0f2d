//! Many sources on one grid, each solved by itself.

use std::collections::BTreeMap;
use std::sync::Arc;

use surface::Point;

use super::description::Problem;
use super::source::{Definition, Source, SourceKind};
use super::wanted::InSweep;
use crate::faults::{Misdrive, Refusal, Subject};

/// A problem whose sources do not add: each has a solution of its own, which meets the tolerance.
///
/// They share the grids and their set-up, and march together in batches that fit in memory.
#[derive(Debug, Clone)]
pub struct Sweep {
    /// The problem without its sources, so that a copy for each of them stays small.
    problem: Problem,
    sources: Arc<[Source]>,
    /// The highest frequency that each source is solved to.
    limits: Vec<f64>,
    has_backscatter: bool,
}

impl Sweep {
    /// A sweep over the sources of `problem`.
    pub fn new(mut problem: Problem) -> Self {
        let sources = std::mem::take(&mut problem.sources);
        let limits = vec![f64::INFINITY; sources.len()];
        Self { problem, sources: sources.into(), limits, has_backscatter: false }
    }

    /// Solves one `source` only at the problem's frequencies up to `highest`, on a grid for those.
    ///
    /// # Panics
    /// If there is no such source.
    pub fn up_to(mut self, source: usize, highest: f64) -> Self {
        self.limits[source] = highest;
        self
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
        self.narrowed(self.up_to_limit(self.limits[source]), source)
    }

    /// `problem`, which may have fewer frequencies than this sweep's, with one source.
    pub(crate) fn narrowed(&self, mut problem: Problem, source: usize) -> Problem {
        problem.sources = vec![self.sources[source].clone()];
        problem.solutions = 1;
        problem.wanted.sweep = Some(InSweep { sources: self.sources.clone(), index: source });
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

    /// The sources that have the same frequencies, and so share their grids. Those with the highest
    /// come first.
    pub(crate) fn groups(&self) -> Result<Vec<SweepGroup>, Refusal> {
        let frequencies = &self.problem.frequencies;
        let mut by_count = BTreeMap::new();
        if self.sources.is_empty() {
            return Ok(vec![SweepGroup {
                problem: self.whole(f64::INFINITY),
                sources: Vec::new(),
            }]);
        }

        for (source, &limit) in self.limits.iter().enumerate() {
            let count = frequencies.partition_point(|&frequency| frequency <= limit);
            let has_band = frequencies[..count].last().is_some_and(|&highest| highest > 0.0);
            if !has_band && limit != f64::INFINITY {
                return Err(Subject::Source(source).refuse(Misdrive::NoBand(limit)));
            }

            let group = || SweepGroup { problem: self.whole(limit), sources: Vec::new() };
            by_count.entry(count).or_insert_with(group).sources.push(source);
        }
        Ok(by_count.into_values().rev().collect())
    }

    /// The problem that grids are chosen for: all sources, and one direction of backscatter.
    fn whole(&self, limit: f64) -> Problem {
        let backscatter = (0..self.sources()).find_map(|source| self.back_towards(source));
        let mut whole = self.up_to_limit(limit).far_field(backscatter);
        whole.sources = self.sources.to_vec();
        whole.solutions = self.sources();
        whole
    }

    /// The problem without sources, and without its frequencies above a `limit`.
    fn up_to_limit(&self, limit: f64) -> Problem {
        let mut problem = self.problem.clone();
        problem.frequencies.retain(|frequency| frequency.is_nan() || *frequency <= limit);
        problem
    }
}

/// Some sources of a sweep, and the problem that their grids are chosen for.
pub(crate) struct SweepGroup {
    pub problem: Problem,
    /// The indices of the sources.
    pub sources: Vec<usize>,
}

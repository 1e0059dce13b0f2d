//! Evaluating fields from the stored steps of one run.

use std::path::Path;

use tdie_solver::{Evaluator, Problem, Solution};

use super::checkpoint::Checkpoint;
use super::density_file::Densities;
use crate::error::Error;
use crate::scene::Scene;

/// The stored steps of one run, and the means to get fields from them.
pub struct Saved<'a> {
    scene: &'a Scene,
    checkpoint: &'a Checkpoint,
    results: &'a Path,
    run: usize,
    pub evaluator: Evaluator,
}

impl<'a> Saved<'a> {
    fn open(
        scene: &'a Scene,
        problem: &Problem,
        checkpoint: &'a Checkpoint,
        results: &'a Path,
        run: usize,
    ) -> Result<Self, Error> {
        let discretisation = checkpoint.densities(results, run)?.discretisation().clone();
        let evaluator = problem.evaluator(discretisation).map_err(|e| scene.explain(e))?;
        Ok(Self { scene, checkpoint, results, run, evaluator })
    }

    /// The run that gave the checkpoint's `result`, and then those of the lower frequencies.
    pub fn open_all(
        scene: &'a Scene,
        problem: &Problem,
        checkpoint: &'a Checkpoint,
        results: &'a Path,
    ) -> Result<Vec<Self>, Error> {
        let result = checkpoint.result.ok_or(Error::Unfinished { folder: results.to_owned() })?;
        let open = |&run| Self::open(scene, problem, checkpoint, results, run);
        [result].iter().chain(&checkpoint.lower).map(open).collect()
    }

    pub fn for_solution(self, solution: &Solution) -> Self {
        Self { evaluator: self.evaluator.for_solution(solution), ..self }
    }

    /// Runs `evaluate` over the steps, from the first.
    pub fn replay<T>(
        &self,
        evaluate: impl FnOnce(&mut Densities) -> Result<T, tdie_solver::Error>,
    ) -> Result<T, Error> {
        let mut stored = self.checkpoint.densities(self.results, self.run)?;
        let result = evaluate(&mut stored);
        stored.finish()?;
        result.map_err(|error| self.scene.explain(error))
    }
}

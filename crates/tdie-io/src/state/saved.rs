//! Evaluating fields from the stored steps of one run.

use std::path::Path;

use tdie_solver::{Evaluator, Problem};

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
    pub fn open(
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

//! Runs on noise in rooms, over floors and on linings.

use anyhow::Result;
use tdie_tests::surroundings::Surroundings;

use crate::lab::Experiment;

/// The outcome is the growth for each step, or none if the run blew up.
#[derive(Debug, Clone, Copy)]
pub struct NoiseAmong {
    pub surroundings: Surroundings,
    pub order: usize,
    pub spacing: f64,
    pub steps: usize,
}

impl Experiment for NoiseAmong {
    type Outcome = Option<f64>;

    fn perform(&self) -> Result<Option<f64>> {
        let rate = self.surroundings.growth_rate(self.order, self.spacing, self.steps)?;
        Ok(rate.is_finite().then_some(rate))
    }
}

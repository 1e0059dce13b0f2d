//! The error that smooth walls would have on a given grid and with a given step.

use std::f64::consts::TAU;

use super::error_model::ErrorModel;
use super::wall_grid::WallGrid;
use crate::model::{Model, Sources};

/// A frequency counts as resolved if the error expected of it is below this.
///
/// Free choice: four digits are 0.001 dB.
pub(crate) const RESOLVED: f64 = 1e-4;

/// The spacing that sets the error of an uneven grid, over its longest spacing.
///
/// Free choice: the error model is fitted to the mean spacing of nearly even grids. With this, the
/// longest spacing counts only where it exceeds the mean by more than theirs does.
const EFFECTIVE_SPACING: f64 = 0.7;

/// The models of the error in space and in time, each with the length that it applies to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ExpectedError {
    in_space: ErrorModel,
    spacing: f64,
    in_time: ErrorModel,
    step_length: f64,
    sound_speed: f64,
}

impl ExpectedError {
    pub fn new(model: &Model, walls: &WallGrid, spline_degree: usize, step: f64) -> Self {
        let sound_speed = model.problem.sound_speed;

        Self {
            in_space: ErrorModel::in_space(walls.grid.order(), model),
            spacing: walls.equivalent.mean.max(EFFECTIVE_SPACING * walls.equivalent.longest),
            in_time: ErrorModel::in_time(spline_degree, model),
            step_length: step * sound_speed,
            sound_speed,
        }
    }

    /// The relative error of the response to these `sources`.
    pub fn of(&self, sources: &Sources) -> f64 {
        let in_space = self.in_space.error(&sources.carried, self.spacing / self.sound_speed);
        let in_time = self.in_time.error(&sources.carried, self.step_length / self.sound_speed);

        in_space.max(in_time)
    }

    /// The highest frequency, in cycles, that is [resolved](RESOLVED).
    pub fn highest_frequency(&self) -> f64 {
        let in_space = self.in_space.phase(RESOLVED) * self.sound_speed / self.spacing;
        let in_time = self.in_time.phase(RESOLVED) * self.sound_speed / self.step_length;

        in_space.min(in_time) / TAU
    }
}

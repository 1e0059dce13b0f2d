//! A solution, and all that its outputs are made from.

use std::fmt::Display;
use std::time::Instant;

use tdie_solver::Solution;

use crate::monitor::{Event, Monitor};
use crate::outcome::Status;
use crate::scene::Scene;
use crate::state::Saved;
use crate::team::Leader;

pub struct Results<'a> {
    pub scene: &'a Scene,
    pub solution: Solution,
    /// The run that gave the signals, and then those of the lower frequencies.
    pub saved: Vec<Saved<'a>>,
    pub leader: &'a Leader<'a>,
    pub status: Status,
    /// Those that were shown already.
    pub warnings: Vec<String>,
    pub started: Instant,
}

impl<'a> Results<'a> {
    pub fn new(
        scene: &'a Scene,
        solution: Solution,
        saved: Vec<Saved<'a>>,
        leader: &'a Leader<'a>,
        status: Status,
        started: Instant,
    ) -> Self {
        let saved = saved.into_iter().map(|saved| saved.for_solution(&solution)).collect();
        Self { scene, solution, saved, leader, status, warnings: Vec::new(), started }
    }

    /// When the output ends.
    pub fn end(&self) -> f64 {
        match self.scene.problem.end() {
            end if end.is_finite() => end,
            _ => self.solution.times().last().copied().unwrap_or(0.0),
        }
    }

    pub fn frame_step(&self) -> f64 {
        self.scene.outputs.frame_step(self.end())
    }

    /// The index of the saved run that serves `frequency`.
    pub fn run_for(&self, frequency: f64) -> usize {
        let holds = |saved: &Saved| saved.evaluator.highest_frequency() >= Some(frequency);
        self.saved.iter().rposition(holds).unwrap_or(0)
    }

    pub fn warn_of_solution(&mut self, monitor: &mut dyn Monitor) {
        for warning in self.solution.warnings().to_vec() {
            self.warn(warning, monitor);
        }
    }

    /// Shows a warning and keeps it for the report, unless it is there already.
    pub fn warn(&mut self, warning: impl Display, monitor: &mut dyn Monitor) {
        let warning = warning.to_string();
        if !self.warnings.contains(&warning) {
            monitor.event(Event::Warning(&warning));
            self.warnings.push(warning);
        }
    }
}

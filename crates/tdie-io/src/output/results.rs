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
    pub saved: &'a Saved<'a>,
    pub leader: &'a Leader<'a>,
    pub status: Status,
    /// Those that were shown already.
    pub warnings: Vec<String>,
    pub started: Instant,
}

impl Results<'_> {
    /// Shows a warning and keeps it for the report, unless it is there already.
    pub fn warn(&mut self, warning: impl Display, monitor: &mut dyn Monitor) {
        let warning = warning.to_string();
        if !self.warnings.contains(&warning) {
            monitor.event(Event::Warning(&warning));
            self.warnings.push(warning);
        }
    }
}

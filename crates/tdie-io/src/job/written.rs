//! The outcome of a job, from that of its one solution or of each source.

use serde_json::json;

use crate::error::Error;
use crate::folder::Folder;
use crate::monitor::{Event, Monitor};
use crate::outcome::Outcome;
use crate::output::Backscatter;
use crate::report::{largest_error, sweep_page};
use crate::scene::Scene;

/// The outcomes so far. As a monitor, it passes on each warning once, and of a sweep's notes none.
pub struct Written<'a> {
    scene: &'a Scene,
    monitor: &'a mut dyn Monitor,
    warnings: Vec<String>,
    outcomes: Vec<Outcome>,
    /// The index of each outcome that has a fault, with that.
    faults: Vec<(usize, String)>,
}

impl Monitor for Written<'_> {
    fn event(&mut self, event: Event) {
        match event {
            Event::Warning(warning) if self.warnings.iter().any(|shown| shown == warning) => return,
            Event::Warning(warning) => self.warnings.push(warning.to_owned()),
            Event::Note(_) if self.scene.separation.each_source => return,
            _ => {}
        }
        self.monitor.event(event);
    }
}

impl<'a> Written<'a> {
    /// `warnings` have been shown already.
    pub fn new(scene: &'a Scene, monitor: &'a mut dyn Monitor, warnings: Vec<String>) -> Self {
        Self { scene, monitor, warnings, outcomes: Vec::new(), faults: Vec::new() }
    }

    pub fn add(&mut self, outcome: Outcome, fault: Option<String>) {
        self.faults.extend(fault.map(|fault| (self.outcomes.len(), fault)));
        self.outcomes.push(outcome);
    }

    /// Writes what a sweep has beyond its sources' folders.
    pub fn finish(mut self, folder: &Folder) -> Result<Outcome, Error> {
        let (outcome, fault) = match self.scene.separation.each_source {
            true => self.write_sweep(folder)?,
            false => (self.outcomes.remove(0), self.faults.pop().map(|(_, fault)| fault)),
        };
        outcome.unless(fault)
    }

    fn write_sweep(mut self, folder: &Folder) -> Result<(Outcome, Option<String>), Error> {
        folder.remove_results()?;
        let (scene, sources) = (self.scene, std::mem::take(&mut self.outcomes));
        let solutions: Vec<_> = sources.iter().map(|outcome| &outcome.solution).collect();
        let backscatter = scene.separation.backscatter.then(|| Backscatter::of(&solutions, scene));
        match &backscatter {
            Some(Some(backscatter)) => backscatter.write(folder)?,
            Some(None) => self.event(Event::Warning(
                "backscatter.csv is left out, since the sources share no band: give `frequencies`",
            )),
            None => {}
        }
        let fault = self.faults.first().map(|(source, fault)| {
            format!(
                "{} of {} sources fell short. For source {source}, {fault}",
                self.faults.len(),
                sources.len()
            )
        });
        self.warnings.extend(fault.clone());
        let status = sources[self.faults.first().map_or(0, |(source, _)| *source)].status;
        let (estimate, verdict) = largest_error(&sources);
        let page = sweep_page(scene, &sources, &self.warnings, backscatter.flatten().as_ref());
        folder.write_text("report.html", &page)?;
        let entry = |(index, own): (usize, &Outcome)| json!({ "folder": format!("source_{index}"), "status": own.status, "error_estimate": own.solution.error_estimate() });
        let entries: Vec<_> = sources.iter().enumerate().map(entry).collect();
        let summary = json!({ "version": 1, "status": status, "error_estimate": estimate, "warnings": self.warnings, "sources": entries });
        folder.write_text("summary.json", &format!("{summary:#}\n"))?;
        self.monitor.event(Event::Note(&verdict));
        let (solution, report) = (sources[0].solution.clone(), folder.path().join("report.html"));
        Ok((Outcome { solution, status, warnings: self.warnings, report, sources }, fault))
    }
}

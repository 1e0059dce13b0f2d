//! The outcome of a job, from that of its one solution or of each source.

use serde_json::{Value as Json, json};
use tdie_solver::{NoTransfer, Quantities};

use super::write::REPORT;
use crate::error::Error;
use crate::folder::{Folder, source_name};
use crate::monitor::{Event, Monitor};
use crate::outcome::{Outcome, Status};
use crate::output::{Backscatter, Figures, arrays, figure_tables, indexes, sum};
use crate::report::{SweepPage, largest_error};
use crate::scene::Scene;

/// The version of the format of a sweep's `summary.json`.
const SUMMARY_VERSION: u32 = 1;

/// The outcomes that have been written so far.
///
/// This is also the monitor of the writing. It passes on each warning once, however many sources
/// draw it, and leaves the notes on a sweep's sources to their reports.
pub struct Written<'a> {
    scene: &'a Scene,
    monitor: &'a mut dyn Monitor,
    /// The warnings that the monitor has seen.
    warnings: Vec<String>,
    outcomes: Vec<Outcome>,
    shortfalls: Vec<Shortfall>,
}

/// A solution that grew or missed its tolerance.
struct Shortfall {
    /// The index of its outcome.
    source: usize,
    fault: String,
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
    /// Starts with no outcomes, for a `monitor` that has seen these `warnings` already.
    pub fn new(scene: &'a Scene, monitor: &'a mut dyn Monitor, warnings: Vec<String>) -> Self {
        Self { scene, monitor, warnings, outcomes: Vec::new(), shortfalls: Vec::new() }
    }

    /// Adds the next outcome, with what is wrong with its solution.
    pub fn add(&mut self, outcome: Outcome, fault: Option<String>) {
        if let Some(fault) = fault {
            self.shortfalls.push(Shortfall { source: self.outcomes.len(), fault });
        }
        self.outcomes.push(outcome);
    }

    /// The outcome of the whole job. A sweep also writes what lies beside its sources' folders.
    pub fn finish(mut self, folder: &Folder) -> Result<Outcome, Error> {
        if self.scene.separation.each_source {
            return self.finish_sweep(folder);
        }
        let fault = self.shortfalls.pop().map(|shortfall| shortfall.fault);
        self.outcomes.remove(0).unless(fault)
    }

    fn finish_sweep(mut self, folder: &Folder) -> Result<Outcome, Error> {
        folder.remove_results()?;
        indexes::write_sources(folder, self.scene)?;
        indexes::write_receivers(folder, self.scene)?;
        let backscatter = self.write_backscatter(folder)?;
        let sum = self.write_sum(folder)?;

        // The first source that fell short speaks for the sweep.
        let fault = self.shortfalls.first().map(|Shortfall { source, fault }| {
            let short = self.shortfalls.len();
            let all = self.outcomes.len();
            format!("{short} of {all} sources fell short. For source {source}, {fault}")
        });
        let telling_source = self.shortfalls.first().map_or(0, |shortfall| shortfall.source);
        let status = self.outcomes[telling_source].status;
        let Self { scene, monitor, mut warnings, outcomes: sources, .. } = self;
        warnings.extend(fault.clone());

        let (error_estimate, verdict) = largest_error(&sources);
        let arrays = sum.as_ref().map(|figures| arrays::of(figures, &[])).unwrap_or_default();
        let page = SweepPage { scene, sources: &sources, warnings: &warnings, backscatter, sum };
        folder.write_text(REPORT, &page.html())?;

        let source_summary = |(source, outcome): (usize, &Outcome)| {
            json!({
                "folder": source_name(source),
                "name": scene.source_name(source),
                "status": outcome.status,
                "error_estimate": outcome.solution.error_estimate(),
            })
        };
        let summary = json!({
            "version": SUMMARY_VERSION,
            "status": status,
            "error_estimate": error_estimate,
            "warnings": warnings,
            "sources": sources.iter().enumerate().map(source_summary).collect::<Json>(),
        });
        folder.write_text("summary.json", &format!("{summary:#}\n"))?;
        monitor.event(Event::Note(&verdict));

        let solution = sources[0].solution.clone();
        let report = folder.path().join(REPORT);
        let probe_names = scene.probe_names();
        Outcome { solution, status, warnings, report, sources, arrays, probe_names, name: None }
            .unless(fault)
    }

    /// Writes the tables of all sources as they sound together, and returns their figures.
    fn write_sum(&mut self, folder: &Folder) -> Result<Option<Figures>, Error> {
        let scene = self.scene;
        let has_grown = self.outcomes.iter().any(|outcome| outcome.status == Status::Unstable);
        if scene.separation.are_alternatives || has_grown {
            return Ok(None);
        }

        let figures = match Quantities::of(self.outcomes.iter().map(|outcome| &outcome.solution)) {
            Ok(quantities) => {
                sum::write_transfer(folder, scene, &quantities)?;
                Figures::new(scene, &quantities)
            }
            // Without frequencies nobody asked for a sum, and each source has said what it lacks.
            Err(_) if scene.problem.frequency_list().is_empty() => return Ok(None),
            Err(NoTransfer::NoReceiver) => return Ok(None),
            Err(cause) => Figures::left_out(cause),
        };
        figure_tables::write(folder, &figures, scene.outputs.frequencies.as_deref())?;

        for warning in figures.warnings.iter().chain(&silent_sources(scene)) {
            self.event(Event::Warning(warning));
        }
        Ok(Some(figures))
    }

    /// Writes the target strength of all sources, if the scene asks for it, and returns it.
    fn write_backscatter(&mut self, folder: &Folder) -> Result<Option<Backscatter>, Error> {
        if !self.scene.separation.backscatter {
            return Ok(None);
        }

        let solutions: Vec<_> = self.outcomes.iter().map(|outcome| &outcome.solution).collect();
        let backscatter = Backscatter::of(&solutions, self.scene);
        match &backscatter {
            Some(backscatter) => backscatter.write(folder)?,
            None => self.event(Event::Warning(
                "backscatter.csv is left out, since the sources share no band: give `frequencies`",
            )),
        }
        Ok(backscatter)
    }
}

/// A warning for each source that the sum lacks at some of the scene's frequencies.
fn silent_sources(scene: &Scene) -> Vec<String> {
    let highest = scene.problem.frequency_list().last().copied().unwrap_or(0.0);
    let limits = scene.separation.limits.iter().filter(|&(_, &limit)| limit < highest);

    let warning = |(&source, &limit): (&usize, &f64)| {
        format!(
            "in the sum, {} is silent above its `max_frequency` of {}: if its crossover does not \
             make it so, raise that",
            scene.source_name(source).escape_debug(),
            scene.units.frequency(limit)
        )
    };
    limits.map(warning).collect()
}

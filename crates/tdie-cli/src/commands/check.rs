use std::path::PathBuf;

use serde_json::json;
use tdie::Forecast;

use crate::crew::Crew;
use crate::failure::Failure;
use crate::machine::Machine;
use crate::progress::{print, warn};
use crate::scene::Scene;
use crate::units;

/// A run that is expected to take longer than this may have its mesh in the wrong unit.
const SUSPECT_SECONDS: f64 = 600.0;

/// Check a scene, and tell its size and cost without solving it
#[derive(clap::Args)]
pub struct Arguments {
    /// The scene file (TOML)
    scene: PathBuf,
    /// Print JSON in place of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn run(arguments: &Arguments, crew: &Crew) -> Result<(), Failure> {
    arguments.machine.with_scene(crew, &arguments.scene, |scene| {
        let outlook = Outlook::of(scene, crew)?;
        outlook.warnings.iter().for_each(warn);
        print(if arguments.json { format!("{:#}", outlook.to_json()) } else { outlook.to_text() })
    })
}

/// What solving a scene will take.
pub struct Outlook<'a> {
    scene: &'a Scene,
    runs: Vec<Forecast>,
    bytes: f64,
    seconds: f64,
    pub warnings: Vec<String>,
}

impl<'a> Outlook<'a> {
    pub fn of(scene: &'a Scene, crew: &Crew) -> Result<Self, Failure> {
        let field_points =
            scene.outputs.lattices.iter().map(|lattice| lattice.counts().iter().product::<usize>());
        let runs = crew.share(&scene.problem).forecast().map_err(|error| scene.explain(&error))?;
        let (all, most) =
            field_points.fold((0, 0), |(all, most), points| (all + points, most.max(points)));
        let seconds = runs.iter().map(|run| run.seconds).sum::<f64>()
            + runs[0].seconds_per_point * all as f64;
        let bytes = runs
            .iter()
            .map(|run| run.bytes)
            .fold(runs[0].bytes_per_point * (most / crew.ranks()) as f64, f64::max);
        let mut warnings: Vec<String> = runs[0].warnings.iter().map(ToString::to_string).collect();
        if seconds > SUSPECT_SECONDS || !warnings.is_empty() {
            warnings.extend(scene.unit_hint());
        }
        Ok(Self { scene, runs, bytes, seconds, warnings })
    }

    pub fn to_text(&self) -> String {
        let (first, grid) = (&self.runs[0], &self.runs[0].resolution);
        let corner = |point: tdie::Point| point.map(units::number).join(", ");
        let mut rows = vec![(
            "bounding box",
            format!("({}) to ({})", corner(first.bounds[0]), corner(first.bounds[1])),
        )];
        rows.extend(self.scene.repairs.iter().map(|repair| ("repaired", repair.clone())));
        rows.extend([
            (
                "nodes",
                format!(
                    "{}, of order {} and {} apart",
                    grid.nodes,
                    grid.order,
                    units::number(grid.spacing)
                ),
            ),
            (
                "step",
                format!(
                    "{}, {} times from t = {}",
                    units::number(grid.step),
                    first.steps,
                    units::number(first.start)
                ),
            ),
            ("resolved frequency", format!("up to {}", units::number(grid.highest_frequency))),
        ]);
        if let Some(tolerance) = self.scene.problem.tolerance() {
            let check = self.runs.get(1).map(|run| {
                format!("checked by a run of {} nodes, and more if it misses", run.resolution.nodes)
            });
            rows.push((
                "tolerance",
                format!(
                    "{tolerance:e}, {}",
                    check.as_deref().unwrap_or("but no finer run fits in memory to check it")
                ),
            ));
        }
        rows.extend([
            ("memory", units::bytes(self.bytes)),
            ("time", format!("about {}", units::duration(self.seconds))),
        ]);
        rows.iter().map(|(name, value)| format!("{name:20}{value}")).collect::<Vec<_>>().join("\n")
    }

    fn to_json(&self) -> serde_json::Value {
        let (first, grid) = (&self.runs[0], &self.runs[0].resolution);
        json!({
            "version": 1,
            "bounding_box": first.bounds,
            "repairs": self.scene.repairs,
            "nodes": grid.nodes,
            "step": grid.step,
            "steps": first.steps,
            "start": first.start,
            "highest_frequency": grid.highest_frequency,
            "tolerance": self.scene.problem.tolerance(),
            "memory_bytes": self.bytes.round(),
            "seconds": self.seconds,
            "warnings": self.warnings,
            "runs": self.runs.iter().map(|run| &run.resolution).collect::<Vec<_>>(),
        })
    }
}

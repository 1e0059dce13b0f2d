//! What solving a scene will take.

use std::fmt;

use serde_json::json;
use tdie_solver::{Forecast, MendSummary, Resolution, WallSummary, Warning};

use crate::error::Error;
use crate::scene::Scene;
use crate::units::{self, Units};
use crate::writing::Writing;
use crate::{materials, mends, walls};

/// The version of the format of [`Outlook::to_json`].
const FORMAT_VERSION: u32 = 1;

/// A run that is expected to take longer than this may have its mesh in the wrong unit. A free
/// choice: a lower value would give the hint to more runs that are meant to be large.
const SUSPECT_SECONDS: f64 = 600.0;

/// A smaller error from repairs is not told. A free choice: it is below what any grid reaches.
const LEAST_TOLD: f64 = 1e-9;

/// The size and the cost of a job. It displays as a table.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outlook {
    /// The runs that are expected, in order. There is at least one.
    pub runs: Vec<Forecast>,
    /// The peak of memory in bytes, in each member of a team.
    pub bytes: f64,
    /// The time on this machine.
    pub seconds: f64,
    /// The time on one core of this machine. Unlike `seconds`, other load does not change it.
    pub processor_seconds: f64,
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
    repairs: Vec<String>,
    mends: Vec<MendSummary>,
    tables: Vec<String>,
    walls: Vec<WallSummary>,
    tolerance: Option<f64>,
    /// The lowest and the highest frequency that were asked for.
    band: Option<[f64; 2]>,
    has_open_end: bool,
    units: Units,
}

impl Outlook {
    /// Adds the cost of the scene's outputs to that of its `runs`, in a team of `members`.
    ///
    /// It refuses an output that needs more than `memory` bytes. The solver refuses its own runs.
    pub(crate) fn new(
        scene: &Scene,
        runs: Vec<Forecast>,
        members: usize,
        memory: Option<u64>,
    ) -> Result<Self, Error> {
        let first = &runs[0];
        let writing = Writing::of(scene, first, members, memory)?;
        let most_bytes = runs.iter().map(|run| run.bytes).fold(writing.bytes, f64::max);
        let bytes = most_bytes + scene.bytes_of_copies();

        // One thread reads the meshes and writes the files.
        let serial_seconds = first.mesh_seconds + writing.seconds;
        let seconds = runs.iter().map(|run| run.seconds).sum::<f64>()
            + first.seconds_per_point * writing.field_points
            + serial_seconds;
        let processor_seconds = runs.iter().map(|run| run.processor_seconds).sum::<f64>()
            + first.processor_seconds_per_point * writing.field_points
            + serial_seconds;

        let mut warnings: Vec<String> = first.warnings.iter().map(ToString::to_string).collect();
        let is_slow = runs.iter().map(|run| run.seconds).sum::<f64>() > SUSPECT_SECONDS;
        if is_slow || first.warnings.iter().any(may_come_from_a_wrong_unit) {
            warnings.extend(scene.unit_hint());
        }
        warnings.extend(scene.warnings.iter().cloned());

        let frequencies = scene.problem.frequency_list();
        Ok(Self {
            runs,
            bytes,
            seconds,
            processor_seconds,
            warnings,
            repairs: scene.repairs_and_mends(),
            mends: scene.problem.mends(),
            tables: scene.tables.clone(),
            walls: scene.problem.walls(),
            tolerance: scene.problem.tolerance(),
            band: frequencies.first().zip(frequencies.last()).map(|(&low, &high)| [low, high]),
            has_open_end: scene.problem.end().is_infinite(),
            units: scene.units,
        })
    }

    /// The outlook as JSON, in version 1 of its format.
    pub fn to_json(&self) -> String {
        let first = &self.runs[0];
        let materials: Vec<_> = first.materials.iter().map(materials::Summary::of).collect();
        let resolutions: Vec<_> = self.runs.iter().map(|run| &run.resolution).collect();
        let walls: Vec<_> = self.walls.iter().map(walls::to_json).collect();
        let highest = self.band.map_or(first.resolution.highest_frequency, |[_, highest]| highest);

        let json = json!({
            "version": FORMAT_VERSION,
            "bounding_box": first.bounds,
            "repairs": self.repairs,
            "mends": self.mends.iter().map(mends::to_json).collect::<Vec<_>>(),
            "tables": self.tables,
            "walls": walls,
            "nodes": first.resolution.nodes,
            "step": first.resolution.step,
            "steps": first.steps,
            "start": first.start,
            "highest_frequency": highest,
            "tolerance": self.tolerance,
            "memory_bytes": self.bytes.round(),
            "seconds": self.seconds,
            "processor_seconds": self.processor_seconds,
            "warnings": self.warnings,
            "materials": materials,
            "runs": resolutions,
        });
        format!("{json:#}")
    }

    /// The rows that tell how the scene and its files were understood.
    fn scene_rows(&self) -> Vec<Row> {
        let first = &self.runs[0];
        let [low, high] = first.bounds.map(|corner| corner.map(units::number).join(", "));

        let mut rows = vec![("bounding box", format!("({low}) to ({high})"))];
        rows.extend(self.repairs.iter().map(|repair| ("repaired", repair.clone())));
        rows.extend(self.tables.iter().map(|table| ("table", table.clone())));
        for wall in &self.walls {
            let description = walls::description(wall, self.units);
            rows.push(("wall", format!("{}: {description}", walls::name(wall))));
        }
        for fit in &first.materials {
            rows.push(("material", materials::description(fit, self.units)));
        }
        rows
    }

    /// The rows that tell the first run's grid, its steps and its band.
    fn resolution_rows(&self) -> Vec<Row> {
        let first = &self.runs[0];
        let Resolution { nodes, order, highest_frequency, .. } = first.resolution;
        let spacing = self.units.length(first.resolution.spacing);
        let grid = format!("{nodes}, of order {order} and {spacing} apart");

        let step = self.units.time(first.resolution.step);
        let start = self.units.time(first.start);
        let count = first.steps;
        let steps = if first.is_convolved {
            format!("{step}, about {count} times for a short pulse, or more if it rings")
        } else if self.has_open_end {
            format!("{step}, about {count} times from t = {start}, or more if it rings")
        } else {
            format!("{step}, {count} times from t = {start}")
        };

        let band = if let Some(band) = self.band {
            let [low, high] = band.map(|frequency| self.units.frequency(frequency));
            ("frequencies", format!("{low} to {high}"))
        } else {
            ("resolved frequency", format!("up to {}", self.units.frequency(highest_frequency)))
        };
        vec![("nodes", grid), ("step", steps), band]
    }

    /// The rows that tell the errors which are known beforehand, and how the rest is checked.
    fn error_rows(&self) -> Vec<Row> {
        let resolution = &self.runs[0].resolution;
        let mut rows = Vec::new();

        if resolution.lift > 0.0 {
            let lift = self.units.length(resolution.lift);
            rows.push(("contact", format!("a body is lifted by {lift}, to rest on a plane")));
        }

        if resolution.geometric_deviation > resolution.lift {
            let deviation = self.units.length(resolution.geometric_deviation);
            let error = resolution.geometric_error;
            let text = format!("within {deviation} of the mesh, for an error of about {error:.0e}");
            rows.push(("merged facets", text));
        } else if resolution.geometric_error >= LEAST_TOLD && resolution.lift == 0.0 {
            let error = resolution.geometric_error;
            rows.push(("repairs", format!("for an error of about {error:.0e}")));
        }

        if let Some(error) = resolution.fast_sum_error {
            rows.push(("fast sum", format!("to an error of about {error:.0e}")));
        }

        if let Some(tolerance) = self.tolerance {
            let check = match self.runs.get(1) {
                Some(finer) => format!(
                    "by comparison with a run of {} nodes, and more if it misses",
                    finer.resolution.nodes
                ),
                None => "but no finer run fits in memory to check it".to_owned(),
            };
            rows.push(("tolerance", format!("{tolerance:e}, {check}")));
        }
        rows
    }
}

/// Whether a mesh that is a thousand times too large would draw this warning.
fn may_come_from_a_wrong_unit(warning: &Warning) -> bool {
    matches!(
        warning,
        Warning::TooCoarse { .. } | Warning::NotArriving { .. } | Warning::ProbeNotReached { .. }
    )
}

/// A row of the table that an [`Outlook`] displays as: a name, and what is known of it.
type Row = (&'static str, String);

impl fmt::Display for Outlook {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cost_rows = vec![
            ("memory", units::bytes(self.bytes)),
            ("time", format!("about {}", units::duration(self.seconds))),
            ("processor time", format!("about {}", units::duration(self.processor_seconds))),
        ];
        let rows = [self.scene_rows(), self.resolution_rows(), self.error_rows(), cost_rows];

        let lines: Vec<String> =
            rows.iter().flatten().map(|(name, value)| format!("{name:20}{value}")).collect();
        formatter.write_str(&lines.join("\n"))
    }
}

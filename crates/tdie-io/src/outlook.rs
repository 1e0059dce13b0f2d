//! What solving a scene will take.

use std::fmt;

use serde_json::json;
use tdie_solver::{Forecast, Point};

use crate::error::Error;
use crate::materials;
use crate::scene::Scene;
use crate::units::{self, Units};

/// A run that is expected to take longer than this may have its mesh in the wrong unit.
const SUSPECT_SECONDS: f64 = 600.0;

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
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
    repairs: Vec<String>,
    tables: Vec<String>,
    tolerance: Option<f64>,
    /// The lowest and the highest frequency that were asked for.
    band: Option<[f64; 2]>,
    has_open_end: bool,
    units: Units,
}

impl Outlook {
    /// Refuses slices and boxes that need more than `memory` bytes. The solver refuses its own runs.
    pub(crate) fn new(
        scene: &Scene,
        runs: Vec<Forecast>,
        members: usize,
        memory: Option<u64>,
    ) -> Result<Self, Error> {
        let points = || {
            scene
                .outputs
                .lattices
                .iter()
                .map(|field| field.lattice.counts().iter().product::<usize>())
        };
        let seconds = runs.iter().map(|run| run.seconds).sum::<f64>()
            + runs[0].seconds_per_point * points().sum::<usize>() as f64;
        // Each of these sums over the steps is held until the last.
        let end = Some(scene.problem.end()).filter(|end| end.is_finite());
        let frames = match runs[0].is_convolved && scene.outputs.has_frames() {
            true => end.map_or(100.0, |end| end / scene.outputs.frame_step(end)),
            false => 0.0,
        };
        let sums = frames.max(8.0 * scene.outputs.field_frequencies.len() as f64) * members as f64;
        let field_bytes =
            (runs[0].bytes_per_point + 8.0 * sums) * (points().max().unwrap_or(0) / members) as f64;
        if let Some(memory) = memory.filter(|&memory| field_bytes > memory as f64) {
            let [needed, available] = [field_bytes, memory as f64].map(units::bytes);
            let points = points().max().unwrap_or(0);
            return Err(scene.refuse_outputs(format!("a slice or box of {points} points needs {needed} of memory, and {available} is available: take fewer points, or split it into several")));
        }
        let bytes = runs.iter().map(|run| run.bytes).fold(field_bytes, f64::max);
        let mut warnings: Vec<String> = runs[0].warnings.iter().map(ToString::to_string).collect();
        if seconds > SUSPECT_SECONDS || !warnings.is_empty() {
            warnings.extend(scene.unit_hint());
        }
        warnings.extend(scene.warnings.iter().cloned());
        let frequencies = scene.problem.frequency_list();
        let (repairs, tolerance) = (scene.repairs.clone(), scene.problem.tolerance());
        Ok(Self {
            runs,
            bytes,
            seconds,
            warnings,
            repairs,
            tables: scene.tables.clone(),
            tolerance,
            band: frequencies.first().zip(frequencies.last()).map(|(&low, &high)| [low, high]),
            has_open_end: scene.problem.end().is_infinite(),
            units: scene.units,
        })
    }

    /// The same as JSON, in version 1 of its format.
    pub fn to_json(&self) -> String {
        let (first, grid) = (&self.runs[0], &self.runs[0].resolution);
        let json = json!({
            "version": 1,
            "bounding_box": first.bounds,
            "repairs": self.repairs,
        "tables": self.tables,
            "nodes": grid.nodes,
            "step": grid.step,
            "steps": first.steps,
            "start": first.start,
            "highest_frequency": grid.highest_frequency,
            "tolerance": self.tolerance,
            "memory_bytes": self.bytes.round(),
            "seconds": self.seconds,
            "warnings": self.warnings,
        "materials": first.materials.iter().map(materials::Summary::of).collect::<Vec<_>>(),
            "runs": self.runs.iter().map(|run| &run.resolution).collect::<Vec<_>>(),
        });
        format!("{json:#}")
    }
}

impl fmt::Display for Outlook {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (first, grid) = (&self.runs[0], &self.runs[0].resolution);
        let [low, high] = first.bounds.map(|corner: Point| corner.map(units::number).join(", "));
        let (spacing, [step, start]) = (
            self.units.length(grid.spacing),
            [grid.step, first.start].map(|time| self.units.time(time)),
        );
        let mut rows = vec![("bounding box", format!("({low}) to ({high})"))];
        rows.extend(self.repairs.iter().map(|repair| ("repaired", repair.clone())));
        rows.extend(self.tables.iter().map(|table| ("table", table.clone())));
        rows.extend(
            first.materials.iter().map(|fit| ("material", materials::account(fit, self.units))),
        );
        rows.extend([
            ("nodes", format!("{}, of order {} and {spacing} apart", grid.nodes, grid.order)),
            (
                "step",
                match (first.is_convolved, self.has_open_end) {
                    (true, _) => format!(
                        "{step}, about {} times for a short pulse, or more if it rings",
                        first.steps
                    ),
                    (_, true) => format!(
                        "{step}, about {} times from t = {start}, or more if it rings",
                        first.steps
                    ),
                    _ => format!("{step}, {} times from t = {start}", first.steps),
                },
            ),
            match self.band.map(|band| band.map(|frequency| self.units.frequency(frequency))) {
                Some([low, high]) => ("frequencies", format!("{low} to {high}")),
                None => (
                    "resolved frequency",
                    format!("up to {}", self.units.frequency(grid.highest_frequency)),
                ),
            },
        ]);
        if grid.geometric_error > 0.0 {
            let (deviation, error) =
                (self.units.length(grid.geometric_deviation), grid.geometric_error);
            rows.push((
                "merged facets",
                format!("within {deviation} of the mesh, for an error of about {error:.0e}"),
            ));
        }
        rows.extend(
            grid.fast_sum_error
                .map(|error| ("fast sum", format!("to an error of about {error:.0e}"))),
        );
        if let Some(tolerance) = self.tolerance {
            let check = match self.runs.get(1).map(|run| run.resolution.nodes) {
                Some(nodes) => {
                    format!("by comparison with a run of {nodes} nodes, and more if it misses")
                }
                None => "but no finer run fits in memory to check it".to_owned(),
            };
            rows.push(("tolerance", format!("{tolerance:e}, {check}")));
        }
        rows.extend([
            ("memory", units::bytes(self.bytes)),
            ("time", format!("about {}", units::duration(self.seconds))),
        ]);
        let lines: Vec<_> = rows.iter().map(|(name, value)| format!("{name:20}{value}")).collect();
        formatter.write_str(&lines.join("\n"))
    }
}

//! The transfer functions of a sweep's sources as they sound together.

use tdie_solver::{Complex64, Quantities};

use super::csv::{FrequencyRows, Response, Table};
use crate::error::Error;
use crate::folder::Folder;
use crate::scene::Scene;

/// Writes `sum.csv`, which has the columns of `transfer.csv` with bounds in place of its `error`.
pub fn write_transfer(folder: &Folder, scene: &Scene, sum: &Quantities) -> Result<(), Error> {
    let probes = scene.problem.probe_points().len();
    let directions = scene.problem.far_field_directions().len();
    if probes + directions == 0 {
        return Ok(());
    }

    let frequencies = sum.frequencies();
    let rows = FrequencyRows::new(&frequencies, scene.outputs.frequencies.as_deref());
    let mut table = Table::new("frequency", rows.column(&frequencies));

    let mut push_receiver = |prefix: &str, index: usize, ratios: Vec<Complex64>| {
        let phases: Vec<f64> = ratios.iter().map(|ratio| ratio.arg()).collect();
        table.push_response(&rows, Response { prefix, index, ratios: &ratios, phases: &phases });
    };
    for probe in 0..probes {
        push_receiver("", probe, sum.probe(probe));
    }
    for direction in 0..directions {
        push_receiver("far_", direction, sum.far_field(direction));
    }

    let errors = sum.errors().unwrap_or_default();
    for (kind, name) in ["magnitude_error", "far_magnitude_error"].into_iter().enumerate() {
        table.push(name, rows.column(&errors.iter().map(|own| own[kind]).collect::<Vec<_>>()));
    }
    table.write(folder, "sum.csv")
}

//! The CSV files of a solution: its signals, its transfer functions and a room's decay.

use std::io::Write;

use tdie_solver::{Decay, Diagnostic, Solution, Transfer};

use super::csv::{FrequencyRows, Response, Table};
use crate::error::Error;
use crate::folder::Folder;

/// Writes each table in time that the solution has something for.
pub fn write_signals(folder: &Folder, solution: &Solution) -> Result<(), Error> {
    write_probes(folder, solution)?;

    if solution.directions() > 0 {
        write_far_field(folder, solution)?;
    }

    // The user knows a signal that the scene gives, but not one that the solver chose.
    if solution.has_automatic_signal()
        && let Some(signal) = solution.signal()
    {
        let times = solution.times();
        let mut table = Table::new("t", times);
        table.push("signal", times.iter().map(|&time| signal.value(time)).collect::<Vec<_>>());
        table.write(folder, "signal.csv")?;
    }

    if !solution.diagnostics().is_empty() {
        write_diagnostics(folder, solution.diagnostics())?;
    }
    Ok(())
}

fn write_probes(folder: &Folder, solution: &Solution) -> Result<(), Error> {
    let mut table = Table::new("t", solution.times());
    for probe in 0..solution.probes() {
        table.push(format!("scattered_{probe}"), solution.scattered(probe));
        table.push(format!("total_{probe}"), solution.total(probe));
    }
    table.write(folder, "probes.csv")
}

fn write_far_field(folder: &Folder, solution: &Solution) -> Result<(), Error> {
    let mut table = Table::new("t", solution.times());
    for direction in 0..solution.directions() {
        table.push(format!("far_{direction}"), solution.far_field(direction));
    }
    table.write(folder, "far_field.csv")
}

fn write_diagnostics(folder: &Folder, steps: &[Diagnostic]) -> Result<(), Error> {
    let column = |value: fn(&Diagnostic) -> f64| steps.iter().map(value).collect::<Vec<_>>();

    let mut table = Table::new("t", column(|step| step.time));
    table.push("density_max", column(|step| step.density_max));
    table.push("density_mean", column(|step| step.density_mean));
    table.push("data_max", column(|step| step.data_max));
    table.write(folder, "diagnostics.csv")
}

/// Writes `transfer.csv`. Its rows are the frequencies that were `asked` for, in their order, or
/// else all that `transfer` has.
pub fn write_transfer(
    folder: &Folder,
    transfer: &Transfer,
    solution: &Solution,
    asked: Option<&[f64]>,
) -> Result<(), Error> {
    let rows = FrequencyRows::new(transfer.frequencies(), asked);
    let mut table = Table::new("frequency", rows.column(transfer.frequencies()));

    for index in 0..solution.probes() {
        let ratios = transfer.probe(index);
        let phases = transfer.probe_phase(index);
        table.push_response(&rows, Response { prefix: "", index, ratios, phases });
    }
    for index in 0..solution.directions() {
        let ratios = transfer.far_field(index);
        let phases = transfer.far_field_phase(index);
        table.push_response(&rows, Response { prefix: "far_", index, ratios, phases });
    }

    table.push("error", rows.column(transfer.errors().unwrap_or_default()));
    table.write(folder, "transfer.csv")
}

/// Writes `decay.csv`, with a row for each probe and octave. A figure that the record does not
/// allow is left empty.
pub fn write_decays(folder: &Folder, decays: &[Decay]) -> Result<(), Error> {
    let cell = |figure: Option<f64>| figure.map_or(String::new(), |figure| format!("{figure:?}"));

    folder.write("decay.csv", |file| {
        writeln!(file, "probe,frequency,edt,t20,t30,c80")?;
        for decay in decays {
            let figures = [decay.edt, decay.t20, decay.t30, decay.c80].map(cell).join(",");
            writeln!(file, "{},{:?},{figures}", decay.probe, decay.frequency)?;
        }
        Ok(())
    })
}

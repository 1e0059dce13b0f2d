//! Signals as CSV.

use std::borrow::Cow;
use std::io::Write;

use tdie_solver::{Diagnostic, Solution, Transfer};

use crate::error::Error;
use crate::folder::Folder;
use crate::levels::{decibels, phases};

struct Column<'a> {
    name: String,
    values: Cow<'a, [f64]>,
}

fn column<'a>(name: impl Into<String>, values: impl Into<Cow<'a, [f64]>>) -> Column<'a> {
    Column { name: name.into(), values: values.into() }
}

pub fn write_signals(folder: &Folder, solution: &Solution) -> Result<(), Error> {
    let times = || column("t", solution.times());
    let probes = (0..solution.probes()).flat_map(|k| {
        [
            column(format!("scattered_{k}"), solution.scattered(k)),
            column(format!("total_{k}"), solution.total(k)),
        ]
    });
    write_table(folder, "probes.csv", times(), probes)?;
    if solution.directions() > 0 {
        let far =
            (0..solution.directions()).map(|k| column(format!("far_{k}"), solution.far_field(k)));
        write_table(folder, "far_field.csv", times(), far)?;
    }
    if solution.diagnostics().is_empty() {
        return Ok(());
    }
    let each = |name, part: fn(&Diagnostic) -> f64| {
        column(name, solution.diagnostics().iter().map(part).collect::<Vec<_>>())
    };
    let sizes = [
        each("density_max", |step| step.density_max),
        each("density_mean", |step| step.density_mean),
        each("data_max", |step| step.data_max),
    ];
    write_table(folder, "diagnostics.csv", each("t", |step| step.time), sizes)
}

pub fn write_transfer(
    folder: &Folder,
    transfer: &Transfer,
    solution: &Solution,
) -> Result<(), Error> {
    let probes = (0..solution.probes()).map(|k| ("", k, transfer.probe(k)));
    let far = (0..solution.directions()).map(|k| ("far_", k, transfer.far_field(k)));
    let columns = probes.chain(far).flat_map(|(kind, k, ratios)| {
        let magnitudes: Vec<f64> = ratios.iter().map(|ratio| ratio.norm()).collect();
        let levels: Vec<f64> = ratios.iter().copied().map(decibels).collect();
        [
            column(format!("{kind}magnitude_{k}"), magnitudes),
            column(format!("{kind}decibels_{k}"), levels),
            column(format!("{kind}phase_{k}"), phases(ratios)),
        ]
    });
    write_table(folder, "transfer.csv", column("frequency", transfer.frequencies()), columns)
}

/// Numbers take the shortest form that reads back exactly.
fn write_table<'a>(
    folder: &Folder,
    name: &str,
    first: Column,
    others: impl IntoIterator<Item = Column<'a>>,
) -> Result<(), Error> {
    let others: Vec<Column> = others.into_iter().collect();
    folder.write(name, |file| {
        write!(file, "{}", first.name)?;
        others.iter().try_for_each(|column| write!(file, ",{}", column.name))?;
        for (row, value) in first.values.iter().enumerate() {
            write!(file, "\n{value:?}")?;
            others.iter().try_for_each(|column| write!(file, ",{:?}", column.values[row]))?;
        }
        writeln!(file)
    })
}

//! Signals as CSV.

use std::borrow::Cow;
use std::io::Write;

use tdie::{Diagnostic, Solution};

use super::Folder;
use crate::failure::Failure;
use crate::transfer::{Transfer, decibels, phases};

struct Column<'a> {
    name: String,
    values: Cow<'a, [f64]>,
}

fn column<'a>(name: impl Into<String>, values: impl Into<Cow<'a, [f64]>>) -> Column<'a> {
    Column { name: name.into(), values: values.into() }
}

pub fn write_signals(folder: &Folder, solution: &Solution) -> Result<(), Failure> {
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

pub fn write_transfer(folder: &Folder, transfer: &Transfer) -> Result<(), Failure> {
    let signals = [("", &transfer.probes), ("far_", &transfer.far)].into_iter();
    let columns = signals.flat_map(|(kind, signals)| {
        signals.iter().enumerate().flat_map(move |(k, ratios)| {
            [
                column(
                    format!("{kind}magnitude_{k}"),
                    ratios.iter().map(|ratio| ratio.norm()).collect::<Vec<_>>(),
                ),
                column(
                    format!("{kind}decibels_{k}"),
                    ratios.iter().copied().map(decibels).collect::<Vec<_>>(),
                ),
                column(format!("{kind}phase_{k}"), phases(ratios)),
            ]
        })
    });
    write_table(folder, "transfer.csv", column("frequency", &transfer.frequencies), columns)
}

/// Numbers take the shortest form that reads back exactly.
fn write_table<'a>(
    folder: &Folder,
    name: &str,
    first: Column,
    others: impl IntoIterator<Item = Column<'a>>,
) -> Result<(), Failure> {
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

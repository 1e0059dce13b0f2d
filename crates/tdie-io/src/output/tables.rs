//! Signals as CSV.

use std::borrow::Cow;
use std::io::Write;

use tdie_solver::{Decay, Diagnostic, Solution, Transfer};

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
    if let Some(signal) = solution.signal().filter(|_| solution.has_automatic_signal()) {
        let values: Vec<f64> = solution.times().iter().map(|&time| signal.value(time)).collect();
        write_table(folder, "signal.csv", times(), [column("signal", values)])?;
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

/// `asked` are some of the transfer functions' frequencies, in the order of the rows.
pub fn write_transfer(
    folder: &Folder,
    transfer: &Transfer,
    solution: &Solution,
    asked: Option<&[f64]>,
) -> Result<(), Error> {
    let all = transfer.frequencies();
    let rows: Vec<usize> =
        asked.unwrap_or(all).iter().map(|&f| all.partition_point(|&other| other < f)).collect();
    let in_rows = |values: &[f64]| {
        rows.iter().filter_map(|&row| values.get(row).copied()).collect::<Vec<_>>()
    };
    let probes = (0..solution.probes()).map(|k| ("", k, transfer.probe(k)));
    let far = (0..solution.directions()).map(|k| ("far_", k, transfer.far_field(k)));
    let columns = probes.chain(far).flat_map(|(kind, k, ratios)| {
        let magnitudes: Vec<f64> = ratios.iter().map(|ratio| ratio.norm()).collect();
        let levels: Vec<f64> = ratios.iter().copied().map(decibels).collect();
        [
            column(format!("{kind}magnitude_{k}"), in_rows(&magnitudes)),
            column(format!("{kind}decibels_{k}"), in_rows(&levels)),
            column(format!("{kind}phase_{k}"), in_rows(&phases(ratios))),
        ]
    });
    let errors = column("error", in_rows(transfer.errors().unwrap_or_default()));
    write_table(folder, "transfer.csv", column("frequency", in_rows(all)), columns.chain([errors]))
}

/// A row for each probe and octave. A figure that the record does not allow is left empty.
pub fn write_decays(folder: &Folder, decays: &[Decay]) -> Result<(), Error> {
    folder.write("decay.csv", |file| {
        writeln!(file, "probe,frequency,edt,t20,t30,c80")?;
        decays.iter().try_for_each(|decay| {
            let cells = [decay.edt, decay.t20, decay.t30, decay.c80]
                .map(|value| value.map_or(String::new(), |value| format!("{value:?}")));
            writeln!(file, "{},{:?},{}", decay.probe, decay.frequency, cells.join(","))
        })
    })
}

/// Numbers take the shortest form that reads back exactly. Past the end of a column, its cells are empty.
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
            others.iter().try_for_each(|column| match column.values.get(row) {
                Some(value) => write!(file, ",{value:?}"),
                None => write!(file, ","),
            })?;
        }
        writeln!(file)
    })
}

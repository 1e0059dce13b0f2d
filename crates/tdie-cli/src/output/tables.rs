//! Signals as CSV.

use std::io::Write;

use tdie::{Diagnostic, Solution};

use super::Folder;
use crate::failure::Failure;

struct Column<'a> {
    name: String,
    values: &'a [f64],
}

impl<'a> Column<'a> {
    fn new(name: impl Into<String>, values: &'a [f64]) -> Self {
        Self { name: name.into(), values }
    }
}

pub fn write_tables(folder: &Folder, solution: &Solution) -> Result<(), Failure> {
    let mut probes = vec![Column::new("t", solution.times())];
    for probe in 0..solution.probes() {
        probes.push(Column::new(format!("scattered_{probe}"), solution.scattered(probe)));
        probes.push(Column::new(format!("total_{probe}"), solution.total(probe)));
    }
    write_table(folder, "probes.csv", &probes)?;

    if solution.directions() > 0 {
        let far = (0..solution.directions())
            .map(|k| Column::new(format!("far_{k}"), solution.far_field(k)));
        let columns: Vec<Column> =
            [Column::new("t", solution.times())].into_iter().chain(far).collect();
        write_table(folder, "far_field.csv", &columns)?;
    }

    let each =
        |part: fn(&Diagnostic) -> f64| solution.diagnostics().iter().map(part).collect::<Vec<_>>();
    write_table(
        folder,
        "diagnostics.csv",
        &[
            Column::new("t", &each(|step| step.time)),
            Column::new("density_max", &each(|step| step.density_max)),
            Column::new("density_mean", &each(|step| step.density_mean)),
            Column::new("data_max", &each(|step| step.data_max)),
        ],
    )
}

/// Numbers take the shortest form that reads back exactly.
fn write_table(folder: &Folder, name: &str, columns: &[Column]) -> Result<(), Failure> {
    folder.write(name, |file| {
        let names: Vec<&str> = columns.iter().map(|column| column.name.as_str()).collect();
        writeln!(file, "{}", names.join(","))?;
        for row in 0..columns[0].values.len() {
            for (index, column) in columns.iter().enumerate() {
                write!(file, "{}{:?}", if index == 0 { "" } else { "," }, column.values[row])?;
            }
            writeln!(file)?;
        }
        Ok(())
    })
}

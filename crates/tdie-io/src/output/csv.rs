//! Tables of numbers as CSV, built a column at a time.

use std::borrow::Cow;
use std::io::Write;

use tdie_solver::Complex64;

use crate::error::Error;
use crate::folder::Folder;
use crate::levels::decibels;

/// A table with a row for each value of its first column.
pub struct Table<'a> {
    names: Vec<String>,
    columns: Vec<Cow<'a, [f64]>>,
    /// The cell of a value that is not a number.
    undefined: &'static str,
}

impl<'a> Table<'a> {
    /// A table with its first column.
    pub fn new(name: &str, values: impl Into<Cow<'a, [f64]>>) -> Self {
        Self { names: vec![name.to_owned()], columns: vec![values.into()], undefined: "NaN" }
    }

    /// Leaves the cell of a value empty if that is not a number.
    pub fn with_gaps(self) -> Self {
        Self { undefined: "", ..self }
    }

    /// Adds a column on the right. If it is shorter than the first, its last cells are empty.
    pub fn push(&mut self, name: impl Into<String>, values: impl Into<Cow<'a, [f64]>>) {
        self.names.push(name.into());
        self.columns.push(values.into());
    }

    /// Writes the file `name`. Numbers take the shortest form that reads back exactly.
    pub fn write(&self, folder: &Folder, name: &str) -> Result<(), Error> {
        folder.write(name, |file| {
            writeln!(file, "{}", self.names.join(","))?;
            for (row, first) in self.columns[0].iter().enumerate() {
                write!(file, "{first:?}")?;
                for column in &self.columns[1..] {
                    match column.get(row) {
                        Some(value) if value.is_nan() => write!(file, ",{}", self.undefined)?,
                        Some(value) => write!(file, ",{value:?}")?,
                        None => write!(file, ",")?,
                    }
                }
                writeln!(file)?;
            }
            Ok(())
        })
    }
}

/// The rows of a table by frequency, which the scene may ask for in any order.
pub struct FrequencyRows {
    /// For each row, the index of its frequency among all that were solved for.
    indices: Vec<usize>,
}

impl FrequencyRows {
    /// A row for each of `asked`, or else for each of `all`, which are in increasing order.
    pub fn new(all: &[f64], asked: Option<&[f64]>) -> Self {
        let index_of = |frequency: &f64| all.partition_point(|other| other < frequency);
        Self { indices: asked.unwrap_or(all).iter().map(index_of).collect() }
    }

    /// The column for `values`, which has either one value for each frequency or none at all.
    pub fn column(&self, values: &[f64]) -> Vec<f64> {
        self.indices.iter().filter_map(|&index| values.get(index).copied()).collect()
    }
}

impl Table<'_> {
    /// Adds the magnitude, the level and the phase of a `response`, at some `rows`.
    pub fn push_response(&mut self, rows: &FrequencyRows, response: Response) {
        let Response { prefix, index, ratios, phases } = response;
        let magnitudes: Vec<f64> = ratios.iter().map(|ratio| ratio.norm()).collect();
        let levels: Vec<f64> = ratios.iter().copied().map(decibels).collect();

        self.push(format!("{prefix}magnitude_{index}"), rows.column(&magnitudes));
        self.push(format!("{prefix}decibels_{index}"), rows.column(&levels));
        self.push(format!("{prefix}phase_{index}"), rows.column(phases));
    }
}

/// The transfer function of one receiver, with what names its columns.
pub struct Response<'a> {
    pub prefix: &'a str,
    pub index: usize,
    pub ratios: &'a [Complex64],
    pub phases: &'a [f64],
}

/// A user's `text` as one cell, which no spreadsheet takes for a formula.
pub fn text_cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

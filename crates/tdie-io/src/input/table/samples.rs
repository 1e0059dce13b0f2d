//! A table of times and values.

use super::error::Error;
use super::heading::Quantity::{Time, Value};
use super::heading::Unit;
use super::layout::{Layout, Wanted};
use super::reader::{Reading, Table, read};

const SAMPLES: Wanted<2> = Wanted { forms: &[[Time, Value]], names: "time and value" };

#[derive(Debug)]
pub struct Samples {
    /// They increase.
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    pub reading: Reading,
}

/// `columns` names each column of the table, in place of any header.
pub fn read_samples(text: &str, columns: Option<&[&str]>) -> Result<Samples, Error> {
    let layout = Layout { label: None, ..Layout::of(text, &SAMPLES, columns)? };
    let Table { rows, mut reading, .. } = read(text, &layout, SAMPLES.names)?;
    if let Some([earlier, later]) =
        rows.array_windows().find(|[earlier, later]| later.values[0] <= earlier.values[0])
    {
        let fault = format!(
            "the time {} after {}: times must increase",
            later.values[0], earlier.values[0]
        );
        return Err(Error::Value { line: later.line, fault });
    }
    if let Some(Unit::Duration(seconds)) = layout.unit(0) {
        reading.unit = Some(seconds);
    }
    let (times, values) = rows.iter().map(|row| (row.values[0], row.values[1])).unzip();
    Ok(Samples { times, values, reading })
}

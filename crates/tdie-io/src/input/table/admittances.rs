//! A table of frequencies and complex admittances.

use tdie_solver::Complex64;

use super::error::Error;
use super::heading::Quantity::{Frequency, Imaginary, Real};
use super::heading::Unit;
use super::layout::{Layout, Wanted};
use super::reader::{Reading, Table, read};

const ADMITTANCES: Wanted<3> =
    Wanted { forms: &[[Frequency, Real, Imaginary]], names: "frequency, real and imaginary" };

#[derive(Debug)]
pub struct Admittances {
    pub rows: Vec<(f64, Complex64)>,
    pub reading: Reading,
}

/// `columns` names each column of the table, in place of any header.
pub fn read_admittances(text: &str, columns: Option<&[&str]>) -> Result<Admittances, Error> {
    let layout = Layout { label: None, ..Layout::of(text, &ADMITTANCES, columns)? };
    let Table { rows, mut reading, .. } = read(text, &layout, ADMITTANCES.names)?;
    // Other programs export the impedance in the same three columns.
    let is_impedance = |word: &str| ["z", "zs", "impedance", "impedanz", "zeta"].contains(&word);
    let real = layout
        .headings
        .get(layout.columns[1])
        .map_or(String::new(), |heading| heading.text.to_lowercase());
    if real.split(|c: char| !c.is_alphabetic()).any(is_impedance) {
        let fault = format!("the column `{real}` holds an impedance: give the admittance, ρc/Z");
        return Err(Error::Value { line: layout.header.unwrap_or(layout.first), fault });
    }
    if let Some(Unit::Frequency(hertz)) = layout.unit(0) {
        reading.unit = Some(hertz);
    }
    let rows = rows.iter().map(|row| (row.values[0], Complex64::new(row.values[1], row.values[2])));
    Ok(Admittances { rows: rows.collect(), reading })
}

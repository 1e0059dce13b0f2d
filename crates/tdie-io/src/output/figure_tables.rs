//! The files of the [`Figures`], and of a room's modes.

use std::io::Write;

use tdie_solver::{Levels, Mode, PolarResponse, Uncertain};

use super::csv::{FrequencyRows, Table};
use super::figures::{Column, Figures, Mutual, RADIATION, SPINORAMA, orbit_name};
use crate::error::Error;
use crate::folder::{Folder, POLARS};

/// Writes each of the `figures`. Rows are in the order of the frequencies that were `asked` for.
pub fn write(folder: &Folder, figures: &Figures, asked: Option<&[f64]>) -> Result<(), Error> {
    let frequencies = &figures.frequencies;
    let table = || FigureTable::new(frequencies, asked);

    if let Some(levels) = &figures.levels {
        table().with_levels("", levels).write(folder, "levels.csv")?;
    }
    if let Some(bands) = &figures.bands {
        let table = FigureTable::new(&bands.frequencies, None);
        table.with_levels("band_", bands).write(folder, "bands.csv")?;
    }
    if let Some(rows) = &figures.radiation {
        table().with_columns(&RADIATION, rows).write(folder, "radiation.csv")?;
    }
    if let Some(rows) = &figures.spinorama {
        table().with_columns(&SPINORAMA, rows).write(folder, "spinorama.csv")?;
    }
    if let Some(polars) = &figures.polars {
        table().with_polars(polars).write(folder, "polars.csv")?;
        for response in polars {
            write_frd(folder, frequencies, response)?;
        }
    }
    if !figures.mutual.is_empty() {
        write_impedances(folder, frequencies, &figures.mutual)?;
    }
    Ok(())
}

/// Writes `impedances.csv`, with a row for each two moving walls and each frequency.
fn write_impedances(folder: &Folder, frequencies: &[f64], pairs: &[Mutual]) -> Result<(), Error> {
    folder.write("impedances.csv", |file| {
        writeln!(file, "driven,loaded,frequency,resistance,reactance,error")?;

        for Mutual { driven, loaded, impedances } in pairs {
            // A source has no impedance above its own highest frequency.
            let rows = frequencies.iter().zip(impedances);
            for (frequency, own) in rows.filter(|(_, own)| !own.resistance.value.is_nan()) {
                let parts = format!("{:?},{:?}", own.resistance.value, own.reactance.value);
                let error = own.reactance.error.map_or(String::new(), |error| format!("{error:?}"));
                writeln!(file, "{driven},{loaded},{frequency:?},{parts},{error}")?;
            }
        }
        Ok(())
    })
}

/// Writes `modes.csv`, if there are any `modes`.
pub fn write_modes(folder: &Folder, modes: &[Mode]) -> Result<(), Error> {
    if modes.is_empty() {
        return Ok(());
    }
    let column = |value: fn(&Mode) -> f64| modes.iter().map(value).collect::<Vec<_>>();

    let mut table = Table::new("frequency", column(|mode| mode.frequency));
    table.push("decay_time", column(|mode| mode.decay_time));
    table.push("frequency_error", column(|mode| mode.frequency_error));
    table.push("decay_time_error", column(|mode| mode.decay_time_error));
    table.write(folder, "modes.csv")
}

/// A table by frequency, in which the columns of the errors follow those of all the figures.
struct FigureTable {
    rows: FrequencyRows,
    table: Table<'static>,
    errors: Vec<(String, Vec<f64>)>,
}

impl FigureTable {
    fn new(frequencies: &[f64], asked: Option<&[f64]>) -> Self {
        let rows = FrequencyRows::new(frequencies, asked);
        let table = Table::new("frequency", rows.column(frequencies)).with_gaps();
        Self { rows, table, errors: Vec::new() }
    }

    /// Adds the column `name` + `suffix`, whose errors are in `name` + `_error` + `suffix`.
    fn push(&mut self, name: &str, suffix: &str, figures: &[Uncertain]) {
        let values: Vec<f64> = figures.iter().map(|figure| figure.value).collect();
        let errors: Vec<f64> = figures.iter().map(|own| own.error.unwrap_or(f64::NAN)).collect();

        self.table.push(format!("{name}{suffix}"), self.rows.column(&values));
        self.errors.push((format!("{name}_error{suffix}"), self.rows.column(&errors)));
    }

    fn with_levels(mut self, prefix: &str, levels: &Levels) -> Self {
        for (probe, curve) in levels.spl.iter().enumerate() {
            self.push(&format!("{prefix}spl"), &format!("_{probe}"), curve);
        }
        for (probe, curve) in levels.insertion_loss.iter().flatten().enumerate() {
            self.push(&format!("{prefix}insertion_loss"), &format!("_{probe}"), curve);
        }
        self
    }

    fn with_columns<Row>(mut self, columns: &[Column<Row>], rows: &[Row]) -> Self {
        for (name, pick) in columns {
            self.push(name, "", &rows.iter().map(pick).collect::<Vec<_>>());
        }
        self
    }

    fn with_polars(mut self, polars: &[PolarResponse]) -> Self {
        for PolarResponse { orbit, degrees, levels, .. } in polars {
            self.push(orbit_name(*orbit), &format!("_{degrees}"), levels);
        }
        for PolarResponse { orbit, degrees, phases, .. } in polars {
            let name = format!("{}_phase_{degrees}", orbit_name(*orbit));
            self.table.push(name, self.rows.column(phases));
        }
        self
    }

    fn write(mut self, folder: &Folder, name: &str) -> Result<(), Error> {
        for (name, errors) in self.errors {
            self.table.push(name, errors);
        }
        self.table.write(folder, name)
    }
}

/// Writes one `response` as rows of hertz, decibels and degrees.
///
/// VituixCAD finds the plane by `hor` or `ver` in the file's name. So that name is not the
/// source's, which may well be `horn` or `driver`.
fn write_frd(folder: &Folder, frequencies: &[f64], response: &PolarResponse) -> Result<(), Error> {
    let plane = &orbit_name(response.orbit)[..3];
    let name = format!("{POLARS}/response {plane} {}.frd", response.degrees);

    folder.write(&name, |file| {
        let rows = frequencies.iter().zip(response.levels.iter().zip(&response.phases));
        for (frequency, (level, phase)) in rows.filter(|(_, (level, _))| level.value.is_finite()) {
            writeln!(file, "{frequency}\t{:.4}\t{:.3}", level.value, phase.to_degrees())?;
        }
        Ok(())
    })
}

//! A table of points, in Cartesian or in polar coordinates.

use std::f64::consts::{FRAC_PI_2, TAU};

use tdie_solver::Point;

use super::error::Error;
use super::heading::Quantity::{Azimuth, Elevation, Radius, X, Y, Z};
use super::heading::Unit;
use super::layout::{Layout, Wanted};
use super::reader::{Reading, Row, Table, read};

const POINTS: Wanted<3> = Wanted {
    forms: &[[X, Y, Z], [Azimuth, Elevation, Radius]],
    names: "x, y, z, or azimuth, elevation, radius",
};

#[derive(Debug)]
pub struct Points {
    pub points: Vec<Point>,
    /// One for each point, or none.
    pub labels: Vec<String>,
    pub reading: Reading,
}

/// `columns` names each column of the table, in place of any header.
pub fn read_points(text: &str, columns: Option<&[&str]>) -> Result<Points, Error> {
    let layout = Layout::of(text, &POINTS, columns)?;
    let Table { rows, labels, mut reading } = read(text, &layout, POINTS.names)?;
    let lengths: Vec<f64> = (0..3)
        .filter_map(|k| {
            if let Some(Unit::Length(metres)) = layout.unit(k) { Some(metres) } else { None }
        })
        .collect();
    if lengths.iter().any(|&metres| metres != lengths[0]) {
        let fault = "columns in different units: give all lengths in one".to_owned();
        return Err(Error::Value { line: layout.header.unwrap_or(1), fault });
    }
    reading.unit = lengths.first().copied();
    if ends_with_sums(&rows) {
        let line = rows[rows.len() - 1].line;
        reading.warnings.push(format!(
            "line {line} is the sum of the rows above it, and is still read as a point"
        ));
    }
    if layout.form[0] == X {
        return Ok(Points { points: rows.iter().map(|row| row.values).collect(), labels, reading });
    }
    let radians = [0, 1].map(|k| {
        if let Some(Unit::Angle(radians)) = layout.unit(k) { radians } else { 1_f64.to_radians() }
    });
    let is_small =
        |row: &Row<3>| row.values[0].abs() < TAU + 0.01 && row.values[1].abs() < FRAC_PI_2 + 0.01;
    if layout.unit(0).is_none()
        && rows.iter().all(is_small)
        && rows.iter().any(|row| row.values[0].fract() != 0.0)
    {
        reading.warnings.push("its angles are read as degrees, but look like radians: if they are, name them `azimuth (rad)` and `elevation (rad)`".to_owned());
    }
    let points = rows.iter().map(|row| cartesian(row, radians)).collect::<Result<_, _>>()?;
    Ok(Points { points, labels, reading })
}

/// As SOFA counts them: the azimuth runs from +x towards +y, and the elevation from there towards +z.
fn cartesian(row: &Row<3>, radians: [f64; 2]) -> Result<Point, Error> {
    let [azimuth, elevation, radius] =
        [row.values[0] * radians[0], row.values[1] * radians[1], row.values[2]];
    let refuse = |fault: String| Err(Error::Value { line: row.line, fault });
    if elevation.abs() > FRAC_PI_2 * 1.001 {
        return refuse(format!(
            "the elevation {}: count it from the horizontal, between −90° and 90°",
            row.values[1]
        ));
    }
    if radius < 0.0 {
        return refuse(format!("the radius {radius}: it must not be negative"));
    }
    let across = radius * elevation.cos();
    Ok([across * azimuth.cos(), across * azimuth.sin(), radius * elevation.sin()])
}

/// Whole numbers add up by chance, as (1, 0, 0), (0, 1, 0) and (1, 1, 0) do.
fn ends_with_sums(rows: &[Row<3>]) -> bool {
    let Some((last, others @ [_, _, ..])) = rows.split_last() else { return false };
    let is_sum = |k: usize| {
        (others.iter().map(|row| row.values[k]).sum::<f64>() - last.values[k]).abs()
            <= 1e-9 * last.values[k].abs()
    };
    (0..3).all(is_sum) && last.values.iter().any(|value| value.fract() != 0.0)
}

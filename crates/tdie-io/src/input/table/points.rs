//! A table of points, in Cartesian or in polar coordinates.

use std::f64::consts::{FRAC_PI_2, TAU};

use tdie_solver::Point;

use super::error::Error;
use super::heading::Heading;
use super::layout::Layout;
use super::reader::{Reading, Row, Table, read};
use super::vocabulary::Quantity::{self, Azimuth, Elevation, Radius, X, Y, Z};
use super::vocabulary::{DEGREE, Unit};
use super::wanted::Wanted;

const CARTESIAN: [Quantity; 3] = [X, Y, Z];
const POLAR: [Quantity; 3] = [Azimuth, Elevation, Radius];

const POINTS: Wanted<3> = Wanted {
    forms: &[CARTESIAN, POLAR],
    names: "x, y, z, or azimuth, elevation, radius",
    has_labels: true,
    heading: Heading::parse,
};

/// How far an angle in radians may pass 2π or π/2, and still look like one. A free choice, which
/// allows for rounding to two decimals.
const RADIAN_ROUNDING: f64 = 0.01;

/// The largest elevation, in radians. A free choice: a thousandth more than π/2 lets 1.571 pass.
const MAX_ELEVATION: f64 = FRAC_PI_2 * 1.001;

/// The relative difference within which a row is the sum of the others. A free choice: it is above
/// the rounding of a sum of doubles, and too small to be met by chance.
const SUM_ROUNDING: f64 = 1e-9;

/// The points of a table.
#[derive(Debug)]
pub struct Points {
    pub points: Vec<Point>,
    /// The label of each point, if the table has a column of them.
    pub labels: Vec<String>,
    pub reading: Reading,
}

/// Reads a table of points. `columns` names each of its columns, in place of any header.
pub fn read_points(text: &str, columns: Option<&[&str]>) -> Result<Points, Error> {
    let layout = Layout::of(text, &POINTS, columns)?;
    let Table { rows, labels, mut reading } = read(text, &layout, POINTS.names)?;
    reading.unit = unit_of_length(&layout)?;
    if let Some(Row { line, .. }) = unlabelled_total(&rows) {
        let warning =
            format!("line {line} is the sum of the rows above it, and is still read as a point");
        reading.warnings.push(warning);
    }

    if layout.form == CARTESIAN {
        let points = rows.iter().map(|row| row.values).collect();
        return Ok(Points { points, labels, reading });
    }

    if layout.unit(0).is_none() && look_like_radians(&rows) {
        let warning = "its angles are read as degrees, but look like radians: if they are, name \
                       them `azimuth (rad)` and `elevation (rad)`";
        reading.warnings.push(warning.to_owned());
    }
    let points = rows.iter().map(|row| from_polar(row, &layout)).collect::<Result<_, _>>()?;
    Ok(Points { points, labels, reading })
}

/// The one unit that the headings of the first three quantities give their lengths, in metres.
pub(super) fn unit_of_length<const N: usize>(layout: &Layout<N>) -> Result<Option<f64>, Error> {
    let mut common = None;
    for quantity in 0..CARTESIAN.len() {
        if let Some(Unit::Length(metres)) = layout.unit(quantity)
            && *common.get_or_insert(metres) != metres
        {
            let fault = "columns in different units: give all lengths in one".to_owned();
            return Err(Error::Value { line: layout.header_line.unwrap_or(1), fault });
        }
    }
    Ok(common)
}

/// The last row, if it is the sum of two or more rows above it.
///
/// Whole numbers do not count, since they add up by chance: (1, 1, 0) may well follow (1, 0, 0) and
/// (0, 1, 0).
fn unlabelled_total(rows: &[Row<3>]) -> Option<&Row<3>> {
    let (last, above) = rows.split_last()?;
    let is_sum = |(quantity, value): (usize, &f64)| {
        let sum: f64 = above.iter().map(|row| row.values[quantity]).sum();
        (sum - value).abs() <= SUM_ROUNDING * value.abs()
    };
    let has_fraction = last.values.iter().any(|value| value.fract() != 0.0);
    (above.len() >= 2 && has_fraction && last.values.iter().enumerate().all(is_sum)).then_some(last)
}

/// Whether all angles are within the range of radians, and some azimuth is no whole number.
fn look_like_radians(rows: &[Row<3>]) -> bool {
    let is_small = |&Row { values: [azimuth, elevation, _], .. }: &Row<3>| {
        azimuth.abs() < TAU + RADIAN_ROUNDING && elevation.abs() < FRAC_PI_2 + RADIAN_ROUNDING
    };
    rows.iter().all(is_small) && rows.iter().any(|row| row.values[0].fract() != 0.0)
}

/// The point of a polar row. As in SOFA, the azimuth runs from +x towards +y, and the elevation
/// from the horizontal towards +z. Angles are in degrees unless their heading says otherwise.
fn from_polar(row: &Row<3>, layout: &Layout<3>) -> Result<Point, Error> {
    let in_radians = |quantity: usize| match layout.unit(quantity) {
        Some(Unit::Angle(radians)) => row.values[quantity] * radians,
        _ => row.values[quantity] * DEGREE,
    };
    let azimuth = in_radians(0);
    let elevation = in_radians(1);
    let [_, given_elevation, radius] = row.values;

    let refuse = |fault| Err(Error::Value { line: row.line, fault });
    if elevation.abs() > MAX_ELEVATION {
        return refuse(format!(
            "the elevation {given_elevation}: count it from the horizontal, between −90° and 90°"
        ));
    }
    if radius < 0.0 {
        return refuse(format!("the radius {radius}: it must not be negative"));
    }

    let from_axis = radius * elevation.cos();
    Ok([from_axis * azimuth.cos(), from_axis * azimuth.sin(), radius * elevation.sin()])
}

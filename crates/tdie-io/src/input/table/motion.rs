//! A table of how the points of a wall move: by a value at each, or along a vector.

use tdie_solver::Point;

use super::error::Error;
use super::heading::Heading;
use super::layout::Layout;
use super::points::unit_of_length;
use super::reader::{Reading, Table, read};
use super::vocabulary::Quantity::{Component, Value, X, Y, Z};
use super::vocabulary::{Unit, is_among};
use super::wanted::Wanted;

const NAMES: &str = "x, y, z and value, or x, y, z, vx, vy, vz";

const VALUES: Wanted<4> =
    Wanted { forms: &[[X, Y, Z, Value]], names: NAMES, has_labels: false, heading };

const VECTORS: Wanted<6> = Wanted {
    forms: &[[X, Y, Z, Component(0), Component(1), Component(2)]],
    names: NAMES,
    has_labels: false,
    heading,
};

/// The names of a motion, which the letter of an axis may follow.
const MOTIONS: &str = "v vel velocity u disp displacement a acc acceleration";

/// The names of the part of a motion along the normal.
const NORMAL_MOTIONS: &str = "vn un an w normalvelocity normalacceleration normaldisplacement";

/// How some points of a wall move.
#[derive(Debug)]
pub struct Motion {
    pub points: Vec<Point>,
    pub amplitudes: Amplitudes,
    pub reading: Reading,
}

/// The amplitude at each point.
#[derive(Debug, PartialEq)]
pub enum Amplitudes {
    Values(Vec<f64>),
    Vectors(Vec<Point>),
}

/// Reads a table of motions. `columns` names each of its columns, in place of any header.
pub fn read_motion(text: &str, columns: Option<&[&str]>) -> Result<Motion, Error> {
    // A table that has both is taken for its vectors, since its value may be only their length.
    match Layout::of(text, &VECTORS, columns) {
        Ok(layout) => read_as(text, &layout, |rows| {
            Amplitudes::Vectors(rows.iter().map(|&[.., x, y, z]| [x, y, z]).collect())
        }),
        Err(_) => read_as(text, &Layout::of(text, &VALUES, columns)?, |rows| {
            Amplitudes::Values(rows.iter().map(|&[.., value]| value).collect())
        }),
    }
}

fn read_as<const N: usize>(
    text: &str,
    layout: &Layout<N>,
    amplitudes: impl Fn(&[[f64; N]]) -> Amplitudes,
) -> Result<Motion, Error> {
    let Table { rows, mut reading, .. } = read(text, layout, NAMES)?;
    reading.unit = unit_of_length(layout)?;

    if let Some(Unit::Length(metres)) = layout.unit(N - 1)
        && metres != 1.0
    {
        reading.warnings.push(format!(
            "the unit of its motion is not converted: in metres, it needs a `gain` of {metres}"
        ));
    }

    let rows: Vec<[f64; N]> = rows.iter().map(|row| row.values).collect();
    let points = rows.iter().map(|row| [row[0], row[1], row[2]]).collect();
    Ok(Motion { points, amplitudes: amplitudes(&rows), reading })
}

/// Reads a heading, which may also be one such as `vx`, `Velocity Y (m/s)` or `v_n`.
fn heading(text: &str) -> Heading {
    let name = text.split(['(', '[', '{']).next().unwrap_or(text).to_lowercase();
    let letters: String = name.chars().filter(|letter| letter.is_alphanumeric()).collect();

    let is_along =
        |axis: &char| letters.strip_suffix(*axis).is_some_and(|own| is_among(MOTIONS, own));
    let quantity = match ['x', 'y', 'z'].iter().position(is_along) {
        Some(axis) => Component(axis),
        None if is_among(MOTIONS, &letters) || is_among(NORMAL_MOTIONS, &letters) => Value,
        None => return Heading::parse(text),
    };
    Heading { quantity: Some(quantity), is_letter: letters.len() == 1, ..Heading::parse(text) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_header_or_the_width_tells_values_from_vectors() {
        let values = Amplitudes::Values(vec![4.0]);
        let vectors = Amplitudes::Vectors(vec![[4.0, 5.0, 6.0]]);

        for (text, expected) in [
            ("1,2,3,4", &values),
            ("node;v_n (m/s);x;y;z\n7;4;1;2;3", &values),
            ("1 2 3 4 5 6", &vectors),
            ("Velocity Z,Velocity Y,Velocity X,X,Y,Z,value\n6,5,4,1,2,3,9", &vectors),
        ] {
            let motion = read_motion(text, None).unwrap();
            assert_eq!(motion.points, [[1.0, 2.0, 3.0]], "{text}");
            assert_eq!(&motion.amplitudes, expected, "{text}");
        }
    }

    #[test]
    fn columns_that_are_no_motion_are_refused() {
        for text in ["x,y,z,nx,ny,nz\n1,2,3,0,0,1", "x,y,z,re,im\n1,2,3,4,5", "x,y,z,vx\n1,2,3,4"] {
            assert!(matches!(read_motion(text, None), Err(Error::Uncertain { .. })), "{text}");
        }
    }
}

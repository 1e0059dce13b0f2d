//! How the time to find the wetted surface grows with the number of parts.

use std::sync::Arc;

use anyhow::Result;
use surface::mesh::Import;
use surface::{Cuboid, Placement, Point, Side};
use wetting::{Fineness, Shape, wet};

use super::limits::Limits;
use super::readings::Reading;
use crate::timing::timed;

/// The parts along each side of a square: about 100, 1,000 and 10,000 in all.
const SIDES: [usize; 3] = [10, 32, 100];

/// The faces of a box, whose corners have a bit for each axis.
const FACES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// Makes the shapes for a number of parts along each side.
type Model = fn(usize) -> Result<Vec<Shape>>;

pub fn run(_: &Limits) -> Result<Vec<Reading>> {
    let models: [(&str, Model); 2] =
        [("blocks of a diffuser", diffuser), ("seats in a room's file", furnished_room)];

    let mut readings = Vec::new();
    for (name, model) in models {
        for side in SIDES {
            let shapes = model(side)?;
            let (wetted, seconds) = timed(|| wet(&shapes, &[], Fineness::new(0.03, 1.0), &[]));
            wetted.map_err(|(_, error)| error)?;

            let parts = side * side;
            readings
                .push(Reading::seconds(format!("each of {parts} {name}"), seconds / parts as f64));
        }
    }
    Ok(readings)
}

fn places(side: usize) -> impl Iterator<Item = [f64; 2]> {
    (0..side * side).map(move |index| [(index % side) as f64, (index / side) as f64])
}

/// Obstacles of seven heights that stand side by side.
fn diffuser(side: usize) -> Result<Vec<Shape>> {
    let block = |[x, y]: [f64; 2]| {
        let height = 1.0 + (x * x + y * y) % 7.0;
        let placement = Placement::default().moved([x, y, 0.5 * height])?;
        Ok(Shape::new(Arc::new(Cuboid::new([1.0, 1.0, height])?), placement))
    };
    places(side).map(block).collect()
}

/// One file, which is turned and printed with six digits. Every other row is sunk into the floor.
fn furnished_room(side: usize) -> Result<Vec<Shape>> {
    let room = [[-1.0, -1.0, 0.0], [side as f64 + 1.0, side as f64 + 1.0, 5.0]];
    let seats = places(side).map(|[x, y]| [[x, y, -0.1 * (y % 2.0)], [x + 0.6, y + 0.7, 0.9]]);
    let turn = Placement::default().rotated([1.0, 2.0, 3.0], 0.7)?;

    let mut vertices: Vec<Point> = Vec::new();
    let mut faces = Vec::new();
    for ends in [room].into_iter().chain(seats) {
        faces.extend(FACES.map(|face| face.map(|corner| vertices.len() + corner)));
        for bits in 0..8 {
            let corner = turn.point([0, 1, 2].map(|axis| ends[bits >> axis & 1][axis]));
            vertices.push(corner.map(|x| format!("{x:.5e}").parse().unwrap_or(x)));
        }
    }

    let mesh = Import::default().room().polygons(&vertices, &faces)?;
    Ok(vec![Shape::new(Arc::new(mesh), Placement::default()).fluid(Side::Inward)])
}

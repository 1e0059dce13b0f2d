//! The least stable step of the automatic scheme, over the longest node spacing.

use anyhow::Result;
use tdie::{Settings, Wall};
use tdie_tests::shapes::Shape;

use super::measurement::{Measurement, Value};
use super::noise::{Case, Change, STEPS, all_decay};
use crate::experiments::automatic::WALLS;

/// Each with a spacing for 400 to 1,000 nodes.
const SHAPES: [(Shape, f64); 3] =
    [(Shape::Sphere, 0.185), (Shape::Cube, 0.205), (Shape::Torus, 0.2)];

/// The least ratio, in steps of 0.05, at which noise decays in every case, as it does at the next.
/// A ratio that is stable alone may be an island in the unstable range.
fn least_ratio(wall: Wall, orders: &[usize]) -> Result<Option<f64>> {
    let mut cases = Vec::new();
    for &order in orders {
        for (shape, spacing) in SHAPES {
            let settings = Settings::default().order(order).spacing(spacing);
            cases.push(Case::new(shape.obstacles(wall), settings)?);
        }
    }
    let mut stable = None;
    for ratio in (4..=30).map(|twentieths| f64::from(twentieths) / 20.0) {
        match (all_decay(&mut cases, &[Change::Courant(ratio)])?, stable) {
            (true, Some(_)) => return Ok(stable),
            (decays, _) => stable = decays.then_some(ratio),
        }
    }
    Ok(None)
}

pub fn run() -> Result<Vec<Measurement>> {
    // The solver lengthens the step at orders 1 and 2, so they are measured apart.
    let groups: [(&str, &[usize]); 2] =
        [("COURANT and LEAST_COURANT", &[3, 4, 6, 8]), ("COURANT at orders 1 and 2", &[1, 2])];
    let mut measurements = Vec::new();
    for (constant, orders) in groups {
        for (name, wall) in WALLS {
            measurements.push(Measurement::new(
                format!("Lower bound on {constant}, {name} walls"),
                Value::Threshold(least_ratio(wall, orders)?),
                format!(
                    "the least ratio from 0.2, in steps of 0.05, at which noise decays over {STEPS} \
                     steps on the sphere, cube and torus at orders {orders:?}, as at the next"
                ),
            ));
        }
    }
    Ok(measurements)
}

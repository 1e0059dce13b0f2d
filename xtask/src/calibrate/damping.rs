//! The range of the damping γ in which soft walls are stable.

use anyhow::Result;
use tdie::{Settings, Wall};
use tdie_tests::shapes::Shape;

use super::measurement::{Measurement, Value};
use super::noise::{Case, Change, STEPS, all_decay};
use super::wide_start::facing_slabs;

const GAMMAS: [f64; 9] = [0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1.0];

/// The first of `gammas` with which noise decays in every case.
fn first_stable(cases: &mut [Case], gammas: impl Iterator<Item = f64>) -> Result<Option<f64>> {
    for gamma in gammas {
        if all_decay(cases, &[Change::Damping(gamma)])? {
            return Ok(Some(gamma));
        }
    }
    Ok(None)
}

pub fn run() -> Result<Vec<Measurement>> {
    let mut cases = Vec::new();
    for order in [4, 6, 8] {
        cases.extend(facing_slabs(order, order - 2)?);
        for shape in [Shape::TwoSpheres, Shape::Cruller] {
            let settings = Settings::default().order(order).spacing(0.2);
            cases.push(Case::new(shape.obstacles(Wall::Soft), settings)?);
        }
    }
    let how = |extreme: &str| {
        format!(
            "the {extreme} of {GAMMAS:?} with which noise decays over {STEPS} steps on parallel \
             slabs, close spheres and the cruller, at orders 4, 6 and 8"
        )
    };
    let least = first_stable(&mut cases, GAMMAS.into_iter())?;
    let greatest = first_stable(&mut cases, GAMMAS.into_iter().rev())?;
    Ok(vec![
        Measurement::new("Lower bound on DAMPING", Value::Threshold(least), how("least")),
        Measurement::new("Upper bound on DAMPING", Value::Threshold(greatest), how("greatest")),
    ])
}

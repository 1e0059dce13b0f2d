//! The range of the damping γ in which soft and nearly soft walls are stable.

use anyhow::Result;
use surface::Cuboid;
use tdie::{Obstacle, Settings, Wall};
use tdie_tests::shapes::{Cavity, Shape};

use super::measurement::{Measurement, Value};
use super::noise::{Case, Change, STEPS, all_decay};

const GAMMAS: [f64; 9] = [0.0, 0.05, 0.08, 0.11, 0.15, 0.2, 0.3, 0.5, 1.0];

/// The gaps between the walls, in steps.
const GAPS: [f64; 4] = [0.1, 0.3, 0.6, 0.9];

/// Two soft slabs of 1 × 1 × 0.25, at each of the gaps.
fn facing_slabs(order: usize, spline_degree: usize) -> Result<Vec<Case>> {
    const THICKNESS: f64 = 0.25;
    let slab = Obstacle::new(Cuboid::new([1.0, 1.0, THICKNESS])?);
    let pair = |gap: f64| vec![slab.clone(), slab.clone().center([0.0, 0.0, THICKNESS + gap])];
    let settings = Settings::default().order(order).spline_degree(spline_degree).spacing(0.11);
    // The solver refines across a narrow gap, which would shorten the step that measures the gap.
    let apart = Case::new(pair(10.0), settings)?;
    Ok(GAPS.iter().map(|steps| apart.moved(pair(steps * apart.step()))).collect())
}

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
    let bottle = Cavity::Bottle.obstacle(Wall::Impedance { admittance: 100.0 });
    let mut cases = vec![Case::new(vec![bottle], Settings::default().order(6).spacing(0.3))?];
    for order in [4, 6, 8] {
        cases.extend(facing_slabs(order, order)?);
        for shape in [Shape::TwoSpheres, Shape::Cruller] {
            let settings = Settings::default().order(order).spacing(0.2);
            cases.push(Case::new(shape.obstacles(Wall::Soft), settings)?);
        }
    }
    let how = |extreme: &str| {
        format!(
            "the {extreme} of {GAMMAS:?} with which noise decays over {STEPS} steps on parallel \
             slabs, close spheres and the cruller, at orders 4, 6 and 8, and in a bottle of admittance 100"
        )
    };
    let least = first_stable(&mut cases, GAMMAS.into_iter())?;
    let greatest = first_stable(&mut cases, GAMMAS.into_iter().rev())?;
    Ok(vec![
        Measurement::new("Lower bound on DAMPING", Value::Threshold(least), how("least")),
        Measurement::new("Upper bound on DAMPING", Value::Threshold(greatest), how("greatest")),
    ])
}

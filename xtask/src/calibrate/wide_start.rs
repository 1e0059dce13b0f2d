//! The fewest extra samples at the spline's start that keep open walls stable.

use anyhow::Result;
use tdie::{Settings, Wall};
use tdie_tests::shapes::Shape;

use super::measurement::{Measurement, Value};
use super::noise::{Case, Change, STEPS, all_decay};
use crate::experiments::modal::{Geometry, Modal, Scheme};
use crate::experiments::solver_constants::SOFTEST_AT_DEGREE_8;
use crate::lab::Experiment;

/// The most extra samples that the spline accepts with 2q = 8.
const MOST_SAMPLES: usize = 5;

/// The spacing on the cube. Its faces are then about 15 spacings wide, so that they have nodes that
/// are not confined.
const SPACING: f64 = 0.11;

/// The narrowest gap whose nodes are not confined, in whole steps.
const WIDE_GAP: f64 = 8.0;

pub fn run() -> Result<Vec<Measurement>> {
    let mut on_cubes = Vec::new();
    let mut on_planes = Vec::new();
    for degree in [2, 4, 6, 8] {
        let mut cubes = cubes(degree)?;
        on_cubes.push(fewest_samples(|samples| all_decay(&mut cubes, Change::WideStart(samples)))?);
        on_planes.push(fewest_samples(|samples| planes_are_stable(degree, samples))?);
    }

    let fewest = format!("for 2q = 2, 4, 6 and 8, the fewest of 0 to {MOST_SAMPLES} with which");
    Ok(vec![
        Measurement::new(
            "WIDE_START, with nodes",
            Value::Thresholds(on_cubes),
            format!(
                "{fewest} noise decays over {STEPS} steps on a soft, a hard and an absorbing cube, at order max(2q, 3)"
            ),
        ),
        Measurement::new(
            "WIDE_START, with exact space",
            Value::Thresholds(on_planes),
            format!("{fewest} no mode grows on a plane or in a wide gap with such walls"),
        ),
    ])
}

/// A soft wall, a hard one, and one with a high admittance at which the solver takes this `degree`.
fn walls(degree: usize) -> [Wall; 3] {
    let admittance = if degree == 8 { SOFTEST_AT_DEGREE_8 } else { 100.0 };
    [Wall::Soft, Wall::Hard, Wall::Impedance { admittance }]
}

fn cubes(degree: usize) -> Result<Vec<Case>> {
    let settings = Settings::default().order(degree.max(3)).spline_degree(degree).spacing(SPACING);
    let cube = |wall| Case::new(Shape::Cube.obstacles(wall), settings.clone());
    walls(degree).into_iter().map(cube).collect()
}

fn planes_are_stable(degree: usize, samples: usize) -> Result<bool> {
    for wall in walls(degree) {
        for geometry in [Geometry::Wall, Geometry::Gap(WIDE_GAP)] {
            if (Modal { geometry, wall, degree, scheme: Scheme::OpenWith(samples) }).perform()?
                > 0.0
            {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The fewest extra samples with which a scheme `is_stable`, if any number will do.
fn fewest_samples(mut is_stable: impl FnMut(usize) -> Result<bool>) -> Result<Option<f64>> {
    for samples in 0..=MOST_SAMPLES {
        if is_stable(samples)? {
            return Ok(Some(samples as f64));
        }
    }
    Ok(None)
}

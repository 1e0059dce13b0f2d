//! The fewest extra samples at the spline's start that keep open walls stable.

use anyhow::Result;
use tdie::{Settings, Wall};
use tdie_tests::shapes::Shape;

use super::measurement::{Measurement, Value};
use super::noise::{Case, Change, STEPS, all_decay};
use crate::experiments::modal::SOFTEST_AT_DEGREE_8;

/// The most that the spline accepts with 2q = 8.
const MOST_SAMPLES: usize = 5;

/// Walls that are wide enough to have nodes that are not confined.
fn open_walls(spline_degree: usize) -> Result<Vec<Case>> {
    let settings =
        Settings::default().order(spline_degree.max(3)).spline_degree(spline_degree).spacing(0.11);
    let admittance = if spline_degree == 8 { SOFTEST_AT_DEGREE_8 } else { 100.0 };
    let walls = [Wall::Soft, Wall::Hard, Wall::Impedance { admittance }];
    walls.into_iter().map(|wall| Case::new(Shape::Cube.obstacles(wall), settings.clone())).collect()
}

fn fewest_samples(cases: &mut [Case]) -> Result<Option<f64>> {
    for samples in 0..=MOST_SAMPLES {
        if all_decay(cases, &[Change::WideStart(samples)])? {
            return Ok(Some(samples as f64));
        }
    }
    Ok(None)
}

pub fn run() -> Result<Vec<Measurement>> {
    let fewest = |degree: usize| fewest_samples(&mut open_walls(degree)?);
    let samples = [2, 4, 6, 8].into_iter().map(fewest).collect::<Result<_>>()?;
    let how = format!(
        "for 2q = 2, 4, 6 and 8, the fewest of 0 to {MOST_SAMPLES} with which noise decays over {STEPS} \
         steps on a soft, a hard and an absorbing cube, at order max(2q, 3)"
    );
    Ok(vec![Measurement::new("WIDE_START", Value::Thresholds(samples), how)])
}

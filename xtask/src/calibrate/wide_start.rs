//! The fewest extra samples at the spline's start that keep two parallel soft walls stable.

use anyhow::Result;
use surface::{Cuboid, Order};
use tdie::{Obstacle, Settings};

use super::measurement::{Measurement, Value};
use super::noise::{Case, Change, STEPS, all_decay};

/// The gaps between the walls, in steps.
const GAPS: [f64; 4] = [0.1, 0.3, 0.6, 0.9];
/// The most that the spline accepts with 2q = 8.
const MOST_SAMPLES: usize = 5;

/// Two soft slabs of 1 × 1 × 0.25, at each of the gaps.
pub fn facing_slabs(order: usize, spline_degree: usize) -> Result<Vec<Case>> {
    const THICKNESS: f64 = 0.25;
    let slab = Obstacle::new(Cuboid::new([1.0, 1.0, THICKNESS])?);
    let pair = |gap: f64| vec![slab.clone(), slab.clone().center([0.0, 0.0, THICKNESS + gap])];
    let settings = Settings::default().order(order).spline_degree(spline_degree).spacing(0.11);
    // The solver refines across a narrow gap, which would shorten the step that measures the gap.
    let apart = Case::new(pair(10.0), settings)?;
    Ok(GAPS.iter().map(|steps| apart.moved(pair(steps * apart.step()))).collect())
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
    let fewest =
        |degree: usize| fewest_samples(&mut facing_slabs((degree + 2).min(Order::MAX), degree)?);
    let samples = [2, 4, 6, 8].into_iter().map(fewest).collect::<Result<_>>()?;
    let how = format!(
        "for 2q = 2, 4, 6 and 8, the fewest of 0 to {MOST_SAMPLES} with which noise decays over {STEPS} \
         steps on two slabs {GAPS:?} steps apart, at order min(2q + 2, 8) with the solver's damping"
    );
    Ok(vec![Measurement::new("WIDE_START", Value::Thresholds(samples), how)])
}

//! The error that edges cause without grading, and that of the spline at confined nodes.

use std::f64::consts::PI;

use anyhow::Result;
use tdie_tests::bodies::{StaticCube, Tabulated};

use super::measurement::{Measurement, Value};
use crate::experiments::automatic::Refinement;
use crate::experiments::known::{Known, KnownRun};
use crate::lab::Experiment;

fn edge_error() -> Result<Measurement> {
    // Each face is one patch, and the field's scale is the radius of the sphere with the cube's area.
    let width = (4.0 * PI / 6.0).sqrt();
    let mut samples = Vec::new();
    for constant in [StaticCube::Capacitance, StaticCube::Polarisability] {
        for order in 3..=8 {
            let run = KnownRun {
                body: Known::Cube(constant),
                refinement: Refinement::Grid { order, spacing: 1.0 },
            };
            samples.push(run.perform()?.error / (width / (order * order) as f64).powf(4.0 / 3.0));
        }
    }
    Ok(Measurement::new(
        "EDGE_ERROR",
        Value::Mean(samples),
        "the cube's static constants over (w/p²)^(4/3), at orders 3 to 8",
    ))
}

/// The scale s in error = (ωΔt/s)⁴, for a Gaussian of this `width`.
fn confined_scale(body: Tabulated, width: f64) -> Result<Measurement> {
    // The eighth moment of exp(−ω²σ²) is 105/(16σ⁸).
    let frequency = (105.0_f64 / 16.0).powf(0.125) / width;
    let scale = |tolerance: f64| {
        let run =
            KnownRun { body: Known::Tabulated(body), refinement: Refinement::Tolerance(tolerance) }
                .perform()?;
        Ok(frequency * run.step / run.error.powf(0.25))
    };
    let samples = [1e-2, 3e-3, 1e-3].into_iter().map(scale).collect::<Result<_>>()?;
    Ok(Measurement::new(
        format!("The scale of confined nodes, {body:?}"),
        Value::Mean(samples),
        "as if all of the error were theirs",
    ))
}

pub fn run() -> Result<Vec<Measurement>> {
    Ok(vec![
        edge_error()?,
        confined_scale(Tabulated::Cone, 0.5)?,
        confined_scale(Tabulated::Mug, 1.0)?,
    ])
}

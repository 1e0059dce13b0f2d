//! The contraction factor on smooth walls: the true error of a finer run over that of the run before.

use std::ops::ControlFlow;

use anyhow::Result;
use marching::largest;
use tdie::{Discretisation, Error, Forecast, Observer, Purpose, Resolution, Settings, Step, Wall};
use tdie_tests::shapes::Shape;

use super::measurement::{Measurement, Value};
use crate::experiments::automatic::{Reference, Refinement, Scatter};
use crate::fit::median;

/// Smooth shapes whose scattered field is known.
const CASES: [(Shape, Wall, Reference); 5] = [
    (Shape::Sphere, Wall::Soft, Reference::Mie),
    (Shape::Sphere, Wall::Hard, Reference::Mie),
    (Shape::Sphere, Wall::Impedance { admittance: 0.5 }, Reference::Mie),
    (Shape::Torus, Wall::Soft, Reference::Monopole([0.9, -0.2, 0.1])),
    (Shape::Ellipsoid, Wall::Hard, Reference::Monopole([0.2, -0.1, 0.05])),
];

struct Run {
    resolution: Resolution,
    discretisation: Discretisation,
    densities: Vec<Vec<f64>>,
}

/// Keeps every run of a solve.
struct Runs(Vec<Run>);

impl Observer for Runs {
    fn begin(
        &mut self,
        _: usize,
        _: Purpose,
        forecast: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        self.0.push(Run {
            resolution: forecast.resolution.clone(),
            discretisation: discretisation.clone(),
            densities: Vec::new(),
        });
        ControlFlow::Continue(())
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        if let Some(run) = self.0.last_mut() {
            run.densities.push(step.density.to_vec());
        }
        ControlFlow::Continue(())
    }
}

/// The factor of each rise in order that the solver makes on its way to the tolerance in `settings`.
fn factors(scatter: &Scatter, settings: Settings) -> Result<Vec<f64>> {
    let (problem, mut runs) = (scatter.problem().settings(settings), Runs(Vec::new()));
    match problem.solve_observed(&mut runs) {
        Ok(_) | Err(Error::Inaccurate { .. }) => {}
        Err(error) => return Err(error.into()),
    }
    let (mut factors, mut previous) = (Vec::new(), None::<(Resolution, f64)>);
    for Run { resolution, discretisation, densities } in runs.0 {
        let evaluator = problem.evaluator(discretisation)?;
        let solution = evaluator.signals(Some(scatter.sample_step()), densities)?;
        let error = scatter.error(&solution);
        let is_below = |(other, _): &(Resolution, f64)| {
            (other.patches, other.order + 1) == (resolution.patches, resolution.order)
        };
        factors.extend(previous.filter(is_below).map(|(_, coarser)| error / coarser));
        previous = Some((resolution, error));
    }
    Ok(factors)
}

fn measure(label: &str, orders: &[Option<usize>], tolerances: &[f64]) -> Result<Measurement> {
    let mut all = Vec::new();
    for (shape, wall, reference) in CASES {
        for &tolerance in tolerances {
            let refinement = Refinement::Tolerance(tolerance);
            let scatter = Scatter { shape, wall, width: 1.0, refinement, reference };
            let settings = Settings::default().tolerance(tolerance);
            for order in orders {
                let settings = order.iter().copied().fold(settings.clone(), Settings::order);
                all.extend(factors(&scatter, settings)?);
            }
        }
    }
    all.sort_by(f64::total_cmp);
    Ok(Measurement::new(
        format!("SMOOTH_CONTRACTION, {label}"),
        Value::Number(largest(&all)),
        format!(
            "the largest ratio of true errors on spheres, a torus and an ellipsoid at tolerances \
             {tolerances:?}. The median is {:.3}, of {all:.2?}",
            median(all.iter().copied())
        ),
    ))
}

pub fn run() -> Result<Vec<Measurement>> {
    Ok(vec![
        measure("with the order free", &[None], &[1e-2, 1e-3, 1e-4])?,
        measure("with order 4 or 6 given", &[Some(4), Some(6)], &[1e-2, 1e-3])?,
    ])
}

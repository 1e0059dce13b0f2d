//! The contraction factor κ on smooth walls, for a rise of one order on the same patches.
//!
//! The solver bounds the error e of the finer run by κd/(1 − κ), where d is the difference of the
//! two runs. So the least κ with which that holds is e/(e + d). It is the ratio of the two runs'
//! errors if they have the same shape, and less if not.

use std::ops::ControlFlow;

use anyhow::Result;
use marching::largest;
use tdie::{Discretisation, Error, Forecast, Observer, Purpose, Resolution, Solution, Step, Wall};
use tdie_tests::relative_error;
use tdie_tests::shapes::Shape;

use super::measurement::{Measurement, Value};
use crate::experiments::refinement::Refinement;
use crate::experiments::scatter::{ABSORBING, Reference, Scatter};
use crate::fit::median;

/// Smooth shapes whose scattered field is known.
const CASES: [(Shape, Wall, Reference); 5] = [
    (Shape::Sphere, Wall::Soft, Reference::Mie),
    (Shape::Sphere, Wall::Hard, Reference::Mie),
    (Shape::Sphere, ABSORBING, Reference::Mie),
    (Shape::Torus, Wall::Soft, Reference::IN_TORUS),
    (Shape::Ellipsoid, Wall::Hard, Reference::IN_ELLIPSOID),
];

/// The width of the pulse, which is about the shapes' radius.
const WIDTH: f64 = 1.0;

pub fn run() -> Result<Vec<Measurement>> {
    Ok(vec![
        measure("with the order free", &[None], &[1e-2, 1e-3, 1e-4])?,
        measure("with order 4 or 6 given", &[Some(4), Some(6)], &[1e-2, 1e-3])?,
    ])
}

/// The largest factor in any case, at these `tolerances` and with each of these given `orders`.
fn measure(label: &str, orders: &[Option<usize>], tolerances: &[f64]) -> Result<Measurement> {
    let mut factors = Vec::new();
    for (shape, wall, reference) in CASES {
        for &tolerance in tolerances {
            let refinement = Refinement::Tolerance(tolerance);
            let scatter = Scatter { shape, wall, width: WIDTH, refinement, reference };
            for &order in orders {
                factors.extend(contractions(&true_errors(&scatter, order)?));
            }
        }
    }
    factors.sort_by(f64::total_cmp);

    let how = format!(
        "the largest e/(e + d) on spheres, a torus and an ellipsoid at tolerances \
         {tolerances:?}. The median is {:.3}, of {factors:.2?}",
        median(factors.iter().copied())
    );
    let constant = format!("SMOOTH_CONTRACTION, {label}");
    Ok(Measurement::new(constant, Value::Number(largest(&factors)), how))
}

/// The true error of one run of a solve.
struct RunError {
    resolution: Resolution,
    error: f64,
    solution: Solution,
}

/// The contraction factor, wherever a run has one more order on the same patches.
fn contractions(runs: &[RunError]) -> Vec<f64> {
    let mut factors = Vec::new();
    for (coarser, finer) in runs.iter().zip(runs.iter().skip(1)) {
        if finer.resolution.patches == coarser.resolution.patches
            && finer.resolution.order == coarser.resolution.order + 1
        {
            let probes = 0..coarser.solution.probes();
            let signals: Vec<_> =
                probes.map(|probe| coarser.solution.scattered(probe).to_vec()).collect();
            let difference = relative_error(&finer.solution, &signals);
            factors.push(finer.error / (finer.error + difference));
        }
    }
    factors
}

/// The true error of each run that the solver makes on its way to the tolerance.
fn true_errors(scatter: &Scatter, order: Option<usize>) -> Result<Vec<RunError>> {
    let mut settings = scatter.refinement.settings();
    if let Some(order) = order {
        settings = settings.order(order);
    }
    let problem = scatter.problem().settings(settings);

    let mut recorder = Recorder::default();
    match problem.solve_observed(&mut recorder) {
        Ok(_) | Err(Error::Inaccurate { .. }) => {}
        Err(error) => return Err(error.into()),
    }

    // The solver returns only its best run, so each one's signals are computed from its densities.
    let mut errors = Vec::new();
    for RecordedRun { resolution, discretisation, densities } in recorder.runs {
        let evaluator = problem.evaluator(discretisation)?;
        let solution = evaluator.signals(Some(scatter.sample_step()), densities)?;
        errors.push(RunError { resolution, error: scatter.error(&solution), solution });
    }
    Ok(errors)
}

/// All that is needed to evaluate one run again.
struct RecordedRun {
    resolution: Resolution,
    discretisation: Discretisation,
    densities: Vec<Vec<f64>>,
}

/// Keeps every run of a solve.
#[derive(Default)]
struct Recorder {
    runs: Vec<RecordedRun>,
}

impl Observer for Recorder {
    fn begin(
        &mut self,
        _: usize,
        _: Purpose,
        forecast: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        self.runs.push(RecordedRun {
            resolution: forecast.resolution.clone(),
            discretisation: discretisation.clone(),
            densities: Vec::new(),
        });
        ControlFlow::Continue(())
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        if let Some(run) = self.runs.last_mut() {
            run.densities.push(step.density.to_vec());
        }
        ControlFlow::Continue(())
    }
}

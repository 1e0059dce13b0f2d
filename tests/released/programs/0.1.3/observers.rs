//! `tdie`: following, stopping, storing and resuming a run, and evaluating its density.

use std::ops::ControlFlow;

use tdie::surface::vector::norm;
use tdie::{
    Diagnostic, Discretisation, Error, Evaluator, Forecast, Observer, Problem, Purpose, Sample,
    Settings, Skin, Source, Step, StoredStep, WallSample,
};

use super::assert_close;
use super::scattering::{PROBE, around, assert_monopole, assert_signal, monopole, signal, sphere};

/// The unit sphere in six patches, as this release wrote it.
const STORED: &str = r#"{"scheme":"auto","order":6,"spline_degree":4,"wide_start":1,"step":0.25,
    "lead":3,"damping":0.15,"couplings":[{"a":1.0,"b":1.0}],"covers":[{"cells":[
    [0,[[-1.0,-1.0],[1.0,-1.0],[1.0,1.0],[-1.0,1.0]]],[1,[[-1.0,-1.0],[1.0,-1.0],[1.0,1.0],[-1.0,1.0]]],
    [2,[[-1.0,-1.0],[1.0,-1.0],[1.0,1.0],[-1.0,1.0]]],[3,[[-1.0,-1.0],[1.0,-1.0],[1.0,1.0],[-1.0,1.0]]],
    [4,[[-1.0,-1.0],[1.0,-1.0],[1.0,1.0],[-1.0,1.0]]],[5,[[-1.0,-1.0],[1.0,-1.0],[1.0,1.0],[-1.0,1.0]]]]}]}"#;

/// With only the required methods, of which there are none.
struct Idle;

impl Observer for Idle {}

/// With every method. It keeps the steps of the first run, and stops it once at `stop`.
struct Store {
    discretisation: Discretisation,
    steps: Vec<StoredStep>,
    replayed: usize,
    stop: usize,
}

impl Observer for Store {
    fn recall(&mut self, run: usize) -> Option<Discretisation> {
        (run == 0).then(|| self.discretisation.clone())
    }

    fn begin(
        &mut self,
        run: usize,
        purpose: Purpose,
        forecast: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        assert!(run == 0 && purpose == Purpose::First);
        assert!(!matches!(purpose, Purpose::Finer | Purpose::Steadier));
        assert_eq!((forecast.resolution.nodes, discretisation), (216, &self.discretisation));
        self.replayed = 0;
        ControlFlow::Continue(())
    }

    fn replay(&mut self) -> Option<StoredStep> {
        self.replayed += 1;
        self.steps.get(self.replayed - 1).cloned()
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        let Diagnostic { data_max, .. } = step.diagnostic;
        self.steps.push(StoredStep { data_max, density: step.density.to_vec() });
        assert!(step.done == self.steps.len() && step.done <= step.total);
        if step.done == self.stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn problem() -> Problem {
    let settings = Settings::default().order(6).spacing(0.3);
    around(sphere()).source(Source::interior([0.0; 3], signal())).settings(settings)
}

#[test]
fn observers_that_only_watch() -> Result<(), Error> {
    assert_monopole(&problem().solve_observed(&mut Idle)?);
    let (plan, mut seen) = (problem().plan()?, Vec::new());
    assert_monopole(&plan.run_observed(plan.sources(), &mut ())?);
    let solution = plan.run_observed(plan.sources(), &mut |step: &Step| {
        let Diagnostic { density_max, density_mean, .. } = step.diagnostic;
        assert_eq!(density_max, marching::largest(step.density));
        assert!(density_mean <= density_max * 1.001);
        seen.push(step.diagnostic);
        ControlFlow::Continue(())
    })?;
    assert_eq!(solution.diagnostics(), seen);
    assert_close(seen[1].time - seen[0].time, plan.resolution().step, 1e-12);
    Ok(())
}

#[test]
fn a_stored_discretisation_is_run_resumed_and_evaluated() -> Result<(), Box<dyn std::error::Error>>
{
    let discretisation: Discretisation = serde_json::from_str(STORED)?;
    let text = serde_json::to_string(&discretisation)?;
    assert_eq!(serde_json::from_str::<Discretisation>(&text)?, discretisation);

    let mut store = Store { discretisation, steps: Vec::new(), replayed: 0, stop: 25 };
    let stopped = problem().solve_observed(&mut store).unwrap_err();
    let Error::Stopped { partial, .. } = &stopped else { panic!("{stopped}") };
    assert_eq!(stopped.solution().unwrap().times(), partial.times());
    let solution = problem().solve_observed(&mut store)?;
    assert_monopole(&solution);
    assert!(solution.run() == 0 && solution.times().len() > partial.times().len());

    let evaluator: Evaluator = problem().evaluator(store.discretisation.clone())?;
    assert_eq!(evaluator.discretisation(), &store.discretisation);
    assert_eq!((evaluator.resolution().order, evaluator.resolution().step), (6, 0.25));
    let densities = || store.steps.iter().map(|step| step.density.clone());
    assert_monopole(&evaluator.signals(None, densities())?);
    assert_monopole(&evaluator.signals(Some(0.4), densities())?);

    let (mut times, mut values) = (Vec::new(), Vec::new());
    evaluator.field(&[PROBE, [0.0; 3]], 0.5, densities(), |sample: &Sample| {
        assert!(sample.scattered[1].is_nan() && sample.far.is_empty());
        assert_eq!(sample.total[0], sample.scattered[0]);
        times.push(sample.time);
        values.push(sample.scattered[0]);
    })?;
    assert_signal(&times, &values, |time| monopole(PROBE, time));

    let skin: Skin = evaluator.skin(500);
    let Skin { points, triangles, .. } = &skin;
    assert!((6..=500).contains(&triangles.len()));
    triangles
        .iter()
        .flatten()
        .for_each(|&corner: &usize| assert_close(norm(points[corner]), 1.0, 1e-9));
    let (mut times, mut pressures, mut on_wall) = (Vec::new(), Vec::new(), Vec::new());
    evaluator.wall(&skin, 0.5, densities(), |sample: &WallSample| {
        times.push(sample.time);
        pressures.push(sample.pressure[0]);
        on_wall.push(sample.density[0]);
    })?;
    assert_signal(&times, &pressures, |time| monopole(points[0], time));
    // With a = b = 1, a uniform density on the unit sphere equals its own potential there.
    assert_signal(&times, &on_wall, |time| monopole(points[0], time));
    Ok(())
}

//! Whole runs through the library's public API.

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Result, ensure};
use surface::Ellipsoid;
use tdie::{Obstacle, Problem, Settings, Signal, Source, Step};
use tdie_io::Scene;

use super::limits::{Limits, with_peak_memory};
use super::readings::{Reading, Unit};
use super::scenes::LARGEST;
use crate::fit::median;
use crate::fixture::STEPS;

pub fn whole(limits: &Limits) -> Result<Vec<Reading>> {
    let scene = Scene::parse(LARGEST, "largest.toml")?;
    let started = Instant::now();
    let (solution, memory) =
        with_peak_memory("peak memory", || rayon::scope(|_| scene.problem().solve()));
    let (solution, seconds) = (solution?, started.elapsed().as_secs_f64());
    let (resolution, steps) = (solution.resolution(), solution.diagnostics().len());
    let useful = ((resolution.spline_degree + 2) * resolution.nodes.pow(2) * steps) as f64;
    let time = format!("time of {steps} steps on {} nodes, with set-up", resolution.nodes);
    let readings = [
        Reading::new(time, seconds, Unit::Seconds),
        limits.multiply_adds("2q + 2 multiply-adds for each pair and step", useful, seconds),
    ];
    Ok(readings.into_iter().chain(memory).collect())
}

pub fn late(_: &Limits) -> Result<Vec<Reading>> {
    let plan = Problem::until(2000.0)
        .obstacle(Obstacle::new(Ellipsoid::sphere(1.0)?))
        .source(Source::plane([0.0, 0.0, 1.0], Signal::gaussian(5.0, 0.7)))
        .probes([[0.0, 0.0, 2.0]])
        .settings(Settings::default().order(4).spacing(0.121))
        .plan()?;
    let (mut last, mut stretches) = (Instant::now(), Vec::new());
    let solution = plan.run_observed(plan.sources(), &mut |step: &Step| {
        if step.done.is_multiple_of(STEPS) {
            let began = std::mem::replace(&mut last, Instant::now());
            stretches.push((step.diagnostic.density_max, (last - began).as_secs_f64()));
        }
        ControlFlow::Continue(())
    })?;
    let least = solution.diagnostics().last().map_or(1.0, |step| step.density_max);
    ensure!(least < 1e-240, "the density has only decayed to {least:e}");
    let time = |wanted: fn(f64) -> bool| {
        median(stretches[1..].iter().filter(|(size, _)| wanted(*size)).map(|&(_, seconds)| seconds))
    };
    let (early, late) = (time(|size| size > 1e-60), time(|size| size < 1e-200));
    Ok(vec![Reading::new(
        "a step with the density below 1e-200 over an early one",
        late / early,
        Unit::Ratio,
    )])
}

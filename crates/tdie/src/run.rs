//! One run of a plan, from rest to the end.

use std::ops::ControlFlow;

use marching::{Growth, GrowthWatch, History, March, System, largest};

use crate::excitation::fill_data;
use crate::problem::check_sources;
use crate::recorder::{RESAMPLING_LEAD, Recorder};
use crate::{Diagnostic, Error, Plan, Solution, Source, Warning};

/// A ratio of times that is whole but for rounding counts as whole.
const ROUNDING: f64 = 1e-9;

/// A step that has just been solved.
#[derive(Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// Steps solved so far, this one included.
    pub done: usize,
    /// Steps in the whole run.
    pub total: usize,
    /// The step's time, and the size of its density.
    pub diagnostic: Diagnostic,
    /// The density at each node.
    pub density: &'a [f64],
}

pub(crate) fn run(
    plan: &Plan,
    sources: &[Source],
    observe: &mut dyn FnMut(&Step) -> ControlFlow<()>,
) -> Result<Solution, Error> {
    check_sources(sources)?;
    let (problem, resolution) = (&plan.layout.problem, plan.resolution());
    let lead = if problem.sample_step.is_some() { RESAMPLING_LEAD } else { 0 };
    let total = (problem.end / resolution.step - ROUNDING).ceil() as usize + lead;
    let system = plan.boundary.start();
    let mut watch = GrowthWatch::new(system.depth());
    // Step 0 is the state of rest at t = 0.
    let history = History::after_silence(resolution.nodes, plan.probes.depth(), 1);
    let mut march = March::from_history(system, &plan.solver, history);
    let mut recorder = Recorder::new(&plan.probes);
    let (mut data, mut diagnostics) = (vec![0.0; resolution.nodes], Vec::new());
    let mut growth = Growth::None;
    for done in 1..=total {
        let time = done as f64 * resolution.step;
        fill_data(&plan.layout, sources, time, &mut data)?;
        let density = march.step(&data);
        let weighted =
            plan.layout.grid.nodes().iter().zip(density).map(|(n, d)| n.weight * d.abs());
        let diagnostic = Diagnostic {
            time,
            density_max: largest(density),
            density_mean: weighted.sum::<f64>() / resolution.area,
            data_max: largest(&data),
        };
        diagnostics.push(diagnostic);
        growth = watch.observe(diagnostic.data_max, diagnostic.density_max);
        if growth == Growth::Fatal || observe(&Step { done, total, diagnostic, density }).is_break()
        {
            break;
        }
        recorder.follow(march.history());
    }
    recorder.catch_up(march.history());

    let done = diagnostics.len();
    let mut solution = sample(plan, sources, &recorder, done.saturating_sub(lead));
    solution.diagnostics = diagnostics;
    if let Growth::Latent { share } = growth {
        solution.warnings.push(Warning::LatentGrowth { share });
    }
    if growth == Growth::Fatal {
        Err(Error::Unstable {
            time: done as f64 * resolution.step,
            steps_per_spacing: resolution.step * problem.sound_speed / resolution.spacing,
            partial: Box::new(solution),
        })
    } else if done < total {
        Err(Error::Stopped { partial: Box::new(solution) })
    } else {
        Ok(solution)
    }
}

/// The signals up to step `last`.
fn sample(plan: &Plan, sources: &[Source], recorder: &Recorder, last: usize) -> Solution {
    let (problem, step) = (&plan.layout.problem, plan.resolution().step);
    let (interval, rows) = match problem.sample_step {
        Some(_) if last == 0 => (step, 0),
        Some(s) => (s, (problem.end.min(last as f64 * step) / s + ROUNDING) as usize),
        None => (step, last),
    };
    let times: Vec<f64> = (0..=rows).map(|row| row as f64 * interval).collect();
    let instants: Vec<f64> = times.iter().map(|time| (time / step).min(last as f64)).collect();
    let scattered = recorder.resampled(&instants);
    let total = problem.probes.iter().zip(&scattered).map(|(&probe, scattered)| {
        let incident = |time: f64| {
            sources.iter().map(|s| s.incident_at(probe, time, problem.sound_speed)).sum::<f64>()
        };
        times.iter().zip(scattered).map(|(&time, value)| value + incident(time)).collect()
    });
    Solution {
        total: total.collect(),
        times,
        scattered,
        diagnostics: Vec::new(),
        warnings: Vec::new(),
    }
}

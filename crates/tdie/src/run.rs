//! One run of a plan, from rest to the end.

use std::ops::ControlFlow;

use marching::{Growth, GrowthWatch, History, March, System, largest};

use crate::drive::Drive;
use crate::excitation::{FluxOperator, fill_data};
use crate::recorder::Recorder;
use crate::schedule::Schedule;
use crate::{Diagnostic, Error, Plan, Solution, Warning};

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
    /// The density at each node. On a wall that is not soft, it is the total pressure.
    pub density: &'a [f64],
}

pub(crate) fn run(
    plan: &Plan,
    drive: &Drive,
    observe: &mut dyn FnMut(&Step) -> ControlFlow<()>,
) -> Result<Solution, Error> {
    let (problem, resolution) = (&plan.layout.problem, plan.resolution());
    let schedule = Schedule::new(&plan.layout, drive, &plan.receivers.lateness)?;
    let total = schedule.last;
    let system = plan.boundary.start();
    let mut watch = GrowthWatch::new(system.depth());
    let history = History::after_silence(resolution.nodes, plan.field.depth(), 1);
    let mut march = March::from_history(system, &plan.solver, history);
    let mut recorder = Recorder::new(&plan.field);
    let (mut data, mut diagnostics) = (vec![0.0; resolution.nodes], Vec::new());
    let flux_operator = FluxOperator::new(&plan.layout, drive, &plan.equations, &plan.receivers)?;
    let mut flux =
        flux_operator.as_ref().map(|operator| operator.start(&plan.layout, drive, schedule));
    let mut growth = Growth::None;
    for done in 1..=total {
        let time = schedule.time(done);
        fill_data(&plan.layout, &plan.equations, &drive.sources, time, &mut data)?;
        if let Some(flux) = &mut flux {
            let (at_nodes, at_receivers) = flux.at(done)?.split_at(data.len());
            data.iter_mut().zip(at_nodes).for_each(|(data, flux)| *data += flux);
            recorder.add_flux(at_receivers);
        }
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
    let mut solution = sample(plan, drive, &recorder, &schedule, done);
    solution.diagnostics = diagnostics;
    if let Growth::Latent { share } = growth {
        solution.warnings.push(Warning::LatentGrowth { share });
    }
    if growth == Growth::Fatal {
        Err(Error::Unstable {
            time: schedule.time(done),
            steps_per_spacing: resolution.step * problem.sound_speed / resolution.spacing,
            partial: Box::new(solution),
        })
    } else if done < total {
        Err(Error::Stopped { partial: Box::new(solution) })
    } else {
        Ok(solution)
    }
}

/// The signals that the steps up to `done` give.
fn sample(
    plan: &Plan,
    drive: &Drive,
    recorder: &Recorder,
    schedule: &Schedule,
    done: usize,
) -> Solution {
    let (problem, times) = (&plan.layout.problem, schedule.sample_times(done));
    let signal = |(target, late): (usize, &f64)| {
        recorder.resampled(target, times.iter().map(|time| schedule.instant(time + late)))
    };
    let mut scattered: Vec<Vec<f64>> =
        plan.receivers.lateness.iter().enumerate().map(signal).collect();
    let far = scattered.split_off(problem.probes.len());
    let total = problem.probes.iter().zip(&scattered).map(|(&probe, scattered)| {
        let incident = |time: f64| {
            drive
                .sources
                .iter()
                .map(|s| s.incident_at(probe, time, problem.sound_speed))
                .sum::<f64>()
        };
        times.iter().zip(scattered).map(|(&time, value)| value + incident(time)).collect()
    });
    let warnings = drive.warnings.clone();
    Solution { total: total.collect(), times, scattered, far, diagnostics: Vec::new(), warnings }
}

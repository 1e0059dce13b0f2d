//! Growth from a random density, on the solver's own discretisation with one parameter replaced.
//!
//! The solver has no settings for these parameters. So the discretisation and the noise are handed
//! to it as if they were the stored state of a run to be resumed.

use std::ops::ControlFlow;

use anyhow::{Context, Result};
use serde_json::json;
use tdie::{Discretisation, Error, Observer, Obstacle, Problem, Resolution};
use tdie::{Settings, Step, StoredStep};

use crate::experiments::first_choice::FirstChoice;

/// The steps of random density that start a run. A free choice, as long as the studies' burst.
const NOISY_STEPS: usize = 6;

/// The steps that follow the noise. The rate is taken over their second half. A free choice: a
/// longer run shows slower growth, and each search makes many runs.
pub const STEPS: usize = 240;

/// A run ends once its mean density is this large, where that of the noise is below 1. A free
/// choice: a lower limit saves time, but might mistake a passing swell for growth.
const BLOWN_UP: f64 = 1e6;

/// A parameter of a [`Discretisation`], with its new value.
#[derive(Debug, Clone, Copy)]
pub enum Change {
    /// The step over the longest node spacing.
    Courant(f64),
    /// The extra samples at the spline's start.
    WideStart(usize),
    /// γ, the damping of the current step.
    Damping(f64),
}

/// Obstacles, and a discretisation for them.
#[derive(Clone)]
pub struct Case {
    obstacles: Vec<Obstacle>,
    settings: Settings,
    discretisation: Discretisation,
    resolution: Resolution,
}

impl Case {
    /// The case as the solver discretises it, where `settings` give the order and the spacing.
    pub fn new(obstacles: Vec<Obstacle>, settings: Settings) -> Result<Self> {
        let FirstChoice { discretisation, resolution } =
            FirstChoice::of(&problem(&obstacles, &settings, 1.0))?;
        Ok(Self { obstacles, settings, discretisation, resolution })
    }

    /// Δt, the time step.
    pub fn step(&self) -> f64 {
        self.resolution.step
    }

    /// This case's patches and step, on the same `obstacles` in other places.
    pub fn moved(&self, obstacles: Vec<Obstacle>) -> Self {
        Self { obstacles, ..self.clone() }
    }

    /// This case with one parameter replaced.
    fn changed(&self, change: Change) -> Result<Self> {
        let mut case = self.clone();
        let (name, value) = match change {
            Change::Courant(ratio) => {
                case.resolution.step = ratio * self.resolution.longest_spacing;
                ("step", json!(case.resolution.step))
            }
            Change::WideStart(samples) => ("wide_start", json!(samples)),
            Change::Damping(gamma) => ("damping", json!(gamma)),
        };

        // The fields are private, but their serialised names are stable.
        let mut fields = serde_json::to_value(&self.discretisation)?;
        *fields.get_mut(name).with_context(|| format!("a discretisation has no `{name}`"))? = value;
        case.discretisation = serde_json::from_value(fields)?;
        Ok(case)
    }

    /// The growth of the mean density in each step, which is infinite if the run blew up. It
    /// compares the last quarter of the [`STEPS`] with the quarter before.
    fn growth_rate(&self) -> Result<f64> {
        let mut start = NoisyStart {
            discretisation: self.discretisation.clone(),
            nodes: self.resolution.nodes,
            replayed: 0,
            mean_densities: Vec::new(),
        };
        let end = self.step() * (NOISY_STEPS + STEPS) as f64;
        match problem(&self.obstacles, &self.settings, end).solve_observed(&mut start) {
            Ok(_) | Err(Error::Stopped { .. } | Error::Unstable { .. }) => {}
            Err(error) => return Err(error.into()),
        }

        let quarter = STEPS / 4;
        let sums: Vec<f64> =
            start.mean_densities.chunks_exact(quarter).map(|part| part.iter().sum()).collect();
        Ok(match sums[..] {
            [_, _, third, last] => (last / third).ln() / quarter as f64,
            _ => f64::INFINITY,
        })
    }
}

/// Whether noise decays in every case after this `change`. A case in which it does not moves to the
/// front, so that a search over a parameter tries that case first next time.
pub fn all_decay(cases: &mut [Case], change: Change) -> Result<bool> {
    for index in 0..cases.len() {
        let decays = cases[index].changed(change)?.growth_rate()? < 0.0;
        if !decays {
            cases[..=index].rotate_right(1);
            return Ok(false);
        }
    }
    Ok(true)
}

/// A problem without sources, which the solver does not stop if it grows.
fn problem(obstacles: &[Obstacle], settings: &Settings, end: f64) -> Problem {
    let problem = obstacles.iter().cloned().fold(Problem::until(end), Problem::obstacle);
    problem.settings(settings.clone().outlast_growth())
}

/// Hands the solver a discretisation and a random past, and keeps the size of each later step.
struct NoisyStart {
    discretisation: Discretisation,
    nodes: usize,
    /// The steps of noise that have been handed over.
    replayed: usize,
    mean_densities: Vec<f64>,
}

impl Observer for NoisyStart {
    fn recall(&mut self, _: usize) -> Option<Discretisation> {
        Some(self.discretisation.clone())
    }

    fn replay(&mut self) -> Option<StoredStep> {
        if self.replayed == NOISY_STEPS {
            return None;
        }
        let first = self.replayed * self.nodes;
        self.replayed += 1;
        Some(StoredStep {
            data_max: 1.0,
            density: (first..first + self.nodes).map(random).collect(),
        })
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        let mean = step.diagnostic.density_mean;
        self.mean_densities.push(mean);
        if mean < BLOWN_UP && self.mean_densities.len() < STEPS {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

/// A number between −1 and 1 that has nothing in common with that of the next `index`. Any large
/// factor would do.
fn random(index: usize) -> f64 {
    (43758.5 * (index as f64).powf(1.5).sin()).fract()
}

#[test]
fn noise_grows_only_with_a_step_far_below_the_spacing() -> Result<()> {
    let sphere = tdie_tests::shapes::Shape::Sphere.obstacles(tdie::Wall::Soft);
    let case = Case::new(sphere, Settings::default().order(4).spacing(0.2))?;

    assert!(case.growth_rate()? < 0.0);
    assert!(case.changed(Change::Courant(0.1))?.growth_rate()? > 0.0);
    Ok(())
}

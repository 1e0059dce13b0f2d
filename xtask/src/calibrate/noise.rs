//! Growth from a random density, on the solver's own discretisation with some parameters replaced.

use std::ops::ControlFlow;

use anyhow::{Context, Result, bail};
use serde_json::json;
use tdie::{
    Discretisation, Error, Forecast, Observer, Obstacle, Problem, Purpose, Settings, Step,
    StoredStep,
};

/// Steps of random density that start a run.
const NOISY_STEPS: usize = 6;
/// The rate is taken over the second half of these.
pub const STEPS: usize = 240;
/// A mean density that has grown this much from the noise ends the run.
const BLOWN_UP: f64 = 1e6;

/// A parameter of a [`Discretisation`], with its new value.
#[derive(Debug, Clone, Copy)]
pub enum Change {
    /// The step over the longest node spacing.
    Courant(f64),
    WideStart(usize),
    Damping(f64),
}

/// Obstacles, and the discretisation that the solver chooses for them.
#[derive(Clone)]
pub struct Case {
    obstacles: Vec<Obstacle>,
    settings: Settings,
    discretisation: Discretisation,
    forecast: Forecast,
}

/// Keeps the first run's discretisation, and stops before any work.
struct FirstChoice(Option<(Discretisation, Forecast)>);

impl Observer for FirstChoice {
    fn begin(
        &mut self,
        _: usize,
        _: Purpose,
        forecast: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        self.0 = Some((discretisation.clone(), forecast.clone()));
        ControlFlow::Break(())
    }
}

/// Hands the solver a discretisation and a random past, as if they had been stored.
struct NoisyStart {
    discretisation: Discretisation,
    nodes: usize,
    replayed: usize,
    mean_densities: Vec<f64>,
}

impl Observer for NoisyStart {
    fn recall(&mut self, _: usize) -> Option<Discretisation> {
        Some(self.discretisation.clone())
    }

    fn replay(&mut self) -> Option<StoredStep> {
        let first = self.replayed * self.nodes;
        self.replayed += 1;
        let random = |k: usize| (43758.5 * (k as f64).powf(1.5).sin()).fract();
        let density = (first..first + self.nodes).map(random).collect();
        (self.replayed <= NOISY_STEPS).then_some(StoredStep { data_max: 1.0, density })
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

fn problem(obstacles: &[Obstacle], settings: &Settings, end: f64) -> Problem {
    let problem = obstacles.iter().cloned().fold(Problem::until(end), Problem::obstacle);
    problem.settings(settings.clone().outlast_growth())
}

impl Case {
    /// `settings` give the order and the spacing.
    pub fn new(obstacles: Vec<Obstacle>, settings: Settings) -> Result<Self> {
        let mut first = FirstChoice(None);
        let result = problem(&obstacles, &settings, 1.0).solve_observed(&mut first);
        let Some((discretisation, forecast)) = first.0 else { bail!("no run began: {result:?}") };
        Ok(Self { obstacles, settings, discretisation, forecast })
    }

    /// The step that the solver chose.
    pub fn step(&self) -> f64 {
        self.forecast.resolution.step
    }

    /// The same patches and step, on the same `obstacles` in other places.
    pub fn moved(&self, obstacles: Vec<Obstacle>) -> Self {
        Self { obstacles, ..self.clone() }
    }

    /// The growth of the mean density in each step. It is infinite if the run blew up.
    pub fn growth_rate(&self, changes: &[Change]) -> Result<f64> {
        // The fields are private, but their serialised names are stable.
        let (mut fields, mut step) = (serde_json::to_value(&self.discretisation)?, self.step());
        for &change in changes {
            let (name, value) = match change {
                Change::Courant(ratio) => {
                    step = ratio * self.forecast.resolution.longest_spacing;
                    ("step", json!(step))
                }
                Change::WideStart(samples) => ("wide_start", json!(samples)),
                Change::Damping(gamma) => ("damping", json!(gamma)),
            };
            *fields.get_mut(name).with_context(|| format!("a discretisation has no `{name}`"))? =
                value;
        }
        let mut start = NoisyStart {
            discretisation: serde_json::from_value(fields)?,
            nodes: self.forecast.resolution.nodes,
            replayed: 0,
            mean_densities: Vec::new(),
        };
        let end = step * (NOISY_STEPS + STEPS) as f64;
        match problem(&self.obstacles, &self.settings, end).solve_observed(&mut start) {
            Ok(_) | Err(Error::Stopped { .. } | Error::Unstable { .. }) => {}
            Err(error) => return Err(error.into()),
        }
        let quarters: Vec<f64> =
            start.mean_densities.chunks_exact(STEPS / 4).map(|part| part.iter().sum()).collect();
        Ok(match quarters[..] {
            [_, _, third, last] => (last / third).ln() / (STEPS / 4) as f64,
            _ => f64::INFINITY,
        })
    }
}

/// Whether noise decays in every case. One that grows moves to the front, so that a search over a
/// parameter tries it first next time.
pub fn all_decay(cases: &mut [Case], changes: &[Change]) -> Result<bool> {
    for index in 0..cases.len() {
        let decays = cases[index].growth_rate(changes)? < 0.0;
        if !decays {
            cases[..=index].rotate_right(1);
            return Ok(false);
        }
    }
    Ok(true)
}

#[test]
fn noise_grows_only_with_a_step_far_below_the_spacing() -> Result<()> {
    let sphere = tdie_tests::shapes::Shape::Sphere.obstacles(tdie::Wall::Soft);
    let case = Case::new(sphere, Settings::default().order(4).spacing(0.2))?;
    assert!(case.growth_rate(&[])? < 0.0);
    assert!(case.growth_rate(&[Change::Courant(0.1)])? > 0.0);
    Ok(())
}

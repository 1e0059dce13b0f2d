//! The growth on a wall that one passive branch lines, with exact space and with nodes.

use std::f64::consts::{PI, TAU};

use anyhow::{Context, Result};
use serde::Deserialize;
use tdie::{Complex64, Material, Problem, Settings, Signal, Source, Wall};
use tdie_tests::shapes::ball;
use tdie_tests::surroundings::{NoiseRun, Summation};

use super::first_choice::FirstChoice;
use super::modal::{Geometry, Modal, Scheme};
use super::noise::Growth;
use crate::lab::Experiment;

/// The band that the lining is fitted over, in radians a step. A free choice: its top is typical of
/// a run with the default tolerance.
const BAND: [f64; 2] = [0.05, 0.5];

/// The frequencies at which the largest admittance is sought, as in the solver.
const PEAK_FREQUENCIES: u32 = 128;

/// A run that seems to grow is judged by one that is this many times as long. A slow resonance
/// swells for a quarter of its period, which may be most of a short run, but true growth goes on.
const LONGER: usize = 8;

/// A mass on a spring: Y = `peak` / (1 + i `quality` (θ/θ₀ − θ₀/θ)).
#[derive(Debug, Clone, Copy)]
pub struct Branch {
    /// θ₀, in radians a step.
    pub resonance: f64,
    pub quality: f64,
    pub peak: f64,
}

impl Branch {
    /// A table of the branch at this `step`, in rows that are 2% apart.
    fn material(self, step: f64) -> Result<Material> {
        let angles = (0..500).map(|row| 0.001 * 1.02_f64.powi(row));
        let row = |angle: f64| {
            let detuning = angle / self.resonance - self.resonance / angle;
            (angle / (TAU * step), self.peak / Complex64::new(1.0, self.quality * detuning))
        };
        Ok(Material::table(angles.map(row))?)
    }
}

/// The modes of several walls, with the recurrence that the solver designs for a branch.
#[derive(Debug)]
pub struct LinedModes {
    pub branch: Branch,
    /// 2q, the degree of the spline.
    pub degree: usize,
    pub walls: &'static [(Geometry, Scheme)],
}

/// A recurrence, as a discretisation is serialised.
#[derive(Deserialize)]
struct Recurrence {
    taps: Vec<f64>,
    tails: Vec<Tail>,
}

#[derive(Deserialize)]
struct Tail {
    pole: [f64; 2],
    residue: [f64; 2],
}

impl Recurrence {
    /// The admittance at z⁻¹ = `delay`.
    fn at(&self, delay: Complex64) -> Complex64 {
        let of_tail = |tail: &Tail| {
            let [pole, residue] = [tail.pole, tail.residue].map(|[re, im]| Complex64::new(re, im));
            0.5 * (residue / (1.0 - pole * delay) + residue.conj() / (1.0 - pole.conj() * delay))
        };
        let of_tails: Complex64 = self.tails.iter().map(of_tail).sum();
        self.taps.iter().rfold(of_tails, |sum, tap| sum * delay + tap)
    }

    fn peak(&self) -> f64 {
        let angles =
            (1..=PEAK_FREQUENCIES).map(|k| PI * f64::from(k) / f64::from(PEAK_FREQUENCIES));
        angles.map(|angle| self.at(Complex64::cis(-angle)).norm()).fold(0.0, f64::max)
    }
}

impl LinedModes {
    /// The solver's recurrence for the `material` on a ball at a step of 1. The ball has a gap
    /// below it if the `geometry` is one.
    fn recurrence(&self, material: &Material, geometry: Geometry) -> Result<Recurrence> {
        const RADIUS: f64 = 3.0;
        let settings = Settings::default().order(4).spline_degree(self.degree).step(1.0);
        let mut problem = Problem::until_silent()
            .obstacle(ball(RADIUS).material(material.clone()))
            .source(Source::point([0.0, 0.0, 3.0 * RADIUS], Signal::automatic()))
            .frequencies(BAND.map(|angle| angle / TAU))
            .settings(settings.tolerance(0.03));
        if let Geometry::Gap(width) = geometry {
            problem = problem.plane([0.0, 0.0, -RADIUS - 0.5 * width], [0.0, 0.0, 1.0], Wall::Hard);
        }

        let choice = FirstChoice::of(&problem)?;
        let mut fields = serde_json::to_value(choice.discretisation)?;
        serde_json::from_value(fields["recurrences"][0].take()).context("the run has no recurrence")
    }
}

impl Experiment for LinedModes {
    /// For each wall, the growth of its worst mode.
    type Outcome = Vec<f64>;

    fn perform(&self) -> Result<Vec<f64>> {
        let material = self.branch.material(1.0)?;

        let mut rates = Vec::new();
        for &(geometry, scheme) in self.walls {
            let recurrence = self.recurrence(&material, geometry)?;
            let wall = Wall::Impedance { admittance: recurrence.peak() };
            let modal = Modal { geometry, wall, degree: self.degree, scheme };
            rates.push(modal.growth_if_lined(|delay| recurrence.at(delay))?);
        }
        Ok(rates)
    }
}

/// A run on noise on the unit ball, whose nodes are about a step apart.
#[derive(Debug)]
pub struct LinedBall {
    pub branch: Branch,
    pub order: usize,
    pub spacing: f64,
    pub steps: usize,
}

impl Experiment for LinedBall {
    type Outcome = Growth;

    fn perform(&self) -> Result<Growth> {
        let lined = ball(1.0).material(self.branch.material(self.spacing)?);
        let setting = |end, tone| {
            Problem::until(end)
                .obstacle(lined.clone())
                .source(Source::plane([0.0, 0.0, -1.0], tone))
        };

        let Self { order, spacing, .. } = *self;
        let rate = |steps| {
            NoiseRun { order, spacing, steps, summation: Summation::Chosen }.growth_rate(setting)
        };
        let brief = rate(self.steps)?;
        Ok(Growth::from_rate(if brief < 0.0 { brief } else { rate(LONGER * self.steps)? }))
    }
}

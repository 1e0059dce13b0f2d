//! The paper's two problems in time alone.

use std::ops::ControlFlow;

use anyhow::Result;
use dspline::{Degree, UniformSpline};
use marching::{DiagonalSystem, March, Method, Solver, largest};
use quadrature::GaussRule;
use rayon::prelude::*;

use crate::lab::Experiment;

/// Adds the weights of `value` μ(t − τ) + `rate` μ′(t − τ) to `kernel`.
fn add_delay(kernel: &mut Vec<f64>, weights: &dspline::Weights, step: f64, value: f64, rate: f64) {
    kernel.resize(kernel.len().max(weights.nodes().end), 0.0);
    for ((lag, omega), slope) in weights.nodes().zip(weights.values()).zip(weights.slopes()) {
        kernel[lag] += value * omega - rate * slope / step;
    }
}

/// u(t) + ∫₀¹ u(t − s) ds = f(t) up to t = 10. The outcome is the largest error.
#[derive(Debug)]
pub struct TopHat {
    /// Gauss nodes for the integral.
    pub nodes: usize,
    pub degree: usize,
    pub step: f64,
}

impl TopHat {
    pub fn solution(time: f64) -> f64 {
        (-(time - 6.0).powi(2)).exp() * (4.0 * time).cos()
    }

    pub fn data() -> impl Fn(f64) -> f64 {
        let rule = GaussRule::new(32);
        move |t| {
            Self::solution(t)
                + rule.on(0.0, 1.0).map(|s| s.weight * Self::solution(t - s.at)).sum::<f64>()
        }
    }
}

impl Experiment for TopHat {
    type Outcome = f64;

    fn perform(&self) -> Result<f64> {
        let spline = UniformSpline::new(Degree::new(self.degree)?);
        let mut kernel = vec![1.0];
        for node in GaussRule::new(self.nodes).on(0.0, 1.0) {
            add_delay(
                &mut kernel,
                &spline.weights(node.at / self.step)?,
                self.step,
                node.weight,
                0.0,
            );
        }
        let system = DiagonalSystem::new(&[kernel]);
        let solver = Solver::new(&system, Method::Implicit)?;
        let (mut march, data) = (March::new(system, &solver), Self::data());
        let times = (1..=(10.0 / self.step).round() as usize).map(|step| step as f64 * self.step);
        let errors: Vec<f64> =
            times.map(|t| march.step(&[data(t)])[0] - Self::solution(t)).collect();
        Ok(largest(&errors))
    }
}

/// The spherical harmonics 0 to `nodes`/2 of the unit sphere, up to t = 100. The outcome is whether
/// all stay below 1.1 times the 2g that the highest modes tend to.
#[derive(Debug)]
pub struct SphereModes {
    pub degree: usize,
    pub nodes: usize,
    /// Δt/h, with h = 2/`nodes`.
    pub ratio: f64,
}

impl Experiment for SphereModes {
    type Outcome = bool;

    fn perform(&self) -> Result<bool> {
        let step = self.ratio * 2.0 / self.nodes as f64;
        let spline = UniformSpline::new(Degree::new(self.degree)?);
        let mut kernels = vec![vec![0.5]; self.nodes / 2 + 1];
        for node in GaussRule::new(self.nodes).on(0.0, 2.0) {
            let (weights, cosine) =
                (spline.weights(node.at / step)?, 1.0 - 0.5 * node.at * node.at);
            let (mut lower, mut legendre) = (0.0, 1.0);
            for (n, kernel) in (0..).map(f64::from).zip(&mut kernels) {
                let weight = 0.25 * node.weight * legendre;
                add_delay(kernel, &weights, step, weight, weight * (2.0 - node.at));
                (lower, legendre) =
                    (legendre, ((2.0 * n + 1.0) * cosine * legendre - n * lower) / (n + 1.0));
            }
        }
        let stays_bounded = |kernels: &[Vec<f64>]| {
            let system = DiagonalSystem::new(kernels);
            let Ok(solver) = Solver::new(&system, Method::Implicit) else { return false };
            let pulse = |k: usize| 10.0 * (-10.0 * ((k + 1) as f64 * step - 2.0).powi(2)).exp();
            let check = |state: &[f64]| {
                if largest(state) < 22.0 {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            };
            March::new(system, &solver)
                .run(
                    (100.0 / step) as usize,
                    |k, data| data.fill(pulse(k)),
                    |_, state| check(state),
                )
                .is_continue()
        };
        // A few modes at a time stay in the cache.
        Ok(kernels.par_rchunks(32).all(stays_bounded))
    }
}

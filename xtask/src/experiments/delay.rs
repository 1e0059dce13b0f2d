//! The error of the spline in time, with no error of quadrature or of stepping.
//!
//! On the unit sphere, the potential of a uniform density can be a pure delay. It is μ(t − 2)/3 at
//! radius 3 with a = b = 1, and μ(t − 2)/2 on the wall with a = 0 and b = 1. Exact quadrature then
//! returns the spline's own interpolant at that delay.

use std::sync::Arc;

use anyhow::Result;
use assembly::{Coupling, Layers, NearRule, Target};
use dspline::Degree;
use marching::{History, largest};
use surface::{Body, Ellipsoid, Grid, Order, Placement, Sizing, Tiling};

use crate::lab::Experiment;

#[derive(Debug, Clone, Copy)]
pub enum Receiver {
    Probe,
    Wall,
}

/// The outcome is the largest error for μ = sin t.
#[derive(Debug)]
pub struct Delay {
    pub receiver: Receiver,
    pub degree: usize,
    pub step: f64,
}

impl Experiment for Delay {
    type Outcome = f64;

    fn perform(&self) -> Result<f64> {
        let body = Body::new(Arc::new(Ellipsoid::sphere(1.0)?), Placement::default())?;
        let order = Order::new(8)?;
        let grid = Grid::new(vec![Tiling::new(&body, &Sizing::new(order).mean(0.02))?], order)?;
        let (target, a, amplitude) = match self.receiver {
            Receiver::Probe => (Target::point([1.0, 2.0, 2.0]), 1.0, 1.0 / 3.0),
            Receiver::Wall => (Target::node(0), 0.0, 0.5),
        };
        let field = Layers::new(&grid, self.step, Degree::new(self.degree)?, NearRule::Adaptive)?
            .coupling(Coupling::combined(a, 1.0))
            .field(&[target])?;
        let (nodes, time) = (grid.nodes().len(), |step: usize| step as f64 * self.step);
        let steps = field.depth()..field.depth() + (4.0 / self.step) as usize;
        let mut history = History::new(nodes, steps.end);
        (0..steps.end).for_each(|step| history.push(&vec![time(step).sin(); nodes]));
        let (mut sums, mut value) = (field.start(), [0.0]);
        let error = |step| {
            sums.at(step, &history, &mut value);
            value[0] - amplitude * (time(step) - 2.0).sin()
        };
        Ok(largest(&steps.map(error).collect::<Vec<_>>()))
    }
}

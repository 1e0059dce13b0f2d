//! Green's identity as a test of the quadrature alone: the densities are exact at every point.

use std::f64::consts::PI;

use anyhow::Result;
use quadrature::PolarRule;
use surface::vector::{distance, dot, sub};
use surface::{Node, Point};

use super::published::{PROBE, Panels, SOURCE};
use crate::lab::Experiment;

const FREQUENCY: f64 = 5.0;

/// The outcome is the error's amplitude, which is its largest size over time.
#[derive(Debug)]
pub struct Green {
    pub panels: Panels,
    /// n_r for a target at the corner node of the first panel, or none for a target outside.
    pub radial: Option<usize>,
}

/// The monopole that emits cos(5t), and its time derivative.
fn wave(point: Point, time: f64) -> [f64; 2] {
    let range = distance(point, SOURCE);
    let (sin, cos) = (FREQUENCY * (time - range)).sin_cos();
    [cos, -FREQUENCY * sin].map(|value| value / (4.0 * PI * range))
}

/// One node's contribution to 𝒟u − 𝒮(∂u/∂n).
fn integrand(node: &Node, target: Point, time: f64) -> f64 {
    let (r, range) = (distance(target, node.position), distance(node.position, SOURCE));
    let [value, rate] = wave(node.position, time - r);
    let double = dot(node.normal, sub(target, node.position)) / r * (value / r + rate);
    let normal_slope =
        -dot(node.normal, sub(node.position, SOURCE)) / range * (value / range + rate);
    node.weight * (double - normal_slope) / (4.0 * PI * r)
}

impl Experiment for Green {
    type Outcome = f64;

    fn perform(&self) -> Result<f64> {
        let grid = self.panels.grid()?;
        let (mut nodes, mut target, mut jump) = (grid.nodes().to_vec(), PROBE, 1.0);
        if let Some(radial) = self.radial {
            (target, jump) = (nodes[0].position, 0.5);
            for patch in (0..9).filter_map(|k| grid.panel_beside(0, [k % 3 - 1, k / 3 - 1])) {
                nodes[grid.nodes_of(patch)].iter_mut().for_each(|node| node.weight = 0.0);
            }
            nodes.retain(|node| node.weight > 0.0);
            let samples = PolarRule::new(radial).samples(grid.element(0).nodes()[0].at, 3.0);
            nodes.extend(samples.into_iter().map(|sample| grid.patches()[0].node(sample)));
        }
        let error = |time: f64| {
            nodes.iter().map(|node| integrand(node, target, time)).sum::<f64>()
                - jump * wave(target, time)[0]
        };
        Ok(error(0.0).hypot(error(0.5 * PI / FREQUENCY)))
    }
}

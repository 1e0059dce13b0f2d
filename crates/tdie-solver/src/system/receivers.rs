//! Probes and far-field directions as targets of the potentials.

use assembly::Target;
use surface::Point;
use surface::vector::{add_scaled, dot, unit};

use crate::resolution::DiscreteProblem;

/// The probes, then the directions of the far field. Without either, the [`check_points`].
#[derive(Debug)]
pub(crate) struct Receivers {
    /// In the problem's coordinates.
    pub probes: Vec<Point>,
    pub targets: Vec<Target>,
    /// A target's signal at time t is its potential at t plus this shift. Only the far field has one:
    /// it looks ahead in time, so it is evaluated late to be causal.
    pub time_shifts: Vec<f64>,
}

/// Points around the obstacles, at which the error is estimated if nothing else is recorded.
pub(crate) fn check_points(discrete: &DiscreteProblem) -> Vec<Point> {
    let (problem, ball) = (discrete.problem(), discrete.checked.geometry.solids.ball());
    let wanted =
        problem.probes.is_empty() && problem.far_field.is_empty() && problem.tolerance().is_some();
    let corner = |k: usize| {
        add_scaled(
            ball.centre,
            0.75 * ball.radius,
            [1, 2, 4].map(|bit| if k & bit == 0 { 1.0 } else { -1.0 }),
        )
    };
    (0..if wanted { 8 } else { 0 }).map(corner).collect()
}

impl Receivers {
    pub fn new(discrete: &DiscreteProblem) -> Self {
        let (problem, geometry) = (discrete.problem(), &discrete.checked.geometry);
        let points =
            problem.probes.iter().map(|&probe| geometry.local(probe)).chain(check_points(discrete));
        let mut targets: Vec<Target> = points.map(Target::point).collect();
        let mut time_shifts = vec![0.0; targets.len()];
        for direction in problem.far_field.iter().filter_map(|&direction| unit(direction)) {
            let front = discrete
                .grid
                .nodes()
                .iter()
                .map(|node| dot(direction, node.position))
                .fold(f64::MIN, f64::max);
            let delay = front
                + (discrete.field_degree().half_width() as f64 + 1.5) * discrete.step_length();
            targets.push(Target::direction(direction, delay));
            time_shifts.push((delay + dot(direction, geometry.origin)) / problem.sound_speed);
        }
        Self { probes: problem.probes.clone(), targets, time_shifts }
    }

    /// Any points in the fluid, in place of the problem's own.
    pub fn at(discrete: &DiscreteProblem, probes: Vec<Point>) -> Self {
        let targets = probes
            .iter()
            .map(|&probe| Target::point(discrete.checked.geometry.local(probe)))
            .collect();
        Self { targets, time_shifts: vec![0.0; probes.len()], probes }
    }

    /// The longest distance from a wall to a wall or to a probe.
    pub fn farthest(discrete: &DiscreteProblem) -> f64 {
        let ball = discrete.checked.geometry.ball();
        discrete.problem().probes.iter().map(|&probe| ball.gap(probe)).fold(0.0, f64::max)
            + 2.0 * ball.radius
    }
}

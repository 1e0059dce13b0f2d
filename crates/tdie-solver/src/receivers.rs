//! Where the field is recorded, and at which times.

use assembly::Target;
use surface::Location;
use surface::vector::{add_scaled, dot, unit};

use crate::fault::finite;
use crate::geometry::Geometry;
use crate::layout::Layout;
use crate::{Error, Fault, Point, Problem, Subject};

pub(crate) fn check(problem: &Problem, geometry: &Geometry) -> Result<(), Error> {
    for (index, &probe) in problem.probes.iter().enumerate() {
        let outside = finite("position", &probe).and_then(|()| match geometry.locate(probe) {
            Location::Inside(obstacle) => Err(Fault::Inside { obstacle }),
            _ if !geometry.is_in_reach(probe) => Err(Fault::TooFar),
            Location::OnWall(_) | Location::Outside => Ok(()),
        });
        outside.map_err(|fault| Subject::Probe(index).refuse(fault))?;
    }
    for (index, &direction) in problem.far_field.iter().enumerate() {
        let usable = finite("direction", &direction).and(unit(direction).ok_or(Fault::NoDirection));
        usable.map_err(|fault| Subject::FarField(index).refuse(fault))?;
    }
    Ok(())
}

/// Whether a probe is closer to a wall than nodes are likely to be to each other.
pub(crate) fn any_at_wall(problem: &Problem, geometry: &Geometry) -> bool {
    let is_close = |probe: Point, body: usize| {
        geometry.solids.distance(geometry.local(probe), body) < 0.03 * geometry.radius(body)
    };
    let is_around = |probe: &&Point| geometry.ball().gap(**probe) < 0.03 * geometry.ball().radius;
    // This guides only a first guess, so a sample of many probes will do.
    let sample = problem.probes.iter().step_by(1 + problem.probes.len() / 1000);
    sample
        .filter(is_around)
        .any(|&probe| (0..geometry.bodies.len()).any(|body| is_close(probe, body)))
}

/// The probes, then the directions of the far field. Without either, the lookouts.
#[derive(Debug)]
pub(crate) struct Receivers {
    /// In the problem's coordinates.
    pub probes: Vec<Point>,
    pub targets: Vec<Target>,
    /// For each target, how much later it shows what is asked for.
    pub lateness: Vec<f64>,
}

/// Points around the obstacles, at which the error is estimated if nothing else is recorded.
pub(crate) fn lookouts(layout: &Layout) -> Vec<Point> {
    let (problem, ball) = (layout.problem(), layout.setup.geometry.solids.ball());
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
    pub fn new(layout: &Layout) -> Self {
        let (problem, geometry) = (layout.problem(), &layout.setup.geometry);
        let points =
            problem.probes.iter().map(|&probe| geometry.local(probe)).chain(lookouts(layout));
        let mut targets: Vec<Target> = points.map(Target::point).collect();
        let mut lateness = vec![0.0; targets.len()];
        for direction in problem.far_field.iter().filter_map(|&direction| unit(direction)) {
            let front = layout
                .grid
                .nodes()
                .iter()
                .map(|node| dot(direction, node.position))
                .fold(f64::MIN, f64::max);
            let delay =
                front + (layout.field_degree().half_width() as f64 + 1.5) * layout.step_length();
            targets.push(Target::direction(direction, delay));
            lateness.push((delay + dot(direction, geometry.origin)) / problem.sound_speed);
        }
        Self { probes: problem.probes.clone(), targets, lateness }
    }

    /// Any points in the fluid, in place of the problem's own.
    pub fn at(layout: &Layout, probes: Vec<Point>) -> Self {
        let targets =
            probes.iter().map(|&probe| Target::point(layout.setup.geometry.local(probe))).collect();
        Self { targets, lateness: vec![0.0; probes.len()], probes }
    }

    /// The longest way that sound takes from a wall to a wall or to a probe.
    pub fn farthest(layout: &Layout) -> f64 {
        let ball = layout.setup.geometry.ball();
        layout.problem().probes.iter().map(|&probe| ball.gap(probe)).fold(0.0, f64::max)
            + 2.0 * ball.radius
    }
}

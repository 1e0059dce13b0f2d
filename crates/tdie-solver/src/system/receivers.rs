//! Probes and far-field directions as targets of the potentials.

use assembly::Target;
use surface::vector::{add_scaled, dot, unit};
use surface::{Location, Node, Point};

use super::terms::receiver_degree;
use super::wall_correction::WallCorrection;
use crate::discrete::DiscreteProblem;
use crate::problem::Geometry;

/// A distant point is evaluated early by a multiple of this many steps.
///
/// Free choice: a slice then has few different shifts, and each costs a set of weights.
const ADVANCE_UNIT: f64 = 8.0;

/// The steps of delay beyond q that a point evaluated early keeps from the walls.
///
/// Derived: the spline needs q + 1 so as to read only the past, and one more is a margin.
const POINT_MARGIN: usize = 2;

/// The steps of delay beyond q that the far field keeps from the walls.
///
/// Derived: the spline needs q + 1 so as to read only the past, and half a step is a margin.
const FAR_FIELD_MARGIN: f64 = 1.5;

/// The number of check points, which in free space are the corners of a cube.
const CHECK_POINTS: usize = 8;

/// Half the side of the check points' cube, over the radius of the ball around the obstacles.
///
/// Free choice: its corners are then 1.3 radii out, which is clear of every wall but near them.
const CHECK_CUBE: f64 = 0.75;

/// The distances from a room's wall that are tried for a check point, as powers of ½ of its radius.
///
/// Free choice: the first is well inside, and the last fits the narrowest place that has nodes.
const CHECK_DEPTHS: std::ops::Range<i32> = 2..20;

/// The probes, and then the directions of the far field. Without either, the [`check_points`].
#[derive(Debug)]
pub(crate) struct Receivers {
    /// The probes, in the problem's coordinates.
    pub probes: Vec<Point>,
    /// One target for each receiver, and then one for each of the `corrections`.
    pub targets: Vec<Target>,
    pub corrections: Vec<WallCorrection>,
    /// A receiver's signal at time t is its potential at t plus this shift.
    ///
    /// The far field looks ahead in time, so it is evaluated late to be causal. In the response to
    /// a pulse, a distant probe is evaluated early, so that the run need not wait for the sound.
    pub time_shifts: Vec<f64>,
}

/// A target, and the shift in time of its signal.
struct Shifted {
    target: Target,
    time_shift: f64,
}

impl Receivers {
    /// The problem's own receivers.
    pub fn new(discrete: &DiscreteProblem) -> Self {
        let problem = discrete.problem();
        let geometry = &discrete.model.geometry;

        let probes = problem.probes.iter().map(|&probe| geometry.local(probe));
        let points = probes.chain(check_points(discrete));
        let directions = problem.far_field.iter().filter_map(|&direction| unit(direction));
        let shifted = points
            .map(|point| at_point(discrete, point))
            .chain(directions.map(|direction| in_direction(discrete, direction)));

        Self::of(problem.probes.clone(), shifted.collect(), WallCorrection::all(discrete))
    }

    /// Any points of the fluid as receivers, in place of the problem's own.
    pub fn at(discrete: &DiscreteProblem, probes: Vec<Point>) -> Self {
        let geometry = &discrete.model.geometry;
        let shifted = probes.iter().map(|&probe| at_point(discrete, geometry.local(probe)));
        let shifted = shifted.collect();

        Self::of(probes, shifted, Vec::new())
    }

    fn of(probes: Vec<Point>, shifted: Vec<Shifted>, corrections: Vec<WallCorrection>) -> Self {
        let own_targets = shifted.iter().map(|receiver| receiver.target);
        let targets = own_targets.chain(corrections.iter().map(WallCorrection::target)).collect();
        let time_shifts = shifted.iter().map(|receiver| receiver.time_shift).collect();

        Self { probes, targets, corrections, time_shifts }
    }
}

/// The receiver at a point in the solver's coordinates.
fn at_point(discrete: &DiscreteProblem, point: Point) -> Shifted {
    let geometry = &discrete.model.geometry;
    let delay = geometry.local_ball.gap(point) / discrete.step_length();
    let spare = delay - (receiver_degree(discrete).half_width() + POINT_MARGIN) as f64;
    let early_steps = match discrete.discretisation.pulse {
        Some(_) => (spare / ADVANCE_UNIT).floor().max(0.0) * ADVANCE_UNIT,
        None => 0.0,
    };

    // Behind a mirror the field is that in front, where the walls are.
    let folding = geometry.folding(point);
    let target = Target::early_point(folding.point(point), early_steps * discrete.step_length());

    Shifted {
        target: if folding.sign() < 0.0 { target.negated() } else { target },
        time_shift: -early_steps * discrete.resolution.step,
    }
}

/// The receiver of the far field in a unit `direction`.
fn in_direction(discrete: &DiscreteProblem, direction: Point) -> Shifted {
    let geometry = &discrete.model.geometry;

    // The node that lies furthest along the direction is heard first.
    let mut front = f64::MIN;
    for node in discrete.grid.nodes() {
        for image in &geometry.images {
            front = front.max(dot(direction, image.point(node.position)));
        }
    }

    let margin = receiver_degree(discrete).half_width() as f64 + FAR_FIELD_MARGIN;
    let delay = front + margin * discrete.step_length();
    Shifted {
        target: Target::direction(direction, delay),
        time_shift: (delay + dot(direction, geometry.origin)) / discrete.problem().sound_speed,
    }
}

/// The points, in the solver's coordinates, at which a run is judged if it has no receivers.
pub(crate) fn check_points(discrete: &DiscreteProblem) -> Vec<Point> {
    let problem = discrete.problem();
    let geometry = &discrete.model.geometry;

    let is_judged = problem.tolerance().is_some() || discrete.discretisation.pulse.is_some();
    let has_receivers = !problem.probes.is_empty() || !problem.far_field.is_empty();
    if has_receivers || !is_judged {
        return Vec::new();
    }

    if problem.enclosure().is_some() {
        let nodes = geometry.solids.scattered_nodes(CHECK_POINTS);
        nodes.filter_map(|node| point_before(geometry, node)).collect()
    } else {
        (0..CHECK_POINTS).filter_map(|corner| cube_corner(geometry, corner)).collect()
    }
}

/// A point of the fluid in front of a `node` of a room.
fn point_before(geometry: &Geometry, node: Node) -> Option<Point> {
    let depths = CHECK_DEPTHS.map(|power| 0.5_f64.powi(power) * geometry.solids.ball().radius);
    let mut points = depths.map(|depth| add_scaled(node.position, depth, node.normal));

    points.find(|&point| is_in_fluid(geometry, point))
}

/// A corner of the cube around the obstacles, or its mirror image if a plane hides it.
fn cube_corner(geometry: &Geometry, corner: usize) -> Option<Point> {
    let ball = geometry.local_ball;
    let signs = [1, 2, 4].map(|bit| if corner & bit == 0 { 1.0 } else { -1.0 });
    let point = add_scaled(ball.centre, CHECK_CUBE * ball.radius, signs);

    let mut images = geometry.images.iter().map(|image| image.point(point));
    images.find(|&point| is_in_fluid(geometry, point))
}

fn is_in_fluid(geometry: &Geometry, point: Point) -> bool {
    let point = geometry.global(point);
    geometry.plane_before(point).is_none() && geometry.locate(point) == Location::Outside
}

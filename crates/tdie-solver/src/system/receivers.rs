//! Probes and far-field directions as targets of the potentials.
//!
//! A body whose fluid is much like the one around it has two layers that nearly cancel, so their
//! errors would swamp its echo. But the field of its inside vanishes outside it, and has nearly the
//! same errors with the other sign. So distant receivers hear that too, and what remains of the
//! errors is in proportion to the contrast.

use std::collections::BTreeMap;
use std::sync::Arc;

use assembly::Target;
use rayon::prelude::*;
use surface::vector::{add_scaled, distance, dot, sub, unit};
use surface::{Ball, Image, Location, Node, Point, Role};

use super::terms::receiver_degree;
use super::wall_correction::WallCorrection;
use super::wall_ports::WallPorts;
use crate::discrete::DiscreteProblem;
use crate::model::{DomainId, Interface, Port};
use crate::problem::Geometry;

/// A fluid is much like another if their sound speeds and their densities differ by less than this.
///
/// Free choice: with more, the errors of the two fields are no longer alike.
const WEAK_CONTRAST: f64 = 0.15;

/// A point is distant from a body beyond so many radii of the ball around it.
///
/// Derived: it then stays outside that ball when it is moved by the contrast.
const DISTANT: f64 = 1.0 / (1.0 - WEAK_CONTRAST);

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

/// The probes, the directions of the far field, and then the model's instruments. Without any of
/// those, the [`check_points`].
#[derive(Debug)]
pub(crate) struct Receivers {
    /// The probes, in the problem's coordinates.
    pub probes: Vec<Point>,
    /// Where the potentials of each domain are taken.
    pub hearings: BTreeMap<DomainId, Hearing>,
    /// The points that lie outside the main domain.
    pub inner_points: Vec<InnerPoint>,
    /// What the walls' own pressure gives the ports, which are the last receivers.
    pub wall_ports: Arc<WallPorts>,
    /// Each has a signal of its own, after those of the receivers.
    pub corrections: Vec<WallCorrection>,
    /// A receiver's signal at time t is its potential at t plus this shift.
    ///
    /// The far field looks ahead in time, so it is evaluated late to be causal. In the response to
    /// a pulse, a distant probe is evaluated early, so that the run need not wait for the sound.
    pub time_shifts: Vec<f64>,
}

/// A probe or a point of the polars that lies in another fluid or in a recess.
#[derive(Debug)]
pub(crate) struct InnerPoint {
    /// The index of its signal.
    pub signal: usize,
    pub position: Point,
    pub domain: DomainId,
}

/// The targets of one domain's potentials.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Hearing {
    /// For each target, the index of the signal that it adds to.
    pub signals: Vec<usize>,
    pub targets: Vec<Target>,
}

/// The targets of one receiver, each after its domain, and the shift in time of its signal.
#[derive(Default)]
struct Shifted {
    /// The first is in the domain that the receiver lies in.
    targets: Vec<(DomainId, Target)>,
    time_shift: f64,
}

/// A body in the main domain whose fluid is much like that.
struct WeakBody {
    inside: DomainId,
    /// Its sound speed over that of the main domain.
    speed_ratio: f64,
    ball: Ball,
}

impl Receivers {
    /// The problem's own receivers.
    pub fn new(discrete: &DiscreteProblem) -> Self {
        let problem = discrete.problem();
        let geometry = &discrete.model.geometry;
        let weak = WeakBody::all(discrete);

        let instruments = &discrete.model.instruments;
        let at_points = |points: &[Point]| at_points(discrete, points, &weak);
        let in_directions = |directions: &[Point]| -> Vec<Shifted> {
            let directions = directions.par_iter().filter_map(|&direction| unit(direction));
            directions.map(|direction| in_direction(discrete, direction, &weak)).collect()
        };

        let mut shifted = at_points(&problem.probes);
        shifted
            .extend(check_points(discrete).into_iter().map(|own| at_point(discrete, own, &weak)));
        shifted.extend(in_directions(&problem.far_field));

        let first_polar = shifted.len();
        let polar_points: Vec<Point> = instruments.polar_points().collect();
        shifted.extend(at_points(&polar_points));
        shifted.extend(in_directions(instruments.directions()));
        shifted.extend(instruments.ports.iter().map(|port| match *port {
            Port::Wall(_) => Shifted::default(),
            Port::Monopole { position, .. } => at_point(discrete, geometry.local(position), &weak),
        }));

        let mut receivers =
            Self::of(problem.probes.clone(), &shifted, WallCorrection::all(discrete));
        receivers.inner_points.extend(inner_points(&polar_points, &shifted, first_polar));
        Self { wall_ports: Arc::new(WallPorts::new(discrete)), ..receivers }
    }

    /// Any points of the fluid as receivers, in place of the problem's own.
    pub fn at(discrete: &DiscreteProblem, probes: Vec<Point>) -> Self {
        let shifted = at_points(discrete, &probes, &WeakBody::all(discrete));
        Self::of(probes, &shifted, Vec::new())
    }

    fn of(probes: Vec<Point>, shifted: &[Shifted], corrections: Vec<WallCorrection>) -> Self {
        let of_corrections = corrections.iter().map(|own| vec![(DomainId::MAIN, own.target())]);
        let of_signals = shifted.iter().map(|own| own.targets.clone()).chain(of_corrections);

        let mut hearings: BTreeMap<DomainId, Hearing> = BTreeMap::new();
        for (signal, targets) in of_signals.enumerate() {
            for (domain, target) in targets {
                let hearing = hearings.entry(domain).or_default();
                hearing.signals.push(signal);
                hearing.targets.push(target);
            }
        }

        Self {
            inner_points: inner_points(&probes, shifted, 0),
            wall_ports: Arc::default(),
            time_shifts: shifted.iter().map(|receiver| receiver.time_shift).collect(),
            probes,
            hearings,
            corrections,
        }
    }

    /// The number of signals: those of the receivers, and those of the corrections.
    pub fn signals(&self) -> usize {
        self.time_shifts.len() + self.corrections.len()
    }
}

impl WeakBody {
    fn all(discrete: &DiscreteProblem) -> Vec<Self> {
        let outer = discrete.domain(DomainId::MAIN).fluid;

        let weak_body = |interface: &Interface| {
            let inside = interface.back.filter(|_| interface.role == Role::Envelope)?;
            let inner = discrete.domain(inside).fluid;
            let speed_ratio = inner.sound_speed / outer.sound_speed;
            let is_alike = |ratio: f64| (ratio - 1.0).abs() < WEAK_CONTRAST;

            let is_weak = is_alike(speed_ratio) && is_alike(inner.density / outer.density);
            let ball = discrete.model.geometry.solids.closed_ball(interface.body);
            (is_weak && interface.front == DomainId::MAIN).then_some(Self {
                inside,
                speed_ratio,
                ball,
            })
        };
        discrete.model.boundaries.interfaces.iter().filter_map(weak_body).collect()
    }

    /// The reflections in those planes of the main domain that the body's inside lacks.
    fn images(&self, discrete: &DiscreteProblem) -> Vec<Image> {
        let own = &discrete.domain(self.inside).planes;
        let all = discrete.domain(DomainId::MAIN).planes.iter().copied();
        Image::all(all.filter(|plane| !own.contains(plane)))
    }
}

fn signed(target: Target, sign: f64) -> Target {
    if sign < 0.0 { target.negated() } else { target }
}

/// Those of some `points` that lie outside the main domain. The receivers of the points are among
/// `all`, from the index `first` on.
fn inner_points(points: &[Point], all: &[Shifted], first: usize) -> Vec<InnerPoint> {
    let inner = |(signal, &position): (usize, &Point)| {
        let (domain, _) = all[signal].targets[0];
        (domain != DomainId::MAIN).then_some(InnerPoint { signal, position, domain })
    };
    (first..).zip(points).filter_map(inner).collect()
}

/// The receivers at `points` of the problem.
fn at_points(discrete: &DiscreteProblem, points: &[Point], weak: &[WeakBody]) -> Vec<Shifted> {
    let geometry = &discrete.model.geometry;
    points.par_iter().map(|&point| at_point(discrete, geometry.local(point), weak)).collect()
}

/// The receiver at a point in the solver's coordinates.
fn at_point(discrete: &DiscreteProblem, point: Point, weak: &[WeakBody]) -> Shifted {
    let geometry = &discrete.model.geometry;
    let domain = DomainId::at(geometry.global(point), geometry);

    // Behind a mirror the field is that in front, where the walls are.
    let folding = geometry.folding(point);
    let point = folding.point(point);

    // Sound takes as long from the middle of a weak body to each stand-in, as it does to the point.
    let mut places = vec![(domain, point, folding.sign())];
    let mut delay = geometry.local_ball.gap(point) / discrete.step_length();
    for body in weak.iter().filter(|_| domain == DomainId::MAIN) {
        let Ball { centre, radius } = body.ball;
        for image in body.images(discrete) {
            let arm = sub(image.point(point), centre);
            let stand_in = add_scaled(centre, body.speed_ratio, arm);
            if distance(image.point(point), centre) > DISTANT * radius {
                places.push((body.inside, stand_in, folding.sign() * image.sign()));
                delay = delay
                    .min(geometry.local_ball.gap(stand_in) / discrete.step_length_in(body.inside));
            }
        }
    }

    let spare = delay - (receiver_degree(discrete).half_width() + POINT_MARGIN) as f64;
    let early_steps = match discrete.discretisation.pulse {
        Some(_) => (spare / ADVANCE_UNIT).floor().max(0.0) * ADVANCE_UNIT,
        None => 0.0,
    };

    let target = |(domain, place, sign)| {
        let advance = early_steps * discrete.step_length_in(domain);
        (domain, signed(Target::early_point(place, advance), sign))
    };
    Shifted {
        targets: places.into_iter().map(target).collect(),
        time_shift: -early_steps * discrete.resolution.step,
    }
}

/// The receiver of the far field in a unit `direction`.
fn in_direction(discrete: &DiscreteProblem, direction: Point, weak: &[WeakBody]) -> Shifted {
    let geometry = &discrete.model.geometry;
    let margin =
        (receiver_degree(discrete).half_width() as f64 + FAR_FIELD_MARGIN) * discrete.step_length();

    // The node that lies furthest along the direction is heard first.
    let mut front = f64::MIN;
    for node in discrete.grid.nodes() {
        for image in &geometry.images {
            front = front.max(dot(direction, image.point(node.position)));
        }
    }

    // The delay to the middle of a weak body is as many steps in both fluids.
    let mut stand_ins = Vec::new();
    let mut delay = front + margin;
    for body in weak {
        for image in body.images(discrete) {
            let middle = dot(direction, image.point(body.ball.centre));
            delay = delay.max(middle + (front - middle) / body.speed_ratio + margin);
            stand_ins.push((body, image, middle));
        }
    }

    let mut targets = vec![(DomainId::MAIN, Target::direction(direction, delay))];
    for (body, image, middle) in stand_ins {
        let own = image.vector(direction);
        let own_delay = dot(own, body.ball.centre) + body.speed_ratio * (delay - middle);
        targets.push((body.inside, signed(Target::direction(own, own_delay), image.sign())));
    }

    let time_shift = (delay + dot(direction, geometry.origin)) / discrete.problem().sound_speed;
    Shifted { targets, time_shift }
}

/// The points, in the solver's coordinates, at which a run is judged if it has no receivers.
pub(crate) fn check_points(discrete: &DiscreteProblem) -> Vec<Point> {
    let problem = discrete.problem();
    let geometry = &discrete.model.geometry;

    let is_judged = problem.tolerance().is_some() || discrete.discretisation.pulse.is_some();
    let has_receivers = !problem.probes.is_empty()
        || !problem.far_field.is_empty()
        || discrete.model.instruments.count() > 0;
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
    geometry.plane_before(point).is_none()
        && geometry.locate(point) == Location::Outside
        && geometry.chamber_at(point).is_none()
}

//! The seams at which sheets end, bend or meet, and those at the rim of a recess.
//!
//! Any number of charts may share such a side. They divide the fluid around it into wedges, and the
//! widest wedge that a chart bounds sets the singularity of its density.

use std::f64::consts::{PI, TAU};

use super::seams::{ANGLE_PLACES, ChartSide, Seams, sharpest};
use crate::disjoint_sets::DisjointSets;
use crate::spatial::BallTree;
use crate::vector::{cross, distance, dot, scale, unit};
use crate::{Ball, Point, Role, Surface};

/// Two sides with the same ends are one if their middles are this close, over their length.
///
/// A free choice: it allows for two maps of one curve, and tells the halves of a circle apart.
const SAME_CURVE: f64 = 0.05;

/// A side that is shorter than this fraction of its chart's longest is a pole of the map.
///
/// A free choice, far above rounding.
const POLE: f64 = 1e-9;

/// A surface, and the sign that turns its normals into the fluid.
#[derive(Clone, Copy)]
pub(super) struct Oriented<'a> {
    pub surface: &'a dyn Surface,
    pub outward: f64,
}

/// One of the chart sides that lie on each other.
#[derive(Clone, Copy)]
struct Leaf<'a> {
    side: &'a ChartSide,
    /// Whether it runs against the side that the others were found for.
    is_reversed: bool,
}

/// How a chart leaves one of its sides.
struct Heading {
    /// The unit tangent that points into the chart.
    inward: Point,
    /// The unit normal out of the chart's front.
    front: Point,
}

/// Corrects the `seams` of a `body` at each side that any chart without an inside has.
pub(super) fn mark_junctions(seams: &mut Seams, body: Oriented, role: &dyn Fn(usize) -> Role) {
    let sides = ChartSide::all(body.surface, role);
    let tree = BallTree::new(&sides.iter().map(ChartSide::ball).collect::<Vec<Ball>>());
    let mut vertices = DisjointSets::new(seams.defects.len());

    for side in sides.chunk_by(|a, b| a.chart == b.chart).flat_map(without_poles) {
        let leaves = leaves_at(side, &sides, &tree);
        if leaves.iter().all(|leaf| leaf.side.role.has_inside()) {
            continue;
        }

        let angles = ANGLE_PLACES.map(|fraction| angle_in_fluid(&leaves, fraction, body));
        let seam = &mut seams.sides[side.chart][side.start];
        seam.angle = sharpest(angles);

        // The angles about a vertex say nothing of a tip, unless they belong to one surface.
        let is_plain = leaves.len() == 2 && seam.neighbour.is_some();
        let own = seams.vertices[side.chart][side.start];
        for Leaf { side: other, is_reversed } in leaves.into_iter().filter(|_| !is_plain) {
            let corner = if is_reversed { other.end } else { other.start };
            let vertex = seams.vertices[other.chart][corner];
            vertices.join(own, vertex);
            seams.defects[vertex] = 0.0;
        }
    }

    for vertex in seams.vertices.as_flattened_mut() {
        *vertex = vertices.root(*vertex);
    }
}

/// Those of the `sides` of one chart that have a length.
fn without_poles(sides: &[ChartSide]) -> impl Iterator<Item = &ChartSide> {
    let longest = sides.iter().map(|side| side.ball().radius).fold(0.0, f64::max);
    sides.iter().filter(move |side| side.ball().radius > POLE * longest)
}

/// The `side` itself, and then all others of the `sides` that lie on it.
fn leaves_at<'a>(side: &'a ChartSide, sides: &'a [ChartSide], tree: &BallTree) -> Vec<Leaf<'a>> {
    let ball = side.ball();
    let [start, middle, end] = side.points;
    let length = distance(start, middle) + distance(middle, end);

    let mut leaves = vec![Leaf { side, is_reversed: false }];
    for other in tree.find(|other| other.gap(ball.centre) < 0.0).into_iter().map(|k| &sides[k]) {
        let [first, between, last] = other.points;
        let has_ends = |from, to| distance(start, from).max(distance(end, to)) < ball.radius;
        let is_reversed = has_ends(last, first);

        let is_same_curve = distance(middle, between) < SAME_CURVE * length;
        if !std::ptr::eq(side, other) && is_same_curve && (is_reversed || has_ends(first, last)) {
            leaves.push(Leaf { side: other, is_reversed });
        }
    }
    leaves
}

/// The turn of the normal that would give the first of some `leaves` its wedge of fluid, at this
/// `fraction` of the way along them.
fn angle_in_fluid(leaves: &[Leaf], fraction: f64, body: Oriented) -> f64 {
    let is_lid = |leaf: &Leaf| matches!(leaf.side.role, Role::Lid(_));
    let is_recess = |leaf: &Leaf| matches!(leaf.side.role, Role::Recess(_));

    // At the rim of a recess, all charts have the wedge in front of its wall.
    let own = leaves.iter().position(is_recess).unwrap_or(0);
    let heading = leaves[own].heading(fraction, body);
    let turn_to = |leaf: &Leaf| heading.turn_to(&leaf.heading(fraction, body));

    let others = || leaves.iter().enumerate().filter(|&(k, _)| k != own).map(|(_, leaf)| leaf);
    let to_walls: Vec<f64> = others().filter(|leaf| !is_lid(leaf)).map(turn_to).collect();
    let in_front = to_walls.iter().copied().fold(TAU, f64::min);

    match leaves[own].side.role {
        Role::Sheet => in_front.max(TAU - to_walls.iter().copied().fold(0.0, f64::max)) - PI,
        _ if !to_walls.is_empty() => in_front - PI,
        // The plane goes on where the lid ends, half a turn from it.
        Role::Recess(_) => others().map(turn_to).next().unwrap_or(0.0),
        _ => 0.0,
    }
}

impl Leaf<'_> {
    fn heading(&self, fraction: f64, body: Oriented) -> Heading {
        let fraction = if self.is_reversed { 1.0 - fraction } else { fraction };
        let frame = self.side.frame(fraction, body.surface);
        let normal = unit(frame.area_vector()).unwrap_or_default();

        Heading {
            inward: unit(cross(normal, self.side.tangent(&frame))).unwrap_or_default(),
            front: scale(normal, body.outward),
        }
    }
}

impl Heading {
    /// The angle about the side, through the fluid in front, at which an `other` chart lies.
    fn turn_to(&self, other: &Self) -> f64 {
        dot(other.inward, self.front).atan2(dot(other.inward, self.inward)).rem_euclid(TAU)
    }
}

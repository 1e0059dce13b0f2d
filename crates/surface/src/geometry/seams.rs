//! How the charts of a surface meet: the angle along each side, and the defect at each corner.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::planar::{between, direction};
use crate::disjoint_sets::DisjointSets;
use crate::spatial::BallTree;
use crate::vector::{add, angle_between, cross, distance, dot, scale};
use crate::{Ball, Frame, Parameter, Point, Role, Side, Surface};

/// The ends of two sides coincide if they are this close, over the length of the side.
///
/// A free choice: more could join the wrong sides of a sliver, and less could part charts whose
/// coordinates were rounded.
const COINCIDENT: f64 = 1e-4;

/// Two middles are as near as each other if they differ by this fraction of [`COINCIDENT`].
///
/// A free choice: it is above rounding, and below the width of any sliver that has an area.
const SAME_MIDDLE: f64 = 1e-5;

/// A smaller angle between charts, in radians, is a kink of a surface that is meant to be smooth.
///
/// A free choice: a circle of 63 facets has this angle. With less, the error estimate would allow
/// for the slow convergence at edges on more meshes.
const SHARP: f64 = 0.1;

/// The fractions of a side at which its angle is measured.
///
/// A free choice, clear of the side's ends, where a chart may have no normal.
pub(super) const ANGLE_PLACES: [f64; 3] = [0.15, 0.5, 0.85];

/// The most corners, and sides, that a chart has.
const MAX_CORNERS: usize = 4;

/// What lies across one side of a chart.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Seam {
    /// The chart that has the same side.
    pub neighbour: Option<usize>,
    /// The turn of the normal across the side, as in [`Edge::angle`](crate::Edge::angle).
    pub angle: f64,
}

/// How all charts of a surface meet. Side k of a chart runs from its corner k to the next.
#[derive(Debug, Clone)]
pub(crate) struct Seams {
    /// For each chart, what lies across each side.
    pub sides: Vec<[Seam; MAX_CORNERS]>,
    /// For each chart, the index of each corner among the `defects`.
    pub vertices: Vec<[usize; MAX_CORNERS]>,
    /// 2π less the angles that meet at each vertex, or 0 if a side there has no neighbour.
    pub defects: Vec<f64>,
}

impl Seams {
    /// `outward` is ±1, so that the charts' normals times it point out of the body. The `fluid` is
    /// on one side of that body. Each chart has a `role`.
    pub fn new(
        surface: &dyn Surface,
        role: &dyn Fn(usize) -> Role,
        outward: f64,
        fluid: Side,
    ) -> Self {
        let charts = surface.charts();
        let sides = ChartSide::all(surface, role);
        let into_fluid = if fluid == Side::Outward { outward } else { -outward };
        let partners = partners(&sides, &|side, other| into_fluid * side.angle_to(other, surface));

        let mut seams = vec![[Seam::default(); MAX_CORNERS]; charts.len()];
        for (side, partner) in sides.iter().zip(&partners) {
            if let Some(partner) = partner {
                let angle = outward * side.angle_to(partner, surface);
                seams[side.chart][side.start] = Seam { neighbour: Some(partner.chart), angle };
            }
        }

        // An edge that the surface declares overrides what was found.
        for edge in surface.edges() {
            if let Some(seam) = seams.get_mut(edge.chart).and_then(|own| own.get_mut(edge.side)) {
                seam.angle = edge.angle;
            }
        }

        let vertices = vertices(charts.len(), &sides, &partners);
        let defects = defects(surface, &sides, &partners, &vertices);
        Self { sides: seams, vertices, defects }
    }

    /// Whether charts meet at more than a few degrees anywhere.
    pub fn has_edges(&self) -> bool {
        self.sides.iter().flatten().any(|seam| seam.angle.abs() > SHARP)
    }
}

/// The one of `angles` with the largest magnitude.
pub(super) fn sharpest(angles: [f64; 3]) -> f64 {
    let mut sharpest: f64 = 0.0;
    for angle in angles {
        if angle.abs() > sharpest.abs() {
            sharpest = angle;
        }
    }
    sharpest
}

/// One side of one chart.
pub(super) struct ChartSide {
    pub chart: usize,
    pub role: Role,
    /// The index of the corner at which the side starts, which is its own index too.
    pub start: usize,
    /// The index of the corner at which the side ends.
    pub end: usize,
    /// The side in the plane of its chart.
    segment: [quadrature::Point; 2],
    /// The start, middle and end of the side in space.
    pub points: [Point; 3],
}

impl ChartSide {
    /// The sides of each chart in turn. A periodic chart has none.
    pub fn all(surface: &dyn Surface, role: &dyn Fn(usize) -> Role) -> Vec<Self> {
        let mut sides = Vec::new();
        for (chart, kind) in surface.charts().iter().enumerate() {
            let Some(shape) = kind.outline() else { continue };
            for (start, segment) in shape.sides().enumerate() {
                let end = (start + 1) % shape.corners().len();
                let points = [0.0, 0.5, 1.0].map(|fraction| {
                    surface.point(Parameter::in_chart(chart, between(segment, fraction)))
                });
                sides.push(Self { chart, role: role(chart), start, end, segment, points });
            }
        }
        sides
    }

    pub fn frame(&self, fraction: f64, surface: &dyn Surface) -> Frame {
        surface.frame(Parameter::in_chart(self.chart, between(self.segment, fraction)))
    }

    /// The direction of the side in space, at a `frame` on it.
    pub fn tangent(&self, frame: &Frame) -> Point {
        frame.tangent(direction(self.segment))
    }

    /// The ball that holds the middle of the chord of any side with the same ends.
    pub fn ball(&self) -> Ball {
        let [start, middle, end] = self.points;
        let length = distance(start, middle) + distance(middle, end);
        Ball { centre: scale(add(start, end), 0.5), radius: COINCIDENT * length }
    }

    /// The sharpest angle to a side that runs the other way. It is positive if the seam is convex,
    /// as the charts' own normals see it.
    fn angle_to(&self, other: &Self, surface: &dyn Surface) -> f64 {
        sharpest(ANGLE_PLACES.map(|fraction| {
            let frame = self.frame(fraction, surface);
            let normal = frame.area_vector();
            let other_normal = other.frame(1.0 - fraction, surface).area_vector();

            let sense = dot(cross(normal, other_normal), self.tangent(&frame));
            angle_between(normal, other_normal).copysign(sense)
        }))
    }
}

/// The angle between the charts of two sides, which is negative in a groove of the fluid.
type Convexity<'a> = &'a (dyn Fn(&ChartSide, &ChartSide) -> f64 + Sync);

/// For each side, the one that runs between the same ends the other way.
fn partners<'a>(sides: &'a [ChartSide], convexity: Convexity) -> Vec<Option<&'a ChartSide>> {
    let balls: Vec<Ball> = sides.iter().map(ChartSide::ball).collect();
    let tree = BallTree::new(&balls);

    let partner_of = |own: usize| partner(own, sides, &tree, convexity);
    (0..sides.len()).into_par_iter().map(partner_of).collect()
}

/// The partner of the side with the index `own`. Of several sides with the same ends, it is the one
/// whose middle is nearest.
///
/// Where solids meet along an edge, several are as near. The partner then bounds the same wedge of
/// fluid, so it makes the narrowest groove.
fn partner<'a>(
    own: usize,
    sides: &'a [ChartSide],
    tree: &BallTree,
    convexity: Convexity,
) -> Option<&'a ChartSide> {
    let side = &sides[own];
    let ball = side.ball();
    let [start, middle, end] = side.points;
    let has_same_ends = |other: &&ChartSide| {
        distance(start, other.points[2]).max(distance(end, other.points[0])) < ball.radius
    };

    let near = tree.find(|other| other.gap(ball.centre) < 0.0);
    let others = near.into_iter().filter(|&other| other != own).map(|other| &sides[other]);
    let mut candidates: Vec<&ChartSide> = others.filter(has_same_ends).collect();
    candidates.retain(|other| other.role.of_shell() == side.role.of_shell());

    let middles_apart = |other: &&ChartSide| distance(middle, other.points[1]);
    let least = candidates.iter().map(middles_apart).fold(f64::INFINITY, f64::min);
    candidates.retain(|other| middles_apart(other) <= least + SAME_MIDDLE * ball.radius);
    candidates.into_iter().min_by(|a, b| convexity(side, a).total_cmp(&convexity(side, b)))
}

/// For each chart, an index for each corner that all corners at the same vertex share.
fn vertices(
    chart_count: usize,
    sides: &[ChartSide],
    partners: &[Option<&ChartSide>],
) -> Vec<[usize; MAX_CORNERS]> {
    let index = |chart: usize, corner: usize| MAX_CORNERS * chart + corner;

    let mut corners = DisjointSets::new(MAX_CORNERS * chart_count);
    for (side, partner) in sides.iter().zip(partners) {
        if let Some(partner) = partner {
            corners.join(index(side.chart, side.start), index(partner.chart, partner.end));
        }
    }

    (0..chart_count)
        .map(|chart| std::array::from_fn(|corner| corners.root(index(chart, corner))))
        .collect()
}

/// The angle defect at each of `vertices`.
fn defects(
    surface: &dyn Surface,
    sides: &[ChartSide],
    partners: &[Option<&ChartSide>],
    vertices: &[[usize; MAX_CORNERS]],
) -> Vec<f64> {
    // NaN marks a vertex at which some angle is not known.
    let mut defects = vec![TAU; MAX_CORNERS * vertices.len()];
    for (index, side) in sides.iter().enumerate() {
        let defect = &mut defects[vertices[side.chart][side.end]];
        if partners[index].is_none() {
            *defect = f64::NAN;
            continue;
        }

        // The sides of a chart are consecutive.
        let following = &sides[index - side.start + side.end];
        let frame = side.frame(1.0, surface);
        *defect -= angle_between(scale(side.tangent(&frame), -1.0), following.tangent(&frame));
    }

    defects.into_iter().map(|defect| if defect.is_nan() { 0.0 } else { defect }).collect()
}

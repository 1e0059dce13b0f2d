//! How the charts of a surface meet: the angle along each side, and the angle defect at each corner.

use std::f64::consts::TAU;

use rayon::prelude::*;

use crate::disjoint_sets::DisjointSets;
use crate::spatial::BallTree;
use crate::vector::{add, add_scaled, angle_between, cross, distance, dot, scale};
use crate::{Ball, Chart, Frame, Parameter, Point, Surface};

/// The ends of two sides coincide if they are this close, over the length of the side.
const COINCIDENT: f64 = 1e-4;
/// A smaller angle between charts is a kink of a surface that is meant to be smooth.
const SHARP: f64 = 0.1;

/// What lies across one side of a chart.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Seam {
    /// The chart that has the same side.
    pub neighbour: Option<usize>,
    /// As [`Edge::angle`](crate::Edge::angle).
    pub angle: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Seams {
    /// For each chart.
    pub sides: Vec<[Seam; 4]>,
    /// For each chart, the indices of its corners among the `defects`.
    pub vertices: Vec<[usize; 4]>,
    /// 2π less the angles that meet at each vertex, or 0 if its charts do not all share their sides.
    pub defects: Vec<f64>,
}

/// One side of one chart.
struct Side {
    chart: usize,
    index: usize,
    /// The index of the corner at which it ends.
    next: usize,
    parameters: [quadrature::Point; 2],
    /// Its start, middle and end.
    points: [Point; 3],
}

impl Side {
    fn parameter(&self, fraction: f64) -> Parameter {
        let [from, to] = self.parameters;
        let [u, v] = [0, 1].map(|k| from[k] + fraction * (to[k] - from[k]));
        Parameter { chart: self.chart, u, v }
    }

    fn tangent(&self, frame: &Frame) -> Point {
        let [from, to] = self.parameters;
        add_scaled(scale(frame.along_u, to[0] - from[0]), to[1] - from[1], frame.along_v)
    }

    /// The ball that holds the middle of the chord of any side with the same ends.
    fn ball(&self) -> Ball {
        let [start, middle, end] = self.points;
        let length = distance(start, middle) + distance(middle, end);
        Ball { centre: scale(add(start, end), 0.5), radius: COINCIDENT * length }
    }

    /// The largest angle at three places. It is positive if convex as the charts' own normals see it.
    fn angle_to(&self, other: &Self, surface: &dyn Surface) -> f64 {
        let at = |fraction: f64| {
            let own = surface.frame(self.parameter(fraction));
            let [a, b] =
                [own, surface.frame(other.parameter(1.0 - fraction))].map(|f| f.area_vector());
            angle_between(a, b).copysign(dot(cross(a, b), self.tangent(&own)))
        };
        [0.15, 0.5, 0.85]
            .map(at)
            .into_iter()
            .fold(0.0, |a, b| if b.abs() > a.abs() { b } else { a })
    }
}

fn sides_of(surface: &dyn Surface, charts: &[Chart]) -> Vec<Side> {
    let bounded = charts.iter().enumerate().filter(|(_, chart)| **chart != Chart::Periodic);
    let of_chart = |(chart, kind): (usize, &Chart)| {
        let shape = kind.cell().shape();
        shape.sides().enumerate().map(move |(index, parameters)| {
            let next = (index + 1) % shape.corners().len();
            let side = Side { chart, index, next, parameters, points: [[0.0; 3]; 3] };
            Side { points: [0.0, 0.5, 1.0].map(|at| surface.point(side.parameter(at))), ..side }
        })
    };
    bounded.flat_map(of_chart).collect()
}

/// For each side, the one that runs between the same ends the other way.
fn partners(sides: &[Side]) -> Vec<Option<usize>> {
    let balls: Vec<Ball> = sides.iter().map(Side::ball).collect();
    let tree = BallTree::new(&balls);
    let partner = |own: usize| {
        let (Ball { centre, radius }, points) = (balls[own], sides[own].points);
        let apart = |other: usize, k: usize| distance(points[k], sides[other].points[2 - k]);
        let mut found = Vec::new();
        tree.search(|ball| ball.gap(centre) < 0.0, |other| found.push(other));
        found.retain(|&other| other != own && apart(other, 0).max(apart(other, 2)) < radius);
        found.into_iter().min_by(|&a, &b| apart(a, 1).total_cmp(&apart(b, 1)))
    };
    (0..sides.len()).into_par_iter().map(partner).collect()
}

impl Seams {
    /// `outward` is ±1, so that the charts' normals times it point out of the body.
    pub fn new(surface: &dyn Surface, outward: f64) -> Self {
        let charts = surface.charts();
        let sides = sides_of(surface, &charts);
        let partners = partners(&sides);
        let mut seams = vec![[Seam::default(); 4]; charts.len()];
        let mut corners = DisjointSets::new(4 * charts.len());
        for (side, partner) in sides.iter().zip(&partners) {
            let Some(other) = partner.map(|other| &sides[other]) else { continue };
            let angle = outward * side.angle_to(other, surface);
            seams[side.chart][side.index] = Seam { neighbour: Some(other.chart), angle };
            corners.join(4 * side.chart + side.index, 4 * other.chart + other.next);
        }
        for edge in surface.edges() {
            if let Some(seam) = seams.get_mut(edge.chart).and_then(|seams| seams.get_mut(edge.side))
            {
                seam.angle = edge.angle;
            }
        }
        let vertices: Vec<[usize; 4]> = (0..charts.len())
            .map(|chart| [0, 1, 2, 3].map(|k| corners.root(4 * chart + k)))
            .collect();
        let mut defects = vec![TAU; 4 * charts.len()];
        for (k, (side, partner)) in sides.iter().zip(&partners).enumerate() {
            let following = &sides[k - side.index + side.next];
            let frame = surface.frame(side.parameter(1.0));
            let angle = angle_between(scale(side.tangent(&frame), -1.0), following.tangent(&frame));
            defects[vertices[side.chart][side.next]] -= partner.map_or(f64::NAN, |_| angle);
        }
        defects.iter_mut().filter(|defect| defect.is_nan()).for_each(|defect| *defect = 0.0);
        Self { sides: seams, vertices, defects }
    }

    /// Whether charts meet at more than a few degrees anywhere.
    pub fn has_edges(&self) -> bool {
        self.sides.iter().flatten().any(|seam| seam.angle.abs() > SHARP)
    }
}

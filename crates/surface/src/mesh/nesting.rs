//! Which shells of a mesh lie wholly inside others.

use quadrature::{Cell, Shape};

use super::Error;
use super::facet::Facet;
use super::limits::Budget;
use crate::spatial::BallTree;
use crate::vector::{add_scaled, bounds, cross, distance, dot, norm, sub};
use crate::{Ball, Point};

type Triangle = [Point; 3];

/// Unit vectors that share no symmetry with a drawn shape. A ray may graze an edge, so three vote.
const RAYS: [Point; 3] = [
    [0.539_174, 0.311_893, 0.782_313],
    [-0.704_129, 0.653_071, -0.278_748],
    [0.170_533, -0.887_411, -0.428_275],
];
/// Triangles touch if they come within this fraction of their sides' lengths.
const TOUCH: f64 = 1e-6;

/// For each shell, how many others enclose it: 0 for an outer wall, 1 for the wall of a cavity, 2
/// for a body in a cavity. Shells that touch or cross do not enclose each other.
pub fn depths(facets: &[Facet], shells: usize, mut budget: Budget) -> Result<Vec<usize>, Error> {
    let mut depths = vec![0; shells];
    if shells < 2 {
        return Ok(depths);
    }
    budget.charge(shells, 400)?;
    let mut members = vec![Vec::new(); shells];
    facets.iter().for_each(|facet| members[facet.shell as usize].push(facet));
    let triangles = |shell: usize| members[shell].iter().flat_map(|facet| flatten(facet));
    let boxes: Vec<_> = (0..shells).map(|shell| bounds(triangles(shell).flatten())).collect();
    let balls: Vec<_> =
        boxes.iter().map(|ends| Ball::around_points(ends.iter().copied())).collect();
    let tree = BallTree::new(&balls);

    for (outer, [low, high]) in boxes.iter().enumerate() {
        let mut candidates = Vec::new();
        let is_near = |ball: &Ball| ball.gap(balls[outer].centre) <= balls[outer].radius;
        tree.search(is_near, |inner| {
            let fits = (0..3).all(|k| low[k] < boxes[inner][0][k] && boxes[inner][1][k] < high[k]);
            candidates.extend(fits.then_some(inner));
        });
        if candidates.is_empty() {
            continue;
        }
        budget.borrow(triangles(outer).count(), 400)?;
        let wall = Wall::new(triangles(outer).collect(), distance(*low, *high));
        for inner in candidates {
            let is_inside = triangles(inner).next().is_some_and(|first| wall.encloses(first[0]));
            if is_inside && !triangles(inner).any(|triangle| wall.touches(triangle)) {
                depths[inner] += 1;
            }
        }
    }
    Ok(depths)
}

/// Flat triangles that follow a facet.
fn flatten(facet: &Facet) -> impl Iterator<Item = Triangle> {
    let steps = if facet.is_flat() { 1 } else { (2 * facet.degree()).clamp(4, 8) };
    let lower = Cell::whole(Shape::Triangle);
    let upper = Cell::triangle([[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0]]);
    let halves = [lower, upper].into_iter().take(if facet.shape == Shape::Square { 2 } else { 1 });
    halves.flat_map(move |half| {
        lower.similar_triangles(steps).map(move |cell| {
            let corners = Shape::Triangle.corners();
            [0, 1, 2].map(|k| facet.point(half.map(cell.map(corners[k]).at).at))
        })
    })
}

/// One shell, ready to be searched.
struct Wall {
    triangles: Vec<Triangle>,
    tree: BallTree,
    size: f64,
}

impl Wall {
    fn new(triangles: Vec<Triangle>, size: f64) -> Self {
        let tree = BallTree::new(&triangles.iter().map(ball).collect::<Vec<_>>());
        Self { triangles, tree, size }
    }

    /// Whether rays from `point` cross the wall an odd number of times.
    fn encloses(&self, point: Point) -> bool {
        let is_odd = |&&ray: &&Point| {
            let (segment, mut is_odd) = ([point, add_scaled(point, 2.0 * self.size, ray)], false);
            self.tree.search(
                |ball| norm(cross(sub(ball.centre, point), ray)) <= ball.radius,
                |k| is_odd ^= pierces(segment, self.triangles[k], 0.0),
            );
            is_odd
        };
        RAYS.iter().filter(is_odd).count() >= 2
    }

    fn touches(&self, triangle: Triangle) -> bool {
        let cuts =
            |a: Triangle, b: Triangle| (0..3).any(|k| pierces([a[k], a[(k + 1) % 3]], b, TOUCH));
        let (own, mut touches) = (ball(&triangle), false);
        self.tree.search(
            |ball| ball.gap(own.centre) <= own.radius,
            |k| touches |= cuts(triangle, self.triangles[k]) || cuts(self.triangles[k], triangle),
        );
        touches
    }
}

fn ball(triangle: &Triangle) -> Ball {
    let ball = Ball::around_points(triangle.iter().copied());
    Ball { radius: 1.001 * ball.radius, ..ball }
}

/// Whether a segment meets a triangle that is not parallel to it, if both are longer by `margin`
/// times their sides (Möller and Trumbore's test).
fn pierces([from, to]: [Point; 2], [a, b, c]: Triangle, margin: f64) -> bool {
    let (direction, ab, ac, arm) = (sub(to, from), sub(b, a), sub(c, a), sub(from, a));
    let (p, q) = (cross(direction, ac), cross(arm, ab));
    let determinant = dot(ab, p);
    let [u, v, t] = [dot(arm, p), dot(direction, q), dot(ac, q)].map(|x| x / determinant);
    determinant.abs() > 1e-12 * norm(direction) * norm(ab) * norm(ac)
        && [u, v, 1.0 - u - v, t, 1.0 - t].iter().all(|&x| x >= -margin)
}

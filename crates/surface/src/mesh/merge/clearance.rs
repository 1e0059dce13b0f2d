//! The surroundings that a mesh makes for its own triangles: gaps, thin walls, wedges and small
//! parts.

use std::cell::Cell;
use std::collections::HashMap;

use rayon::prelude::*;

use super::merging::Surroundings;
use super::triangles::Triangle;
use crate::mesh::Mesh;
use crate::mesh::parts::PartSet;
use crate::mesh::triangle::{doubled_area_vector, sides};
use crate::spatial::BallTree;
use crate::vector::{add, add_scaled, angle_between, cross, distance, dot, norm, scale, sub};
use crate::{Ball, Body, Point, Role};

/// The least turn of the normal across a crease that can be the tip of a wedge, in radians: 60°.
///
/// A free choice: walls face each other from a right angle on, and curved ones a little sooner.
const WEDGE_TURN: f64 = 1.05;

/// How far away the tip of a wedge is sought, over the distance at which its tangent planes meet.
///
/// Derived, with a margin: where two curved walls touch, they do so at twice that distance.
const TIP_REACH: f64 = 2.5;

/// The least sine of the angle of a wedge. Between walls that are more nearly parallel lies a gap.
///
/// A free choice, of about 3°.
const NARROWEST_WEDGE: f64 = 0.05;

/// A wall that is nearer than this fraction of the reach only touches a triangle.
///
/// A free choice, far above rounding and far below any gap that could be solved.
const ON_WALL: f64 = 1e-9;

/// What the mesh itself asks of a facet that covers one of its triangles.
#[derive(Debug, Clone, Copy)]
pub struct Confines {
    pub surroundings: Surroundings,
    /// The sine of the angle of a wedge that the triangle bounds. It is infinite if there is none.
    pub opening: f64,
}

impl Confines {
    pub fn tightest(self, other: Self) -> Self {
        let surroundings = self.surroundings.tightest(other.surroundings);
        Self { surroundings, opening: self.opening.min(other.opening) }
    }
}

/// For each triangle, what a displacement of it must be small against.
///
/// The scale is the width of the fluid before it, or the size of its part if that is less. The
/// clearance is the distance to the nearest wall on either side. Walls are looked for along the
/// normal through the triangle's centre, up to `reach`.
///
/// Two walls that meet in a crease move together there, so the width of their wedge sets no bound.
/// Only their slopes must keep them apart.
pub fn own_confines(
    body: &Body,
    mesh: &Mesh,
    positions: &[Point],
    triangles: &[Triangle],
    reach: f64,
) -> Vec<Confines> {
    let walls = Walls::new(body, positions, triangles, reach);
    let area_of_parts = area_of_parts(mesh, positions, triangles);
    let is_enclosure = body.is_enclosure();

    let confines = |triangle: &Triangle| {
        let [ahead, behind] = walls.facing(triangle);
        let width_of_fluid = match body.role(triangle.chart) {
            Role::Sheet | Role::Envelope => ahead.width.min(behind.width),
            _ if is_enclosure => behind.width,
            _ => ahead.width,
        };
        let size_of_part = area_of_parts[&mesh.facets[triangle.chart].parts].sqrt();

        Confines {
            surroundings: Surroundings::new(
                width_of_fluid.min(size_of_part),
                ahead.width.min(behind.width),
            ),
            opening: ahead.opening.min(behind.opening),
        }
    };
    triangles.par_iter().map(confines).collect()
}

/// The area of all triangles that lie in each set of parts.
fn area_of_parts(
    mesh: &Mesh,
    positions: &[Point],
    triangles: &[Triangle],
) -> HashMap<PartSet, f64> {
    let mut areas = HashMap::new();
    for triangle in triangles {
        let area = 0.5 * norm(doubled_area_vector(triangle.corners(positions)));
        *areas.entry(mesh.facets[triangle.chart].parts).or_insert(0.0) += area;
    }
    areas
}

/// The space on one side of a triangle: a gap or a wedge, or neither if both are infinite.
#[derive(Clone, Copy)]
struct Space {
    /// The distance to the nearest wall that is turned against it.
    width: f64,
    /// The sine of the angle to that wall, if the two make a wedge.
    opening: f64,
}

/// All the triangles, ready to be searched.
struct Walls<'a> {
    body: &'a Body,
    positions: &'a [Point],
    triangles: &'a [Triangle],
    tree: BallTree,
    /// The creases that may be the tips of wedges.
    tips: BallTree,
    reach: f64,
}

impl<'a> Walls<'a> {
    fn new(body: &'a Body, positions: &'a [Point], triangles: &'a [Triangle], reach: f64) -> Self {
        let ball =
            |triangle: &Triangle| Ball::around_points(triangle.corners(positions).into_iter());
        let balls: Vec<Ball> = triangles.iter().map(ball).collect();

        let mut tips = Vec::new();
        for triangle in triangles {
            for (ends, neighbour) in
                sides(triangle.corners(positions)).into_iter().zip(triangle.neighbours)
            {
                let turn =
                    neighbour.map(|own| angle_between(triangle.normal, triangles[own].normal));
                // A side without a neighbour may be a junction, unless it is a wall's.
                let may_branch = !body.role(triangle.chart).has_inside();
                if turn.map_or(may_branch, |turn| turn > WEDGE_TURN) {
                    tips.push(Ball::around_points(ends.into_iter()));
                }
            }
        }
        Self {
            body,
            positions,
            triangles,
            tree: BallTree::new(&balls),
            tips: BallTree::new(&tips),
            reach,
        }
    }

    /// The space along a triangle's normal, and that against it.
    fn facing(&self, triangle: &Triangle) -> [Space; 2] {
        let normal = triangle.normal;
        let sum_of_corners = triangle.corners(self.positions).into_iter().fold([0.0; 3], add);
        let centre = scale(sum_of_corners, 1.0 / 3.0);
        let is_on_line = |ball: &Ball| {
            let height = dot(sub(ball.centre, centre), normal).clamp(-self.reach, self.reach);
            distance(add_scaled(centre, height, normal), ball.centre) <= ball.radius
        };

        let mut nearest = [(f64::INFINITY, normal); 2];
        self.tree.search(is_on_line, |other| {
            let wall = &self.triangles[other];
            let has_sheet =
                [triangle, wall].iter().any(|own| self.body.role(own.chart) == Role::Sheet);
            let from_behind = || Some(-self.height_of(wall, centre, scale(normal, -1.0))?);
            let met = self.height_of(wall, centre, normal);
            let Some(height) = met.or_else(|| from_behind().filter(|_| has_sheet)) else { return };

            let side = if height < 0.0 { 1 } else { 0 };
            if ON_WALL * self.reach < height.abs() && height.abs() < nearest[side].0 {
                nearest[side] = (height.abs(), wall.normal);
            }
        });

        nearest.map(|(width, of_wall)| self.space(centre, width, norm(cross(normal, of_wall))))
    }

    /// The space at a `point` that has a wall at this `width`, and at an angle with this `sine`.
    fn space(&self, point: Point, width: f64, sine: f64) -> Space {
        let to_tip = TIP_REACH * width / sine;
        let has_tip = Cell::new(false);
        if width.is_finite() && sine >= NARROWEST_WEDGE {
            self.tips
                .search(|ball| !has_tip.get() && ball.gap(point) <= to_tip, |_| has_tip.set(true));
        }

        if has_tip.get() {
            Space { width: f64::INFINITY, opening: sine }
        } else {
            Space { width, opening: f64::INFINITY }
        }
    }

    /// How far along the line from `start` in `direction` it meets a `wall`, if it meets the wall
    /// at all and the wall's normal points against it.
    fn height_of(&self, wall: &Triangle, start: Point, direction: Point) -> Option<f64> {
        let arms = wall.corners(self.positions).map(|corner| sub(corner, start));
        let cosine = dot(wall.normal, direction);

        // Seen along the line, such a wall runs clockwise around it.
        let is_clockwise = |&[from, to]: &[Point; 2]| dot(direction, cross(from, to)) <= 0.0;
        let is_met = cosine < 0.0 && sides(arms).iter().all(is_clockwise);
        is_met.then(|| dot(wall.normal, arms[0]) / cosine)
    }
}

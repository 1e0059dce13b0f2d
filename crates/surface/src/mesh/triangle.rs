//! The geometry of flat triangles and of their sides.

use crate::Point;
use crate::vector::{cross, distance, dot, norm, scale, sub};

/// A segment is parallel to a triangle if the volume that it spans with two sides is below this
/// fraction of the product of their lengths. A free choice: a smaller one would trust a crossing
/// that is mostly rounding error, and a larger one would miss shallow crossings.
const PARALLEL: f64 = 1e-12;

/// The start and the end of each side. Side k runs from corner k to the next.
pub fn sides<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The key that a side has whichever way it runs: its two vertices, the lesser first.
pub fn edge_key<T: Copy + Ord>(a: T, b: T) -> [T; 2] {
    [a.min(b), a.max(b)]
}

/// Twice a triangle's area, times its unit normal.
pub fn doubled_area_vector([a, b, c]: [Point; 3]) -> Point {
    cross(sub(b, a), sub(c, a))
}

/// The point of a segment that is nearest to a given point.
pub struct Foot {
    /// How far along the segment it is, from 0 to 1.
    pub fraction: f64,
    /// How far it is from the given point.
    pub distance: f64,
}

impl Foot {
    /// The foot of `point` on a segment.
    pub fn on([from, to]: [Point; 2], point: Point) -> Self {
        let side = sub(to, from);
        let arm = sub(point, from);
        let fraction = (dot(arm, side) / dot(side, side)).clamp(0.0, 1.0);
        Self { fraction, distance: distance(arm, scale(side, fraction)) }
    }
}

/// The distance from `point` to the nearest point of a triangle.
pub fn distance_to_triangle(corners: [Point; 3], point: Point) -> f64 {
    if let Some(height) = height_over(corners, point) {
        return height.abs();
    }

    let to_sides = sides(corners).map(|side| Foot::on(side, point).distance);
    to_sides.into_iter().fold(f64::INFINITY, f64::min)
}

/// The height of `point` along a triangle's normal, if it lies over the triangle or under it.
pub fn height_over(corners: [Point; 3], point: Point) -> Option<f64> {
    // With the point as the origin, the corners are its arms.
    let arms = corners.map(|corner| sub(corner, point));
    let normal = doubled_area_vector(corners);

    let is_over_face = sides(arms).iter().all(|&[from, to]| dot(normal, cross(from, to)) >= 0.0);
    is_over_face.then(|| -dot(normal, arms[0]) / norm(normal))
}

/// Whether a segment meets a triangle that is not parallel to it, once both have grown by `margin`
/// times their size.
///
/// This is Möller and Trumbore's test, which solves by Cramer's rule
///
/// ```text
/// from + t (to − from) = a + u (b − a) + v (c − a)
/// ```
pub fn pierces([from, to]: [Point; 2], [a, b, c]: [Point; 3], margin: f64) -> bool {
    let direction = sub(to, from);
    let ab = sub(b, a);
    let ac = sub(c, a);
    let arm = sub(from, a);

    let direction_by_ac = cross(direction, ac);
    let determinant = dot(ab, direction_by_ac);
    let is_transverse = determinant.abs() > PARALLEL * norm(direction) * norm(ab) * norm(ac);

    let arm_by_ab = cross(arm, ab);
    let u = dot(arm, direction_by_ac) / determinant;
    let v = dot(direction, arm_by_ab) / determinant;
    let t = dot(ac, arm_by_ab) / determinant;
    is_transverse && [u, v, 1.0 - u - v, t, 1.0 - t].iter().all(|&weight| weight >= -margin)
}

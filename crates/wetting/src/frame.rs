//! The box around all shapes. The planes are among its sides, so they close what is open along them.

use surface::vector::{add_scaled, cross, dot, norm, sub, unit};
use surface::{Plane, Point};

use crate::soup::{Face, Origin, Role, Soup, diameter};

/// How far the frame is from the shapes, over their size. A free choice, far above any gap.
const MARGIN: f64 = 0.125;

/// Adds the frame to a soup. The `planes` must be at right angles.
pub fn add_frame(soup: &mut Soup, planes: &[Plane]) {
    let axes = axes(planes);
    let points: Vec<Point> = soup.faces.iter().flat_map(|face| soup.points(face)).collect();
    let margin = MARGIN * diameter(points.iter().copied());

    let mut ranges = [[0.0; 2]; 3];
    let mut roles = [[Role::Far; 2]; 3];
    for (k, &axis) in axes.iter().enumerate() {
        let heights = || points.iter().map(|&point| dot(axis, sub(point, points[0])));
        let mut low = heights().fold(f64::INFINITY, f64::min) - margin;

        // A plane that is farther than the margin touches nothing.
        let level = planes.get(k).map(|plane| -plane.height(points[0]));
        if let Some(level) = level.filter(|&level| level > low) {
            low = level;
            roles[k][0] = Role::Plane(k);
        }
        ranges[k] = [low, heights().fold(low, f64::max) + margin];
    }

    // Bit k of a corner's number says at which end of axis k it lies.
    let first = soup.vertices.len();
    for corner in 0..8 {
        let along = |point, k: usize| add_scaled(point, ranges[k][corner >> k & 1], axes[k]);
        soup.add_vertex((0..3).fold(points[0], along));
    }

    for k in 0..3 {
        let [u, v] = [1, 2].map(|next| 1 << ((k + next) % 3));
        for (end, role) in roles[k].into_iter().enumerate() {
            let [a, b, c, d] = [0, u, u + v, v].map(|corner| first + corner + (end << k));
            for corners in [[a, b, c], [a, c, d]] {
                let origin = Origin::default();
                let mut face = Face { corners, role, origin, grain: 0.0, stray: 0.0, slack: 0.0 };

                let faces_inward = (dot(soup.normal(&face), axes[k]) > 0.0) == (end == 0);
                if !faces_inward {
                    face.corners.reverse();
                }
                soup.faces.push(face);
            }
        }
    }
}

/// Three unit vectors at right angles, of which the first are the normals of the `planes`.
fn axes(planes: &[Plane]) -> [Point; 3] {
    let first = planes.first().map_or([1.0, 0.0, 0.0], Plane::normal);
    let second = planes.get(1).map_or_else(|| across(first), Plane::normal);
    [first, second, planes.get(2).map_or(cross(first, second), Plane::normal)]
}

/// Some unit vector at right angles to this one.
pub fn across(axis: Point) -> Point {
    let candidates = [[0.0, 0.0, 1.0], [0.0, 1.0, 0.0]].map(|other| cross(other, axis));
    let longer = if norm(candidates[0]) >= norm(candidates[1]) { 0 } else { 1 };
    unit(candidates[longer]).unwrap_or_default()
}

//! The box around all shapes. The planes are among its sides, so they close what is open along
//! them.

use surface::vector::{add_scaled, cross, dot, norm, sub, unit};
use surface::{Plane, Point};

use crate::soup::{Face, Origin, Role, Soup, diameter};

/// How far the frame is from the shapes, over their size. A free choice, far above any gap.
const MARGIN: f64 = 0.125;

/// The box around a soup, along three axes from one of its points.
struct Frame {
    origin: Point,
    axes: [Point; 3],
    /// The least and the greatest coordinate along each axis.
    ranges: [[f64; 2]; 3],
    /// The role of the side at each of those.
    roles: [[Role; 2]; 3],
}

/// Adds the frame to a soup. The `planes` must be at right angles.
pub fn add_frame(soup: &mut Soup, planes: &[Plane]) {
    let frame = Frame::around(soup, planes);
    let corners = frame.corners().map(|corner| soup.add_vertex(corner));
    frame.add_sides(soup, corners, None);
}

/// Adds the frame to a soup, and a second box behind the plane with the index `baffle`.
pub fn add_baffled_frame(soup: &mut Soup, planes: &[Plane], baffle: usize) {
    let front = Frame::around(soup, planes);
    let mut back = Frame::around(soup, planes);
    let [level, _] = front.ranges[baffle];
    back.ranges[baffle] = [level - (1.0 + MARGIN) * diameter(soup.bounds()), level];
    for role in back.roles.as_flattened_mut() {
        if *role == Role::Far || *role == Role::Plane(baffle) {
            *role = Role::Behind;
        }
    }

    // The two boxes share the side in the plane, and its corners.
    let bit = 1 << baffle;
    let in_front = front.corners().map(|corner| soup.add_vertex(corner));
    let behind = std::array::from_fn(|corner| match corner & bit {
        0 => soup.add_vertex(back.corners()[corner]),
        _ => in_front[corner - bit],
    });

    front.add_sides(soup, in_front, None);
    back.add_sides(soup, behind, Some(baffle));
}

impl Frame {
    fn around(soup: &Soup, planes: &[Plane]) -> Self {
        let axes = axes(planes);
        let points: Vec<Point> = soup.faces.iter().flat_map(|face| soup.points(face)).collect();
        let margin = MARGIN * diameter(points.iter().copied());
        let origin = points[0];

        let mut ranges = [[0.0; 2]; 3];
        let mut roles = [[Role::Far; 2]; 3];
        for (k, &axis) in axes.iter().enumerate() {
            let heights = || points.iter().map(|&point| dot(axis, sub(point, origin)));
            let mut low = heights().fold(f64::INFINITY, f64::min) - margin;

            // A plane that is farther than the margin touches nothing.
            let level = planes.get(k).map(|plane| -plane.height(origin));
            if let Some(level) = level.filter(|&level| level > low) {
                low = level;
                roles[k][0] = Role::Plane(k);
            }
            ranges[k] = [low, heights().fold(low, f64::max) + margin];
        }

        Self { origin, axes, ranges, roles }
    }

    /// Bit k of a corner's number says at which end of axis k it lies.
    fn corners(&self) -> [Point; 8] {
        std::array::from_fn(|corner| {
            let along =
                |point, k: usize| add_scaled(point, self.ranges[k][corner >> k & 1], self.axes[k]);
            (0..3).fold(self.origin, along)
        })
    }

    /// Adds the sides on these `vertices`, but for the upper one along an `open` axis.
    fn add_sides(&self, soup: &mut Soup, vertices: [usize; 8], open: Option<usize>) {
        for k in 0..3 {
            let [u, v] = [1, 2].map(|next| 1 << ((k + next) % 3));
            let ends = if open == Some(k) { 1 } else { 2 };

            for (end, role) in self.roles[k].into_iter().enumerate().take(ends) {
                let [a, b, c, d] = [0, u, u + v, v].map(|corner| vertices[corner + (end << k)]);
                for corners in [[a, b, c], [a, c, d]] {
                    let origin = Origin::default();
                    let mut face =
                        Face { corners, role, origin, grain: 0.0, stray: 0.0, slack: 0.0 };

                    let faces_inward = (dot(soup.normal(&face), self.axes[k]) > 0.0) == (end == 0);
                    if !faces_inward {
                        face.corners.reverse();
                    }
                    soup.faces.push(face);
                }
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

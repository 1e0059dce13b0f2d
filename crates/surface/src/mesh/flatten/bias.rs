//! Moving the vertices of flat triangles so that these lie on a curved surface in the mean.
//!
//! Triangles whose corners are on a convex surface all lie inside it. That offset would change the
//! field at first order, where a roughness without a mean changes it only at second order.

use crate::mesh::triangle::{doubled_area_vector, sides};
use crate::vector::{add, add_scaled, cross, dot, norm, scale, sub, unit};
use crate::{Body, Parameter, Point};

/// The penalty on a vertex's move, over the weight of its triangles.
///
/// A free choice: it keeps a vertex from sliding along a smooth surface, and leaves this fraction
/// of the offset.
const STIFFNESS: f64 = 0.005;

/// The normal equations for the move x of one vertex, which minimises Σ A (n·x − gap)² over its
/// triangles.
#[derive(Clone, Copy, Default)]
struct Pull {
    matrix: [Point; 3],
    right_side: Point,
    weight: f64,
}

impl Pull {
    fn add(&mut self, normal: Point, gap: f64, weight: f64) {
        for (row, component) in self.matrix.iter_mut().zip(normal) {
            *row = add_scaled(*row, weight * component, normal);
        }
        self.right_side = add_scaled(self.right_side, weight * gap, normal);
        self.weight += weight;
    }

    /// The move, by Cramer's rule.
    fn solve(mut self) -> Point {
        if self.weight == 0.0 {
            return [0.0; 3];
        }
        for axis in 0..3 {
            self.matrix[axis][axis] += STIFFNESS * self.weight;
        }

        let [a, b, c] = self.matrix.map(|row| scale(row, 1.0 / self.weight));
        let determinant = self.weight * dot(a, cross(b, c));
        [cross(b, c), cross(c, a), cross(a, b)]
            .map(|minor| dot(minor, self.right_side) / determinant)
    }
}

/// Moves the `vertices` of some `triangles`, each of which comes with its corners in its chart.
pub fn remove(
    body: &Body,
    vertices: &mut [Point],
    triangles: impl Iterator<Item = ([usize; 3], [Parameter; 3])>,
) {
    let mut pulls = vec![Pull::default(); vertices.len()];
    for (corners, cell) in triangles {
        let points = corners.map(|corner| vertices[corner]);
        let area_vector = doubled_area_vector(points);
        let Some(normal) = unit(area_vector) else { continue };

        // The mean of a quadratic over a triangle is its mean at the middles of the sides.
        let gap_at_middle = |[from, to]: [Parameter; 2]| {
            let middle = Parameter { u: 0.5 * (from.u + to.u), v: 0.5 * (from.v + to.v), ..from };
            dot(normal, sub(body.point(middle), points[0]))
        };
        let gap = sides(cell).into_iter().map(gap_at_middle).sum::<f64>() / 3.0;

        for corner in corners {
            pulls[corner].add(normal, gap, norm(area_vector));
        }
    }

    for (vertex, pull) in vertices.iter_mut().zip(pulls) {
        *vertex = add(*vertex, pull.solve());
    }
}

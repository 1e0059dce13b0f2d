//! Bilinear maps of a reference shape, and their subdivision.

use crate::sample::{Point, Sample};
use crate::shape::Shape;

/// The image of a reference shape under a bilinear map: a quadrilateral or a triangle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cell {
    shape: Shape,
    origin: Point,
    along: [Point; 2],
    twist: Point,
}

/// A point of a [`Cell`], with the map's derivatives there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CellPoint {
    /// The image of the point.
    pub at: Point,
    /// The derivatives along u and along v.
    pub along: [Point; 2],
}

impl CellPoint {
    /// The ratio of areas in the image to areas in the reference shape.
    pub fn jacobian(&self) -> f64 {
        self.along[0][0] * self.along[1][1] - self.along[0][1] * self.along[1][0]
    }
}

impl Cell {
    /// The whole of a reference shape.
    pub fn whole(shape: Shape) -> Self {
        Self { shape, origin: [0.0; 2], along: [[1.0, 0.0], [0.0, 1.0]], twist: [0.0; 2] }
    }

    /// The quadrilateral with these corners, anticlockwise.
    pub fn quadrilateral(corners: [Point; 4]) -> Self {
        let mix = |signs: [f64; 4]| {
            [0, 1].map(|axis| 0.25 * (0..4).map(|k| signs[k] * corners[k][axis]).sum::<f64>())
        };
        Self {
            shape: Shape::Square,
            origin: mix([1.0; 4]),
            along: [mix([-1.0, 1.0, 1.0, -1.0]), mix([-1.0, -1.0, 1.0, 1.0])],
            twist: mix([1.0, -1.0, 1.0, -1.0]),
        }
    }

    /// The rectangle between two opposite corners.
    pub fn rectangle(low: Point, high: Point) -> Self {
        Self::quadrilateral([low, [high[0], low[1]], high, [low[0], high[1]]])
    }

    /// The triangle with these corners, anticlockwise.
    pub fn triangle([a, b, c]: [Point; 3]) -> Self {
        Self {
            shape: Shape::Triangle,
            origin: [0, 1].map(|axis| 0.5 * (b[axis] + c[axis])),
            along: [b, c].map(|end| [0, 1].map(|axis| 0.5 * (end[axis] - a[axis]))),
            twist: [0.0; 2],
        }
    }

    /// The reference shape that is mapped.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The image of a reference point, which may lie outside the reference shape.
    #[inline]
    pub fn map(&self, [u, v]: Point) -> CellPoint {
        let along_u = [0, 1].map(|axis| self.along[0][axis] + v * self.twist[axis]);
        let along_v = [0, 1].map(|axis| self.along[1][axis] + u * self.twist[axis]);
        let at = [0, 1].map(|axis| self.origin[axis] + u * along_u[axis] + v * self.along[1][axis]);
        CellPoint { at, along: [along_u, along_v] }
    }

    /// The image of a quadrature node.
    #[inline]
    pub fn sample(&self, sample: Sample) -> Sample {
        let mapped = self.map(sample.at);
        Sample { at: mapped.at, weight: sample.weight * mapped.jacobian() }
    }

    /// The image of `part`, a cell in reference coordinates. It is exact for any part of a
    /// triangle, and for parts of a quadrilateral that follow its lines of u and v.
    pub fn part(&self, part: &Self) -> Self {
        let corner = |k: usize| self.map(part.map(part.shape.corners()[k]).at).at;
        match part.shape {
            Shape::Square => Self::quadrilateral([0, 1, 2, 3].map(corner)),
            Shape::Triangle => Self::triangle([0, 1, 2].map(corner)),
        }
    }

    /// A triangle cut into `count`² similar ones.
    pub fn similar_triangles(&self, count: usize) -> impl Iterator<Item = Self> + use<> {
        let cell = *self;
        let corner = move |(i, j): (usize, usize)| {
            cell.map([i, j].map(|k| 2.0 * k as f64 / count as f64 - 1.0)).at
        };
        (0..count).flat_map(move |j| (0..count - j).map(move |i| (i, j))).flat_map(move |(i, j)| {
            let upright = [(i, j), (i + 1, j), (i, j + 1)];
            let inverted = (i + j + 1 < count).then_some([(i + 1, j + 1), (i, j + 1), (i + 1, j)]);
            std::iter::once(upright).chain(inverted).map(move |at| Self::triangle(at.map(corner)))
        })
    }

    /// A quadrilateral cut into equal steps of u and v, with u running fastest.
    pub fn grid(&self, counts: [usize; 2]) -> impl Iterator<Item = Self> + use<> {
        let cell = *self;
        let corner = move |i: usize, j: usize| {
            let [u, v] = [(i, counts[0]), (j, counts[1])].map(|(k, n)| k as f64 / n as f64);
            cell.map([2.0 * u - 1.0, 2.0 * v - 1.0]).at
        };
        (0..counts[1]).flat_map(move |j| {
            (0..counts[0]).map(move |i| {
                let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
                Self::quadrilateral(corners.map(|(i, j)| corner(i, j)))
            })
        })
    }
}

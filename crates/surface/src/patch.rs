use quadrature::{Cell, Sample, Shape};

use crate::vector::{add_scaled, distance, norm, scale};
use crate::{Ball, Body, Frame, Node, Parameter, Point};

/// A curved quadrilateral or triangle: a reference shape mapped onto a part of a body.
#[derive(Debug, Clone)]
pub struct Patch {
    body: Body,
    chart: usize,
    cell: Cell,
}

impl Patch {
    pub(crate) fn new(body: &Body, chart: usize, cell: Cell) -> Self {
        Self { body: body.clone(), chart, cell }
    }

    /// The reference shape.
    pub fn shape(&self) -> Shape {
        self.cell.shape()
    }

    /// The image of a reference point.
    #[inline]
    pub fn point(&self, at: quadrature::Point) -> Point {
        let [u, v] = self.cell.map(at).at;
        self.body.point(Parameter { chart: self.chart, u, v })
    }

    /// The image of a reference point, with derivatives along the reference coordinates.
    #[inline]
    pub fn frame(&self, at: quadrature::Point) -> Frame {
        let mapped = self.cell.map(at);
        let [u, v] = mapped.at;
        let frame = self.body.frame(Parameter { chart: self.chart, u, v });
        let [along_u, along_v] =
            mapped.along.map(|[du, dv]| add_scaled(scale(frame.along_u, du), dv, frame.along_v));
        Frame { position: frame.position, along_u, along_v }
    }

    /// The image of a quadrature node.
    #[inline]
    pub fn node(&self, sample: Sample) -> Node {
        let frame = self.frame(sample.at);
        let normal = frame.area_vector();
        let jacobian = norm(normal);
        Node {
            position: frame.position,
            normal: scale(normal, self.body.outward() / jacobian),
            weight: sample.weight * jacobian,
        }
    }

    /// The ball about the patch's centre that reaches the farthest of some points on its rim.
    pub fn ball(&self) -> Ball {
        let centre = self.point(self.shape().centre());
        let rim = self.shape().sides().flat_map(|[from, to]| {
            [0.0, 0.25, 0.5, 0.75].map(|s| [0, 1].map(|k| from[k] + s * (to[k] - from[k])))
        });
        Ball { centre, radius: rim.map(|at| distance(self.point(at), centre)).fold(0.0, f64::max) }
    }
}

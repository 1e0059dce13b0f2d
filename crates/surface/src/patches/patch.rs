//! One curved patch: the map from a reference square or triangle onto a part of a body.

use std::sync::LazyLock;

use quadrature::{Cell, CellPoint, GaussRule, Order, Sample, Shape};

use crate::vector::{add_scaled, distance, norm, scale};
use crate::{Ball, Body, Frame, Parameter, Point};

/// A quadrature node on a surface.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Node {
    /// Where it is.
    pub position: Point,
    /// The unit normal, out of the body.
    pub normal: Point,
    /// Its quadrature weight, which is an area.
    pub weight: f64,
}

/// Where a patch lies on its body, and how its nodes are laid out.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PatchPlace {
    /// The index of the surface's chart.
    pub chart: usize,
    /// Where it lies in that chart.
    pub cell: Cell,
    /// Whether a quadrilateral is graded towards its side u = −1, and towards v = −1. The distance from
    /// that side then goes as the square of the reference coordinate's.
    pub is_graded: [bool; 2],
    /// How far its order is below that of the grid.
    pub order_drop: u8,
}

impl PatchPlace {
    /// A patch of the grid's order that is not graded.
    pub fn new(chart: usize, cell: Cell) -> Self {
        Self { chart, cell, is_graded: [false; 2], order_drop: 0 }
    }
}

/// A curved quadrilateral or triangle: a reference shape mapped onto a part of a body.
#[derive(Debug, Clone)]
pub struct Patch {
    body: Body,
    place: PatchPlace,
}

/// The graded coordinate on [−1, 1], and its derivative.
#[inline(always)]
fn graded(x: f64, is_graded: bool) -> [f64; 2] {
    if is_graded { [0.5 * (x + 1.0) * (x + 1.0) - 1.0, x + 1.0] } else { [x, 1.0] }
}

impl Patch {
    pub(crate) fn new(body: &Body, chart: usize, cell: Cell) -> Self {
        Self { body: body.clone(), place: PatchPlace::new(chart, cell) }
    }

    pub(crate) fn at(body: &Body, place: PatchPlace) -> Option<Self> {
        let can_be_graded = place.cell.shape() == Shape::Square;
        (place.chart < body.charts().len() && (can_be_graded || place.is_graded == [false; 2]))
            .then(|| Self { body: body.clone(), place })
    }

    /// One patch for each chart of `body`.
    pub(crate) fn whole_charts(body: &Body) -> impl Iterator<Item = Self> {
        body.charts().iter().enumerate().map(|(index, chart)| Self::new(body, index, chart.cell()))
    }

    /// The patch over a [part](Cell::part) of the reference shape, if it is not graded.
    pub(crate) fn part(&self, part: &Cell) -> Self {
        Self::new(&self.body, self.place.chart, self.place.cell.part(part))
    }

    pub(crate) fn graded(&self, is_graded: [bool; 2]) -> Self {
        Self { body: self.body.clone(), place: PatchPlace { is_graded, ..self.place } }
    }

    pub(crate) fn ungraded(&self) -> Self {
        self.graded([false; 2])
    }

    pub(crate) fn lowered(self, drop: usize) -> Self {
        Self { place: PatchPlace { order_drop: drop as u8, ..self.place }, ..self }
    }

    /// The body that it covers.
    pub fn body(&self) -> &Body {
        &self.body
    }

    /// All that [`Tiling::from_places`](crate::Tiling::from_places) needs to make it again.
    pub fn place(&self) -> &PatchPlace {
        &self.place
    }

    /// Whether its nodes crowd towards a side.
    pub fn is_graded(&self) -> bool {
        self.place.is_graded != [false; 2]
    }

    /// Its own order, in a grid of this order.
    #[inline]
    pub fn order(&self, of_grid: Order) -> Order {
        Order::new(of_grid.get().saturating_sub(self.place.order_drop.into()))
            .unwrap_or(Order::LOWEST)
    }

    /// The index of the surface's chart that the patch lies in.
    pub fn chart(&self) -> usize {
        self.place.chart
    }

    /// Where the patch lies in its chart.
    pub fn cell(&self) -> &Cell {
        &self.place.cell
    }

    /// The reference shape.
    pub fn shape(&self) -> Shape {
        self.place.cell.shape()
    }

    /// The image of a reference point.
    #[inline]
    pub fn point(&self, at: quadrature::Point) -> Point {
        let [u, v] =
            self.place.cell.map([0, 1].map(|k| graded(at[k], self.place.is_graded[k])[0])).at;
        self.body.point(Parameter { chart: self.place.chart, u, v })
    }

    /// The image of a reference point, with derivatives along the reference coordinates.
    #[inline]
    pub fn frame(&self, at: quadrature::Point) -> Frame {
        // Nested maps of arrays are not inlined, and this is the innermost call of a set-up.
        let [is_u_graded, is_v_graded] = self.place.is_graded;
        let ([s, s_slope], [t, t_slope]) = (graded(at[0], is_u_graded), graded(at[1], is_v_graded));
        let CellPoint { at: [u, v], along } = self.place.cell.map([s, t]);
        let frame = self.body.frame(Parameter { chart: self.place.chart, u, v });
        let tangent = |[du, dv]: [f64; 2], slope: f64| {
            add_scaled(scale(frame.along_u, du * slope), dv * slope, frame.along_v)
        };
        Frame {
            position: frame.position,
            along_u: tangent(along[0], s_slope),
            along_v: tangent(along[1], t_slope),
        }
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

    /// The nodes of the 5 × 5 Gauss rule, which gives a few digits of a smooth integral.
    pub(crate) fn rough_nodes(&self) -> impl Iterator<Item = Node> {
        static RULES: LazyLock<[Vec<Sample>; 2]> = LazyLock::new(|| {
            [Shape::Square, Shape::Triangle].map(|shape| GaussRule::new(5).product(shape))
        });
        RULES[usize::from(self.shape() == Shape::Triangle)].iter().map(|&sample| self.node(sample))
    }

    pub(crate) fn area(&self) -> f64 {
        self.rough_nodes().map(|node| node.weight).sum()
    }

    /// The chords of a triangle's sides, each from its corner to the next.
    pub(crate) fn side_lengths(&self) -> [f64; 3] {
        let corners = [0, 1, 2].map(|k| self.point(Shape::Triangle.corners()[k]));
        [0, 1, 2].map(|k| distance(corners[k], corners[(k + 1) % 3]))
    }

    /// A triangle's reference corners, starting with the side whose length maximises `score`. Ties
    /// go to the first, whatever the rounding.
    pub(crate) fn corners_from_side(&self, score: impl Fn(f64) -> f64) -> [quadrature::Point; 3] {
        let lengths = self.side_lengths();
        let better =
            |k: usize, best: usize| score(lengths[k]) > score(lengths[best]) + 1e-6 * lengths[best];
        let first = [1, 2].into_iter().fold(0, |best, k| if better(k, best) { k } else { best });
        [0, 1, 2].map(|k| Shape::Triangle.corners()[(first + k) % 3])
    }

    /// The ball about the patch's centre that reaches the farthest of some points on its boundary.
    pub fn ball(&self) -> Ball {
        if self.is_graded() {
            return self.ungraded().ball();
        }
        let centre = self.point(self.shape().centre());
        let boundary = self.shape().sides().flat_map(|[from, to]| {
            [0.0, 0.25, 0.5, 0.75].map(|s| [0, 1].map(|k| from[k] + s * (to[k] - from[k])))
        });
        Ball {
            centre,
            radius: boundary.map(|at| distance(self.point(at), centre)).fold(0.0, f64::max),
        }
    }
}

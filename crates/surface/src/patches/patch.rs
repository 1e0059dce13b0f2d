//! One curved patch: the map from a reference square or triangle onto a part of a body.

use std::sync::LazyLock;

use quadrature::{Cell, CellPoint, GaussRule, Order, Sample, Shape};

use crate::geometry::planar::between;
use crate::vector::{distance, norm, scale};
use crate::{Ball, Body, Frame, Parameter, Point, Role};

/// The Gauss nodes each way of the rule that measures a patch.
///
/// A free choice, which trades time for an accuracy of which a few digits are needed.
const ROUGH_NODES: usize = 5;

/// The fractions of each side at which a patch's ball is made to reach it.
///
/// A free choice: more cost time, and fewer let a curved side bulge further out of the ball.
const BOUNDARY_PLACES: [f64; 4] = [0.0, 0.25, 0.5, 0.75];

/// Sides whose lengths differ by less than this fraction are equally long.
///
/// A free choice, far above rounding, so that congruent triangles are cut alike.
const TIE: f64 = 1e-6;

/// A quadrature node on a surface.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Node {
    /// The point on the surface (xⱼ).
    pub position: Point,
    /// The unit normal, out of the body.
    pub normal: Point,
    /// The quadrature weight (wⱼ), which is an area.
    pub weight: f64,
}

/// Where a patch lies on its body, and how its nodes are laid out.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PatchPlace {
    /// The index of the surface's chart.
    pub chart: usize,
    /// Where the patch lies in its chart.
    pub cell: Cell,
    /// Whether a quadrilateral is graded towards its side u = −1, and towards v = −1. The distance
    /// from that side then goes as the square of the reference coordinate's.
    pub is_graded: [bool; 2],
    /// How far the patch's order is below that of the grid.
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

impl Patch {
    /// The plain patch over a cell of one chart of `body`.
    pub(crate) fn new(body: &Body, chart: usize, cell: Cell) -> Self {
        Self { body: body.clone(), place: PatchPlace::new(chart, cell) }
    }

    /// The patch at `place`, unless its chart does not exist or it is a graded triangle.
    pub(crate) fn at(body: &Body, place: PatchPlace) -> Option<Self> {
        let patch = Self { body: body.clone(), place };
        let is_graded_triangle = patch.is_graded() && patch.shape() == Shape::Triangle;
        (place.chart < body.charts().len() && !is_graded_triangle).then_some(patch)
    }

    /// One patch for each chart of `body`.
    pub(crate) fn whole_charts(body: &Body) -> impl Iterator<Item = Self> {
        body.charts().iter().enumerate().map(|(index, chart)| Self::new(body, index, chart.cell()))
    }

    /// The plain patch over a [part](Cell::part) of the reference shape, which ignores any grading.
    pub(crate) fn part(&self, part: &Cell) -> Self {
        Self::new(&self.body, self.place.chart, self.place.cell.part(part))
    }

    /// This patch, graded along u and v as given.
    pub(crate) fn graded(&self, is_graded: [bool; 2]) -> Self {
        Self { body: self.body.clone(), place: PatchPlace { is_graded, ..self.place } }
    }

    /// This patch with evenly laid nodes.
    pub(crate) fn ungraded(&self) -> Self {
        self.graded([false; 2])
    }

    /// This patch, at an order that is so far below its grid's.
    pub(crate) fn lowered(self, order_drop: usize) -> Self {
        Self { place: PatchPlace { order_drop: order_drop as u8, ..self.place }, ..self }
    }

    /// The body that the patch lies on.
    pub fn body(&self) -> &Body {
        &self.body
    }

    /// What the patch separates.
    pub fn role(&self) -> Role {
        self.body.role(self.place.chart)
    }

    /// Whether the patch lies in a plane, so that it is its own mirror image.
    pub fn is_in_plane(&self) -> bool {
        self.body.flush_plane().is_some() || matches!(self.role(), Role::Flush(_) | Role::Lid(_))
    }

    /// All that [`Tiling::from_places`](crate::Tiling::from_places) needs to make the patch again.
    pub fn place(&self) -> &PatchPlace {
        &self.place
    }

    /// Whether the patch's nodes crowd towards a side.
    pub fn is_graded(&self) -> bool {
        self.place.is_graded != [false; 2]
    }

    /// The patch's own order, in a grid of this order.
    #[inline]
    pub fn order(&self, of_grid: Order) -> Order {
        let order = of_grid.get().saturating_sub(self.place.order_drop.into());
        Order::new(order).unwrap_or(Order::LOWEST)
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
    pub fn point(&self, [u, v]: quadrature::Point) -> Point {
        let [is_u_graded, is_v_graded] = self.place.is_graded;
        let [s, _] = cell_coordinate(u, is_u_graded);
        let [t, _] = cell_coordinate(v, is_v_graded);
        self.body.point(Parameter::in_chart(self.place.chart, self.place.cell.map([s, t]).at))
    }

    /// The image of a reference point, with derivatives along the reference coordinates.
    #[inline]
    pub fn frame(&self, [u, v]: quadrature::Point) -> Frame {
        // This is the innermost call of a set-up. It has no nested maps of arrays, which the
        // compiler does not inline.
        let [is_u_graded, is_v_graded] = self.place.is_graded;
        let [s, s_slope] = cell_coordinate(u, is_u_graded);
        let [t, t_slope] = cell_coordinate(v, is_v_graded);

        let CellPoint { at, along: [along_s, along_t] } = self.place.cell.map([s, t]);
        let of_chart = self.body.frame(Parameter::in_chart(self.place.chart, at));
        Frame {
            position: of_chart.position,
            along_u: of_chart.tangent([along_s[0] * s_slope, along_s[1] * s_slope]),
            along_v: of_chart.tangent([along_t[0] * t_slope, along_t[1] * t_slope]),
        }
    }

    /// The image of a quadrature node.
    ///
    /// Its weight is the sample's times the Jacobian, which is wⱼ in section 3.1 of the paper.
    #[inline]
    pub fn node(&self, sample: Sample) -> Node {
        let frame = self.frame(sample.at);
        let area_vector = frame.area_vector();
        let jacobian = norm(area_vector);
        Node {
            position: frame.position,
            normal: scale(area_vector, self.body.outward() / jacobian),
            weight: sample.weight * jacobian,
        }
    }

    /// The position and the normal at a reference point, with the Jacobian as their weight.
    #[inline]
    pub(crate) fn node_at(&self, at: quadrature::Point) -> Node {
        self.node(Sample { at, weight: 1.0 })
    }

    /// The nodes of a rule that gives a few digits of a smooth integral.
    pub(crate) fn rough_nodes(&self) -> impl Iterator<Item = Node> {
        static ON_SQUARE: LazyLock<Vec<Sample>> =
            LazyLock::new(|| GaussRule::new(ROUGH_NODES).product(Shape::Square));
        static ON_TRIANGLE: LazyLock<Vec<Sample>> =
            LazyLock::new(|| GaussRule::new(ROUGH_NODES).product(Shape::Triangle));

        let rule = match self.shape() {
            Shape::Square => &ON_SQUARE,
            Shape::Triangle => &ON_TRIANGLE,
        };
        rule.iter().map(|&sample| self.node(sample))
    }

    /// The area, to a few digits.
    pub(crate) fn area(&self) -> f64 {
        self.rough_nodes().map(|node| node.weight).sum()
    }

    /// The ball about the patch's centre that reaches the farthest of some points on its boundary.
    pub fn ball(&self) -> Ball {
        // Grading would move the centre towards the edge.
        if self.is_graded() {
            return self.ungraded().ball();
        }

        let centre = self.point(self.shape().centre());
        let mut radius: f64 = 0.0;
        for side in self.shape().sides() {
            for fraction in BOUNDARY_PLACES {
                radius = radius.max(distance(self.point(between(side, fraction)), centre));
            }
        }
        Ball { centre, radius }
    }

    /// The chords of a triangle's sides, each from its corner to the next.
    pub(crate) fn side_lengths(&self) -> [f64; 3] {
        let [a, b, c] = Self::triangle_corners_from(0).map(|corner| self.point(corner));
        [distance(a, b), distance(b, c), distance(c, a)]
    }

    /// A triangle's reference corners, starting with the two of its longest side.
    pub(crate) fn corners_from_longest_side(&self) -> [quadrature::Point; 3] {
        Self::triangle_corners_from(index_of_greatest(self.side_lengths()))
    }

    /// A triangle's reference corners, starting with the two of its shortest side.
    pub(crate) fn corners_from_shortest_side(&self) -> [quadrature::Point; 3] {
        Self::triangle_corners_from(index_of_greatest(self.side_lengths().map(|length| -length)))
    }

    /// The corners of the reference triangle, anticlockwise from the one with this index.
    pub(crate) fn triangle_corners_from(first: usize) -> [quadrature::Point; 3] {
        [0, 1, 2].map(|k| Shape::Triangle.corners()[(first + k) % 3])
    }
}

/// The coordinate in a patch's cell at the reference coordinate `x`, and its derivative.
///
/// Both run from −1 to 1. If the patch is graded, the distance from −1 is squared.
#[inline(always)]
fn cell_coordinate(x: f64, is_graded: bool) -> [f64; 2] {
    if is_graded { [0.5 * (x + 1.0) * (x + 1.0) - 1.0, x + 1.0] } else { [x, 1.0] }
}

/// The index of the greatest of `values`. A tie goes to the first, whatever the rounding.
fn index_of_greatest(values: [f64; 3]) -> usize {
    let mut best = 0;
    for index in [1, 2] {
        if values[index] > values[best] + TIE * values[best].abs() {
            best = index;
        }
    }
    best
}

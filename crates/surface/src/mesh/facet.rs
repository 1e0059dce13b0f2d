//! One flat or curved facet: Lagrange interpolation on evenly spaced nodes.
//!
//! A facet of degree n has its nodes at the whole values of two lattice coordinates s and t, which
//! run from 0 to n. Let Rₖ be the polynomial of degree k that is 0 at 0, …, k − 1 and 1 at k. The
//! shape function of node (i, j) is then
//!
//! ```text
//! Rᵢ(s) Rⱼ(t) Rₙ₋ᵢ₋ⱼ(n − s − t)            on a triangle,
//! Rᵢ(s) Rₙ₋ᵢ(n − s) Rⱼ(t) Rₙ₋ⱼ(n − t)      on a square.
//! ```

use quadrature::Shape;

use super::limits::{FACET_BYTES, PATCH_BYTES};
use super::parts::PartSet;
use super::soup::RawFacet;
use crate::vector::{add, add_scaled, cross, distance, norm, scale, sub, unit};
use crate::{Frame, Point, Role};

/// The highest degree of Gmsh's elements.
pub const MAX_DEGREE: usize = 10;

/// A quadrilateral is flat if its normal turns by less than this angle, in radians. A free choice:
/// it allows for the rounding of a file, and a larger one would pass over real warps.
const FLAT_TURN: f64 = 1e-4;

/// The footprint counts one more row of patches each time that a facet's normal turns by this
/// angle, in radians. A free choice that imitates a tiling: a smaller one overstates the memory.
const TURN_PER_PATCH: f64 = 0.6;

/// The footprint counts two patches for a triangle whose sides all exceed this many times its least
/// height. A free choice on the safe side of the aspect at which a tiling halves a thin obtuse
/// triangle: a smaller one overstates the memory.
const SLIVER_ASPECT: f64 = 3.0;

/// A triangle or a quadrilateral of some degree.
#[derive(Debug, Clone)]
pub struct Facet {
    pub shape: Shape,
    degree: u8,
    /// The first corner. Holding the nodes relative to it keeps the digits of a small, far facet.
    origin: Point,
    /// Node (i, j) is at i + (degree + 1) j. A triangle leaves the places with i + j > degree idle.
    nodes: Box<[Point]>,
    pub shell: u32,
    pub parts: PartSet,
    pub role: Role,
}

impl Facet {
    /// The facet that a file describes, as yet in shell 0.
    pub fn new(raw: &RawFacet, vertices: &[Point]) -> Self {
        let degree = usize::from(raw.degree);
        let width = degree + 1;
        let origin = vertices[raw.corners()[0] as usize];

        let mut nodes: Box<[Point]> = vec![[0.0; 3]; width * width].into();
        for ([i, j], &node) in gmsh_order(raw.shape, degree).into_iter().zip(raw.nodes()) {
            nodes[i as usize + width * j as usize] = sub(vertices[node as usize], origin);
        }
        if raw.shape == Shape::Square && raw.nodes().count() < nodes.len() {
            blend_interior(&mut nodes, degree);
        }

        Self {
            shape: raw.shape,
            degree: raw.degree,
            origin,
            nodes,
            shell: 0,
            parts: raw.parts,
            role: Role::Wall,
        }
    }

    /// A facet in shell 0 and in no part, from (n + 1)² points with node (i, j) at i + (n + 1) j.
    pub fn from_lattice(shape: Shape, nodes: &[Point]) -> Self {
        let origin = nodes[0];
        Self {
            shape,
            degree: nodes.len().isqrt() as u8 - 1,
            origin,
            nodes: nodes.iter().map(|&node| sub(node, origin)).collect(),
            shell: 0,
            parts: PartSet::NONE,
            role: Role::Wall,
        }
    }

    pub fn degree(&self) -> usize {
        self.degree.into()
    }

    /// Turns the normal around, by exchanging the two coordinates.
    pub fn flip(&mut self) {
        let width = self.degree() + 1;
        for j in 0..width {
            for i in 0..j {
                self.nodes.swap(i + width * j, j + width * i);
            }
        }
    }

    /// The point at the centroid of the reference shape.
    pub fn centre(&self) -> Point {
        self.point(self.shape.centre())
    }

    /// The distance between the ends of each side.
    pub fn chords(&self) -> impl Iterator<Item = f64> {
        self.shape.sides().map(|[from, to]| distance(self.point(from), self.point(to)))
    }

    pub fn longest_chord(&self) -> f64 {
        self.chords().fold(0.0, f64::max)
    }

    /// The area times the mean normal, for the polygon of the corners.
    pub fn area_vector(&self) -> Point {
        let degree = self.degree();
        let end_of_u = self.nodes[degree];
        let end_of_v = self.nodes[(degree + 1) * degree];

        // This is half the cross product of the diagonals. In a triangle, a side serves as one.
        let diagonal = match self.shape {
            Shape::Square => self.nodes[self.nodes.len() - 1],
            Shape::Triangle => end_of_u,
        };
        scale(cross(diagonal, sub(end_of_v, end_of_u)), 0.5)
    }

    /// Whether the facet is a plane polygon, to the rounding of a file.
    pub fn is_flat(&self) -> bool {
        self.degree == 1 && (self.shape == Shape::Triangle || self.turn() < FLAT_TURN)
    }

    /// About the angle by which the normal turns across the facet.
    fn turn(&self) -> f64 {
        let normal = |at| unit(self.frame(at).area_vector()).unwrap_or_default();
        let central = normal(self.shape.centre());
        let to_corners = self.shape.corners().iter().map(|&at| distance(normal(at), central));
        2.0 * to_corners.fold(0.0, f64::max)
    }

    /// The bytes for the facet, and for the patches that the coarsest tiling cuts it into.
    pub fn footprint(&self) -> usize {
        let rows = if self.is_flat() { 1 } else { 1 + (self.turn() / TURN_PER_PATCH) as usize };
        let pieces = if self.is_sliver() { 2 } else { 1 };
        let patches = rows * rows * pieces;

        // The four nodes of a flat facet are part of `FACET_BYTES`.
        let further_nodes = &self.nodes[4..];
        FACET_BYTES + size_of_val(further_nodes) + PATCH_BYTES * patches
    }

    /// Whether the facet is a thin obtuse triangle.
    fn is_sliver(&self) -> bool {
        let height = 2.0 * norm(self.area_vector()) / self.longest_chord();
        self.shape == Shape::Triangle && self.chords().all(|chord| chord > SLIVER_ASPECT * height)
    }

    /// The position and its derivatives at a point of the reference shape.
    pub fn frame(&self, at: quadrature::Point) -> Frame {
        self.unrolled_frame(at)
    }

    /// The position alone. Once inlined, the work on the derivatives is optimised away.
    pub fn point(&self, at: quadrature::Point) -> Point {
        self.unrolled_frame(at).position
    }

    /// The frame, by code of its own for each common degree. A degree that the compiler knows lets
    /// it unroll the loops, which take much of a mesh's set-up.
    #[inline(always)]
    fn unrolled_frame(&self, at: quadrature::Point) -> Frame {
        match self.degree() {
            1 => self.frame_of_degree(1, at),
            2 => self.frame_of_degree(2, at),
            3 => self.frame_of_degree(3, at),
            4 => self.frame_of_degree(4, at),
            degree => self.frame_of_degree(degree, at),
        }
    }

    #[inline(always)]
    fn frame_of_degree(&self, n: usize, at: quadrature::Point) -> Frame {
        let stretch = 0.5 * n as f64;
        let [s, t] = at.map(|x| stretch * (x + 1.0));

        let sum = match self.shape {
            Shape::Triangle => self.sum_over_triangle(n, s, t),
            Shape::Square => self.sum_over_square(n, s, t),
        };
        Frame {
            position: add(self.origin, sum.value),
            along_u: scale(sum.along_s, stretch),
            along_v: scale(sum.along_t, stretch),
        }
    }

    #[inline(always)]
    fn sum_over_triangle(&self, n: usize, s: f64, t: f64) -> NodeSum {
        let of_s = factors(n, s);
        let of_t = factors(n, t);
        let of_rest = factors(n, n as f64 - s - t);

        let mut sum = NodeSum::default();
        for (j, b) in of_t[..n + 1].iter().enumerate() {
            for i in 0..n + 1 - j {
                let a = of_s[i];
                let c = of_rest[n - i - j];
                sum.add(
                    self.nodes[i + (n + 1) * j],
                    a.value * b.value * c.value,
                    a.times_falling(c).slope * b.value,
                    b.times_falling(c).slope * a.value,
                );
            }
        }
        sum
    }

    #[inline(always)]
    fn sum_over_square(&self, n: usize, s: f64, t: f64) -> NodeSum {
        let of_s = factors(n, s);
        let of_t = factors(n, t);
        let of_rest_of_s = factors(n, n as f64 - s);
        let of_rest_of_t = factors(n, n as f64 - t);

        let mut sum = NodeSum::default();
        for j in 0..n + 1 {
            let b = of_t[j].times_falling(of_rest_of_t[n - j]);
            for i in 0..n + 1 {
                let a = of_s[i].times_falling(of_rest_of_s[n - i]);
                let node = self.nodes[i + (n + 1) * j];
                sum.add(node, a.value * b.value, a.slope * b.value, a.value * b.slope);
            }
        }
        sum
    }
}

/// The nodes, weighted by their shape functions and by the two derivatives of those.
#[derive(Default)]
struct NodeSum {
    value: Point,
    along_s: Point,
    along_t: Point,
}

impl NodeSum {
    #[inline(always)]
    fn add(&mut self, node: Point, weight: f64, slope_in_s: f64, slope_in_t: f64) {
        self.value = add_scaled(self.value, weight, node);
        self.along_s = add_scaled(self.along_s, slope_in_s, node);
        self.along_t = add_scaled(self.along_t, slope_in_t, node);
    }
}

/// A factor of a shape function, and its derivative.
#[derive(Clone, Copy)]
struct Factor {
    value: f64,
    slope: f64,
}

impl Factor {
    /// The product with a factor whose argument falls as fast as this one's rises.
    #[inline(always)]
    fn times_falling(self, other: Self) -> Self {
        Self {
            value: self.value * other.value,
            slope: self.slope * other.value - self.value * other.slope,
        }
    }
}

/// Rₖ(x) for k = 0, …, `degree`, by the recurrence Rₖ₊₁(x) = Rₖ(x) (x − k) / (k + 1).
#[inline(always)]
fn factors(degree: usize, x: f64) -> [Factor; MAX_DEGREE + 1] {
    const INVERSES: [f64; MAX_DEGREE] =
        [1., 1. / 2., 1. / 3., 1. / 4., 1. / 5., 1. / 6., 1. / 7., 1. / 8., 1. / 9., 1. / 10.];

    let mut factors = [Factor { value: 1.0, slope: 0.0 }; MAX_DEGREE + 1];
    for (k, inverse) in INVERSES.iter().enumerate().take(degree) {
        let Factor { value, slope } = factors[k];
        let offset = x - k as f64;
        factors[k + 1] =
            Factor { value: value * offset * inverse, slope: (slope * offset + value) * inverse };
    }
    factors
}

/// The place (i, j) of each node in Gmsh's order, which peels off one ring of nodes after another.
/// A ring lists its corners, and then the nodes within each of its sides.
fn gmsh_order(shape: Shape, degree: usize) -> Vec<[isize; 2]> {
    let shrinkage = match shape {
        Shape::Square => 2,
        Shape::Triangle => 3,
    };

    let mut places = Vec::new();
    let mut inset = 0;
    let mut side_length = degree as isize;
    while side_length > 0 {
        let place_of = |corner: quadrature::Point| {
            corner.map(|x| if x > 0.0 { inset + side_length } else { inset })
        };
        places.extend(shape.corners().iter().copied().map(place_of));

        for [from, to] in shape.sides().map(|ends| ends.map(place_of)) {
            let step = [0, 1].map(|axis| (to[axis] - from[axis]).signum());
            places.extend((1..side_length).map(|k| [from[0] + k * step[0], from[1] + k * step[1]]));
        }

        inset += 1;
        side_length -= shrinkage;
    }

    // The innermost ring may be a single node.
    if side_length == 0 {
        places.push([inset; 2]);
    }
    places
}

/// Fills in a quadrilateral of degree `n` that has nodes on its sides alone, as their Coons patch:
/// the blend between left and right, plus that between bottom and top, less that of the corners.
fn blend_interior(nodes: &mut [Point], n: usize) {
    let mix =
        |from: Point, to: Point, k: usize| add_scaled(from, k as f64 / n as f64, sub(to, from));

    for j in 1..n {
        for i in 1..n {
            let node = |i: usize, j: usize| nodes[i + (n + 1) * j];
            let left_to_right = |row: usize| mix(node(0, row), node(n, row), i);
            let bottom_to_top = mix(node(i, 0), node(i, n), j);
            let of_corners = mix(left_to_right(0), left_to_right(n), j);
            nodes[i + (n + 1) * j] = sub(add(left_to_right(j), bottom_to_top), of_corners);
        }
    }
}

//! One flat or curved element: Lagrange interpolation on evenly spaced nodes.

use quadrature::Shape;

use super::limits::{FACET_BYTES, PATCH_BYTES};
use super::parts::PartSet;
use super::soup::RawFacet;
use crate::vector::{add, add_scaled, cross, distance, norm, scale, sub, unit};
use crate::{Frame, Point};

pub const MAX_DEGREE: usize = 10;

#[derive(Debug, Clone)]
pub struct Facet {
    pub shape: Shape,
    degree: u8,
    origin: Point,
    /// Node (i, j) is at i + (degree + 1) j, relative to the origin.
    nodes: Box<[Point]>,
    pub shell: u32,
    pub parts: PartSet,
}

/// The place (i, j) of each node in Gmsh's order, which peels one ring of nodes after another.
fn lattice(shape: Shape, degree: usize) -> Vec<[isize; 2]> {
    let mut places = Vec::new();
    let (mut low, mut size) = (0, degree as isize);
    while size > 0 {
        let corner = |at: quadrature::Point| at.map(|x| low + if x > 0.0 { size } else { 0 });
        places.extend(shape.corners().iter().copied().map(corner));
        for [from, to] in shape.sides().map(|ends| ends.map(corner)) {
            places
                .extend((1..size).map(|k| [0, 1].map(|i| from[i] + (to[i] - from[i]) / size * k)));
        }
        (low, size) = (low + 1, size - if shape == Shape::Square { 2 } else { 3 });
    }
    places.extend((size == 0).then_some([low; 2]));
    places
}

/// For k = 0, 1, …, the polynomial of degree k that is 0 at 0, …, k − 1 and 1 at k, and its slope.
#[inline(always)]
fn ladder(degree: usize, x: f64) -> [[f64; 2]; MAX_DEGREE + 1] {
    const INVERSES: [f64; MAX_DEGREE] =
        [1., 1. / 2., 1. / 3., 1. / 4., 1. / 5., 1. / 6., 1. / 7., 1. / 8., 1. / 9., 0.1];
    let mut rungs = [[1.0, 0.0]; MAX_DEGREE + 1];
    for (k, inverse) in INVERSES.iter().enumerate().take(degree) {
        let ([value, slope], offset) = (rungs[k], x - k as f64);
        rungs[k + 1] = [value * offset * inverse, (slope * offset + value) * inverse];
    }
    rungs
}

impl Facet {
    pub fn new(raw: &RawFacet, vertices: &[Point]) -> Self {
        let (origin, width) = (vertices[raw.corners()[0] as usize], usize::from(raw.degree) + 1);
        let mut nodes: Box<[Point]> = vec![[0.0; 3]; width * width].into();
        for ([i, j], &node) in lattice(raw.shape, width - 1).into_iter().zip(raw.nodes()) {
            nodes[i as usize + width * j as usize] = sub(vertices[node as usize], origin);
        }
        let mut facet = Self {
            shape: raw.shape,
            degree: raw.degree,
            origin,
            nodes,
            shell: 0,
            parts: raw.parts,
        };
        if raw.shape == Shape::Square && raw.nodes().count() < width * width {
            facet.blend_interior();
        }
        facet
    }

    /// From its nodes in the order in which it keeps them. It lies in no part.
    pub fn from_lattice(shape: Shape, nodes: &[Point]) -> Self {
        Self {
            shape,
            degree: nodes.len().isqrt() as u8 - 1,
            origin: nodes[0],
            nodes: nodes.iter().map(|&node| sub(node, nodes[0])).collect(),
            shell: 0,
            parts: PartSet::default(),
        }
    }

    pub fn degree(&self) -> usize {
        self.degree.into()
    }

    /// Whether the facet is a plane polygon, to the rounding of a file.
    pub fn is_flat(&self) -> bool {
        self.degree == 1 && (self.shape == Shape::Triangle || self.turn() < 1e-4)
    }

    /// About the angle by which the normal turns across the facet.
    fn turn(&self) -> f64 {
        let normal = |at| unit(self.frame(at).area_vector()).unwrap_or_default();
        let middle = normal(self.shape.centre());
        let turns = self.shape.corners().iter().map(|&corner| distance(normal(corner), middle));
        2.0 * turns.fold(0.0, f64::max)
    }

    /// The bytes for the facet and its patches. A tiling halves a thin obtuse triangle, and cuts a
    /// curved facet until each patch turns by little more than half a radian.
    pub fn footprint(&self) -> usize {
        let side = |[from, to]: [quadrature::Point; 2]| distance(self.point(from), self.point(to));
        let sides = || self.shape.sides().map(side);
        let height = 2.0 * norm(self.area_vector()) / sides().fold(0.0, f64::max);
        let is_sliver = self.shape == Shape::Triangle && sides().all(|side| side > 3.0 * height);
        let cuts = if self.is_flat() { 1 } else { 1 + (self.turn() / 0.6) as usize };
        let patches = cuts * cuts * if is_sliver { 2 } else { 1 };
        FACET_BYTES + size_of_val(&self.nodes[4..]) + PATCH_BYTES * patches
    }

    /// A quadrilateral with nodes on its sides alone is the Coons patch of those sides.
    fn blend_interior(&mut self) {
        let n = self.degree();
        for (i, j) in (1..n).flat_map(|j| (1..n).map(move |i| (i, j))) {
            let node = |i: usize, j: usize| self.nodes[i + (n + 1) * j];
            let mix = |a: Point, b: Point, k: usize| add_scaled(a, k as f64 / n as f64, sub(b, a));
            let across = |j: usize| mix(node(0, j), node(n, j), i);
            let sides = add(across(j), mix(node(i, 0), node(i, n), j));
            self.nodes[i + (n + 1) * j] = sub(sides, mix(across(0), across(n), j));
        }
    }

    /// Turns the normal around.
    pub fn flip(&mut self) {
        let width = self.degree() + 1;
        for (i, j) in (0..width).flat_map(|j| (0..j).map(move |i| (i, j))) {
            self.nodes.swap(i + width * j, j + width * i);
        }
    }

    /// The area times the mean normal, from the corners.
    pub fn area_vector(&self) -> Point {
        let (n, last) = (self.degree(), self.nodes.len() - 1);
        let (u_end, v_end) = (self.nodes[n], self.nodes[last - n]);
        let diagonal = if self.shape == Shape::Square { self.nodes[last] } else { u_end };
        scale(cross(diagonal, sub(v_end, u_end)), 0.5)
    }

    pub fn frame(&self, at: quadrature::Point) -> Frame {
        self.unrolled_frame(at)
    }

    /// The position alone. Once inlined, the work on the derivatives is optimised away.
    pub fn point(&self, at: quadrature::Point) -> Point {
        self.unrolled_frame(at).position
    }

    /// A degree that the compiler knows lets it unroll the loops, which take much of a mesh's
    /// set-up.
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
        let half = 0.5 * n as f64;
        let [s, t] = at.map(|x| half * (x + 1.0));
        let (along_s, along_t) = (ladder(n, s), ladder(n, t));
        let mut sums = [[0.0; 3]; 3];
        let mut add_node = |i: usize, j: usize, weights: [f64; 3]| {
            for (sum, weight) in sums.iter_mut().zip(weights) {
                *sum = add_scaled(*sum, weight, self.nodes[i + (n + 1) * j]);
            }
        };
        match self.shape {
            Shape::Triangle => {
                let rest = ladder(n, n as f64 - s - t);
                for (j, &[b, db]) in along_t[..n + 1].iter().enumerate() {
                    for i in 0..n + 1 - j {
                        let ([a, da], [c, dc]) = (along_s[i], rest[n - i - j]);
                        add_node(i, j, [a * b * c, (da * c - a * dc) * b, (db * c - b * dc) * a]);
                    }
                }
            }
            Shape::Square => {
                let (back_s, back_t) = (ladder(n, n as f64 - s), ladder(n, n as f64 - t));
                let line = |[a, da]: [f64; 2], [b, db]: [f64; 2]| [a * b, da * b - a * db];
                for j in 0..n + 1 {
                    let [b, db] = line(along_t[j], back_t[n - j]);
                    for i in 0..n + 1 {
                        let [a, da] = line(along_s[i], back_s[n - i]);
                        add_node(i, j, [a * b, da * b, a * db]);
                    }
                }
            }
        }
        Frame {
            position: add(self.origin, sums[0]),
            along_u: scale(sums[1], half),
            along_v: scale(sums[2], half),
        }
    }
}

//! Cutting triangles where they cross, in exact arithmetic. All use of `manifold-rust` is here.
//!
//! The vertices are jittered first. Triangles then meet only by sharing a vertex or an edge, or by
//! crossing, and none overlap in one plane.

use std::collections::HashMap;

use manifold_rust::linalg::{Vec2, Vec3};
use manifold_rust::robust::cells::{VertTables, radial_fan};
use manifold_rust::robust::exact::filtered::orient2d;
use manifold_rust::robust::intersection_graph::{IntersectionGraph, build_graph};
use surface::Point;
use surface::vector::{add, add_scaled, bounds, distance, scale, sub};

use crate::edges::Edge;

/// The jitter of each coordinate, over the size of the soup.
///
/// A free choice: it is far below any accuracy, and leaves each coordinate some 16 bits to differ
/// in.
const JITTER: f64 = 1e-11;

/// Triangles that meet only in whole edges and in vertices.
pub struct Arrangement {
    graph: IntersectionGraph,
    /// The origin of the graph's coordinates.
    centre: Point,
    /// The position of each vertex. One that was given has its own, without the jitter.
    pub vertices: Vec<Point>,
    /// For each vertex, whether it was given.
    pub is_given: Vec<bool>,
    pub pieces: Vec<Piece>,
}

/// A part of one triangle, which faces the same way.
#[derive(Debug, Clone, Copy)]
pub struct Piece {
    pub corners: [usize; 3],
    /// The index of the triangle.
    pub parent: usize,
}

impl Arrangement {
    /// The arrangement of some `triangles`, no two of which have the same corners.
    pub fn new(vertices: &[Point], triangles: &[[usize; 3]]) -> Self {
        let [low, high] = bounds(triangles.as_flattened().iter().map(|&corner| vertices[corner]));
        let centre = scale(add(low, high), 0.5);
        let amplitude = JITTER * distance(low, high);

        let jittered =
            |index: usize| add_scaled(sub(vertices[index], centre), amplitude, noise(index));
        let as_vector = |[x, y, z]: Point| Vec3::new(x, y, z);
        let corners = triangles.iter().map(|corners| corners.map(jittered).map(as_vector));
        let graph = build_graph(&corners.collect::<Vec<_>>(), &[]);

        let key = |point: Point| point.map(f64::to_bits);
        let given: HashMap<_, _> =
            (0..vertices.len()).map(|own| (key(jittered(own)), own)).collect();
        let mut arrangement =
            Self { graph, centre, vertices: Vec::new(), is_given: Vec::new(), pieces: Vec::new() };

        for vertex in 0..arrangement.graph.verts_f64.len() {
            let point = arrangement.jittered(vertex);
            let original = given.get(&key(point));
            arrangement.vertices.push(original.map_or(add(centre, point), |&own| vertices[own]));
            arrangement.is_given.push(original.is_some());
        }

        let pieces = arrangement.graph.pieces.iter();
        let pieces =
            pieces.map(|own| Piece { corners: own.vi.map(|k| k as usize), parent: own.tri });
        Self { pieces: pieces.collect(), ..arrangement }
    }

    /// The position that the exact arithmetic saw, about the centre of the soup.
    pub fn jittered(&self, vertex: usize) -> Point {
        let Vec3 { x, y, z } = self.graph.verts_f64[vertex];
        [x, y, z]
    }

    /// A point in the coordinates of [`Arrangement::jittered`].
    pub fn centred(&self, point: Point) -> Point {
        sub(point, self.centre)
    }

    /// Sorts the `pieces` at an edge anticlockwise, as seen from its greater end.
    pub fn sort_around(&self, edge: Edge, pieces: &mut Vec<usize>) {
        // One or two pieces are in order either way.
        if pieces.len() <= 2 {
            return;
        }

        let [from, to] = edge.map(|end| end as u32);
        let incidence = |&piece: &usize| {
            let corners = self.pieces[piece].corners.into_iter();
            let apex = corners.filter(|corner| !edge.contains(corner)).sum::<usize>();
            ((from, to), piece, true, apex as u32)
        };

        let incidences: Vec<_> = pieces.iter().map(incidence).collect();
        let fan = radial_fan(from, to, &incidences, VertTables::of(&self.graph));
        if let Some((sorted, _)) = fan.filter(|(sorted, _)| sorted.len() == pieces.len()) {
            *pieces = sorted.into_iter().map(|own| own.id).collect();
        }
    }
}

/// Whether the shadow of a triangle along z covers that of a `point`.
///
/// A point on the shadow of a side counts for one of the two triangles at that side.
pub fn covers(corners: [Point; 3], point: Point) -> bool {
    let shadow = |[x, y, _]: Point| Vec2::new(x, y);
    let is_left = |k: usize| {
        let [from, to] = [corners[k], corners[(k + 1) % 3]];
        match orient2d(shadow(from), shadow(to), shadow(point)).as_i32() {
            0 => from < to,
            sign => sign > 0,
        }
    };
    is_left(0) == is_left(1) && is_left(1) == is_left(2)
}

/// Three numbers in [−1, 1) that look random, from the finaliser of SplitMix64.
fn noise(index: usize) -> Point {
    [1, 2, 3].map(|axis| {
        let mut bits = (3 * index as u64 + axis).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (bits ^ (bits >> 31)) as i64 as f64 / -(i64::MIN as f64)
    })
}

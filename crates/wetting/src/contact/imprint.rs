//! Splitting each face at the vertices that lie on it, and along the edges between those.

use std::collections::HashMap;

use rayon::prelude::*;
use surface::Point;
use surface::mesh::triangle::{Foot, doubled_area_vector, sides};
use surface::vector::{cross, distance, dot, norm, sub, unit};

use super::marks::{Host, Marks};
use crate::edges::Edges;
use crate::polygon::{delaunay, shortest_cuts};
use crate::soup::{Face, Soup, is_proper};

/// The least distance between points in the plane of a face, over the face's size.
///
/// A free choice, far above rounding. Points are spread by so much only to be triangulated.
const SEPARATION: f64 = 1e-10;

/// The least height that a face is given in its plane, over its first side.
///
/// A free choice: it lets a face of no area be triangulated too.
const LEAST_HEIGHT: f64 = 1e-3;

/// Replaces the faces by their pieces. Two faces with a common edge split it alike, so no crack
/// opens.
pub fn split_faces(soup: &mut Soup, marks: &Marks) {
    let mut neighbours: Vec<Vec<usize>> = vec![Vec::new(); soup.vertices.len()];
    for sides in Edges::of(soup).iter() {
        for &[previous, next] in marks.chain(sides[0].edge).array_windows() {
            neighbours[previous.min(next)].push(previous.max(next));
        }
    }

    let pieces_of = |(index, face): (usize, &Face)| {
        let triangles = Outline::new(soup, index, marks).triangles(&neighbours);
        let face = *face;
        triangles
            .into_iter()
            .filter(|&own| is_proper(own))
            .map(move |corners| Face { corners, ..face })
    };
    let faces = soup.faces.par_iter().enumerate().filter(|(_, face)| is_proper(face.corners));
    soup.faces = faces.flat_map_iter(pieces_of).collect();
}

/// The vertices on one face.
struct Outline<'a> {
    soup: &'a Soup,
    corners: [Point; 3],
    /// The vertices around the face, and then those inside it.
    vertices: Vec<usize>,
    /// Where among those each side starts, and where the last one ends.
    starts: [usize; 4],
}

impl<'a> Outline<'a> {
    fn new(soup: &'a Soup, index: usize, marks: &Marks) -> Self {
        let face = &soup.faces[index];
        let mut vertices = Vec::new();
        let mut starts = [0; 4];
        for (k, side) in sides(face.corners).into_iter().enumerate() {
            vertices.extend(marks.chain(side));
            vertices.pop();
            starts[k + 1] = vertices.len();
        }

        let mut ring = vertices.clone();
        ring.sort_unstable();
        vertices.extend(
            marks.within(Host::Face(index)).iter().filter(|own| ring.binary_search(own).is_err()),
        );

        Self { soup, corners: soup.points(face), vertices, starts }
    }

    /// The triangles of the face. `neighbours` has the greater end of each edge, by its lesser one.
    fn triangles(&self, neighbours: &[Vec<usize>]) -> Vec<[usize; 3]> {
        let ring = self.starts[3];
        if let [a, b, c] = self.vertices[..] {
            return vec![[a, b, c]];
        }

        // The true outline gives no triangle that is turned over, but bends may have tangled it.
        let segments = self.segments(neighbours);
        let triangles = delaunay(&self.projected_points(), ring, &segments)
            .or_else(|| delaunay(&self.straightened_points(), ring, &segments))
            .unwrap_or_else(|| {
                shortest_cuts(&(0..ring).map(|k| self.position(k)).collect::<Vec<_>>())
            });
        triangles.into_iter().map(|corners| corners.map(|k| self.vertices[k])).collect()
    }

    fn position(&self, index: usize) -> Point {
        self.soup.vertices[self.vertices[index]]
    }

    /// The edges of other faces that run across this one, as indices among its vertices.
    fn segments(&self, neighbours: &[Vec<usize>]) -> Vec<[usize; 2]> {
        let index_of: HashMap<usize, usize> = self.vertices.iter().copied().zip(0..).collect();
        let is_on_side = |index: usize, k: usize| {
            (self.starts[k]..self.starts[k + 1]).contains(&index)
                || index == self.starts[(k + 1) % 3]
        };

        let mut segments = Vec::new();
        for (from, &vertex) in self.vertices.iter().enumerate() {
            for &to in neighbours[vertex].iter().filter_map(|other| index_of.get(other)) {
                if !(0..3).any(|k| is_on_side(from, k) && is_on_side(to, k)) {
                    segments.push([from, to]);
                }
            }
        }
        segments
    }

    /// The shadows of the vertices in the plane of the face.
    fn projected_points(&self) -> Vec<[f64; 2]> {
        let [a, b, _] = self.corners;
        let along = sub(b, a);
        let across = cross(doubled_area_vector(self.corners), along);
        let axes = [along, across].map(|axis| unit(axis).unwrap_or_default());

        let shadow = |index| axes.map(|axis| dot(axis, sub(self.position(index), a)));
        (0..self.vertices.len()).map(shadow).collect()
    }

    /// The vertices in the plane of the face. Those of the ring are put on its sides and in their
    /// order, and the others strictly inside.
    fn straightened_points(&self) -> Vec<[f64; 2]> {
        let [a, b, c] = self.corners;
        let normal = doubled_area_vector(self.corners);
        let base = distance(a, b).powi(2).max(f64::MIN_POSITIVE);
        let apex = [dot(sub(b, a), sub(c, a)) / base, (norm(normal) / base).max(LEAST_HEIGHT)];
        let planar = |weights: [f64; 3]| [weights[1] + weights[2] * apex[0], weights[2] * apex[1]];

        let mut points = Vec::new();
        for (k, side) in sides(self.corners).into_iter().enumerate() {
            let indices = self.starts[k]..self.starts[k + 1];
            let count = indices.len() as f64;

            for (rank, index) in indices.enumerate() {
                let fraction = Foot::on(side, self.position(index)).fraction.max(0.0);
                let spread = (1.0 - count * SEPARATION) * fraction + rank as f64 * SEPARATION;
                let mut weights = [0.0; 3];
                weights[k] = 1.0 - spread;
                weights[(k + 1) % 3] = spread;
                points.push(planar(weights));
            }
        }

        for index in self.starts[3]..self.vertices.len() {
            let arms = self.corners.map(|corner| sub(corner, self.position(index)));
            let weight = |k: usize| dot(normal, cross(arms[(k + 1) % 3], arms[(k + 2) % 3]));
            let weights = [0, 1, 2].map(|k| (weight(k) / dot(normal, normal)).max(SEPARATION));
            points.push(planar(weights.map(|own| own / weights.iter().sum::<f64>())));
        }
        points
    }
}

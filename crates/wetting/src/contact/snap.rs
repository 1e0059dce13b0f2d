//! Moving vertices onto the walls and the vertices that they almost touch.

use std::collections::BTreeMap;

use rayon::prelude::*;
use surface::Point;
use surface::mesh::triangle::{Foot, doubled_area_vector, height_over, sides};
use surface::mesh::{Flaw, Mend};
use surface::vector::{add_scaled, distance, dot, sub, unit};

use super::reach::{Pair, Reaches};
use crate::soup::Soup;

/// Two faces are one wall to a vertex if the cosine between them is above this: about 25°.
///
/// A free choice: with more, a vertex would slide far to where two nearly parallel walls meet.
const SAME_WALL: f64 = 0.9;

/// The times that a vertex is moved onto each of its walls in turn.
///
/// A free choice: once is enough for walls at right angles, and others gain a constant factor a
/// round.
const ROUNDS: usize = 4;

/// The gaps that have been closed, as one mend for each pair of patches.
#[derive(Default)]
pub struct Closures(BTreeMap<[usize; 2], (usize, Mend)>);

/// A feature of the first face of a pair that was brought onto the second.
pub struct Closure {
    pub faces: Pair,
    pub place: Point,
    pub width: f64,
}

impl Closures {
    pub fn note(&mut self, closure: Closure, soup: &Soup, reaches: &Reaches) {
        let Closure { faces, place, width } = closure;
        let [moved, other] = faces.map(|index| &soup.faces[index]);

        // Triangles that stand for a curved wall are apart by their sag, where the wall itself is
        // not.
        let is_sag = [moved, other].iter().any(|face| width <= face.stray);
        if width <= reaches.least || is_sag {
            return;
        }

        let is_crack = [moved, other].iter().all(|face| reaches.is_at_border(&face.corners));
        let flaw = if is_crack { Flaw::Crack } else { Flaw::Gap };
        let mut patches = faces.map(|face| reaches.patch_of(face));
        patches.sort_unstable();

        let shape = if moved.role.is_frame() { other.origin.shape } else { moved.origin.shape };
        let fresh = Mend::new(flaw, place, width, width, 0.0);
        let (_, mend) = self.0.entry(patches).or_insert((shape, fresh));

        // A move fades across the faces at the feature, so it counts for a part of the smaller one.
        let area = mend.area + soup.area(moved).min(soup.area(other)) / 3.0;
        if width > mend.size {
            *mend = fresh;
        }
        mend.area = area;
    }

    pub fn into_mends(self) -> Vec<(usize, Mend)> {
        self.0.into_values().collect()
    }
}

/// A vertex that is within reach of a face which does not give way to it.
struct Approach {
    vertex: usize,
    /// A face that has the vertex, and the face that it is near.
    faces: Pair,
    distance: f64,
}

/// Moves each vertex onto the larger patches that it is near. Their faces then stay flat.
pub fn move_onto_walls(
    soup: &mut Soup,
    pairs: &[Pair],
    reaches: &Reaches,
    closures: &mut Closures,
) {
    let approaches_in = |faces: Pair| {
        let [own, wall] = faces.map(|index| &soup.faces[index]);
        let approach = |vertex: usize| {
            let point = soup.vertices[vertex];
            let distance = distance(point, nearest_point(soup.points(wall), point));
            let is_near = distance <= reaches.between(&[vertex], &wall.corners, faces);
            is_near.then_some(Approach { vertex, faces, distance })
        };

        let gives_way = |vertex: &usize| reaches.precedence(&[*vertex], &wall.corners).is_lt();
        own.corners.into_iter().filter(gives_way).filter_map(approach).collect::<Vec<_>>()
    };
    let both_ways = pairs.par_iter().flat_map_iter(|&[a, b]| [[a, b], [b, a]]);
    let mut approaches: Vec<Approach> = both_ways.flat_map_iter(approaches_in).collect();

    // The larger patches go first, so that a vertex moves onto walls that have come to rest.
    approaches.sort_by(|a, b| {
        let by_patch = reaches.precedence(&[b.vertex], &[a.vertex]);
        by_patch.then(a.vertex.cmp(&b.vertex)).then(a.distance.total_cmp(&b.distance))
    });

    for of_vertex in approaches.chunk_by(|a, b| a.vertex == b.vertex) {
        let vertex = of_vertex[0].vertex;
        let walls = distinct_walls(soup, of_vertex);
        for &&Approach { faces, distance: width, .. } in &walls {
            closures.note(Closure { faces, place: soup.vertices[vertex], width }, soup, reaches);
        }

        for wall in walls.iter().cycle().take(ROUNDS * walls.len()) {
            let corners = soup.points(&soup.faces[wall.faces[1]]);
            soup.vertices[vertex] = onto_plane(corners, soup.vertices[vertex]);
        }
    }
}

/// The nearest of a vertex's `approaches` to each wall. They must be sorted by distance.
fn distinct_walls<'a>(soup: &Soup, approaches: &'a [Approach]) -> Vec<&'a Approach> {
    let normal = |approach: &Approach| soup.normal(&soup.faces[approach.faces[1]]);

    let mut walls: Vec<&Approach> = Vec::new();
    for approach in approaches {
        if walls.iter().all(|wall| dot(normal(wall), normal(approach)).abs() < SAME_WALL) {
            walls.push(approach);
        }
    }
    walls
}

/// The foot of `point` in the plane of a triangle.
pub fn onto_plane(corners: [Point; 3], point: Point) -> Point {
    let normal = unit(doubled_area_vector(corners)).unwrap_or_default();
    add_scaled(point, dot(normal, sub(corners[0], point)), normal)
}

fn nearest_point(corners: [Point; 3], point: Point) -> Point {
    if height_over(corners, point).is_some_and(f64::is_finite) {
        return onto_plane(corners, point);
    }

    let feet = sides(corners).map(|side| (side, Foot::on(side, point)));
    let nearest = feet.into_iter().min_by(|(_, a), (_, b)| a.distance.total_cmp(&b.distance));
    nearest.map_or(point, |([from, to], foot)| add_scaled(from, foot.fraction, sub(to, from)))
}

/// Makes one vertex of those that are within reach of each other. A face may lose a corner by that.
pub fn weld(soup: &mut Soup, pairs: &[Pair], reaches: &Reaches, closures: &mut Closures) {
    let links_in = |&pair: &Pair| {
        let [first, second] = pair.map(|index| soup.faces[index].corners);
        let all = first.into_iter().flat_map(move |a| second.map(|b| [a, b]));
        let is_near = |&[a, b]: &[usize; 2]| {
            a != b && soup.length([a, b]) <= reaches.between(&[a], &[b], pair)
        };
        all.filter(is_near).map(|ends| (ends, pair)).collect::<Vec<_>>()
    };
    let links: Vec<([usize; 2], Pair)> = pairs.par_iter().flat_map_iter(links_in).collect();

    let mut welded_to: Vec<usize> = (0..soup.vertices.len()).collect();
    for (ends, mut faces) in links {
        let [mut moved, mut kept] = ends.map(|end| survivor(&welded_to, end));
        if reaches.precedence(&[moved], &[kept]).then(kept.cmp(&moved)).is_gt() {
            std::mem::swap(&mut moved, &mut kept);
            faces.reverse();
        }

        // A chain of welds must not carry a vertex far.
        let width = soup.length([moved, kept]);
        if moved != kept && width <= 2.0 * reaches.between(&ends[..1], &ends[1..], faces) {
            welded_to[moved] = kept;
            closures.note(Closure { faces, place: soup.vertices[kept], width }, soup, reaches);
        }
    }

    for face in &mut soup.faces {
        face.corners = face.corners.map(|corner| survivor(&welded_to, corner));
    }
}

fn survivor(welded_to: &[usize], mut vertex: usize) -> usize {
    while welded_to[vertex] != vertex {
        vertex = welded_to[vertex];
    }
    vertex
}

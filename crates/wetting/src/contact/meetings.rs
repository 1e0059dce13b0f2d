//! The points at which a vertex or an edge of one face meets another face.

use rayon::prelude::*;
use surface::Point;
use surface::mesh::triangle::{Foot, height_over};
use surface::vector::{add_scaled, cross, distance, dot, norm, sub};

use super::marks::{Host, Marks};
use super::reach::{Pair, Reaches};
use super::snap::{Closure, Closures, onto_plane};
use crate::boxes::{Boxes, around};
use crate::edges::{Edge, Edges, edges_of};
use crate::soup::{Soup, is_proper};

/// An edge is no crease if the sine between its two faces is below this.
///
/// A free choice, above what rounding leaves of a plane.
const FLAT: f64 = 1e-3;

/// Two features that meet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Features {
    VertexEdge(usize, Edge),
    VertexFace(usize, usize),
    /// The first edge gives way to the second.
    EdgeEdge(Edge, Edge),
    EdgeFace(Edge, usize),
}

struct Meeting {
    features: Features,
    /// A face for each feature.
    faces: Pair,
    /// The point of each feature that is nearest to the other.
    points: [Point; 2],
    reach: f64,
}

/// The meetings in some `pairs` of faces. The soup gains a vertex wherever an edge crosses.
pub fn find(soup: &mut Soup, pairs: &[Pair], reaches: &Reaches, closures: &mut Closures) -> Marks {
    let search = Search { soup, reaches };
    let mut all: Vec<Meeting> = pairs.par_iter().flat_map_iter(|&own| search.pair(own)).collect();
    all.par_sort_by_key(|meeting| meeting.features);
    all.dedup_by_key(|meeting| meeting.features);

    let edges = Edges::of(soup);
    let places: Vec<Point> = all.iter().map(|own| place_of(own, soup, &edges)).collect();
    let boxes = Boxes::new(places.iter().map(|&place| [place; 2]));

    // The meetings of vertices come first, so a crossing that is near one takes its vertex.
    let mut vertices: Vec<usize> = Vec::with_capacity(all.len());
    let mut marks = Marks::default();
    for (meeting, place) in all.iter().zip(places) {
        let vertex = match meeting.features {
            Features::VertexEdge(vertex, _) | Features::VertexFace(vertex, _) => vertex,
            Features::EdgeEdge(..) | Features::EdgeFace(..) => {
                let near = boxes.meeting(around([place], meeting.reach));
                let known = near.filter_map(|other| vertices.get(other).copied());
                let is_same =
                    |&other: &usize| distance(soup.vertices[other], place) <= meeting.reach;
                known.filter(is_same).min().unwrap_or_else(|| soup.add_vertex(place))
            }
        };
        vertices.push(vertex);

        let hosts = match meeting.features {
            Features::VertexEdge(_, edge) => vec![Host::Edge(edge)],
            Features::VertexFace(_, face) => vec![Host::Face(face)],
            Features::EdgeEdge(first, second) => vec![Host::Edge(first), Host::Edge(second)],
            Features::EdgeFace(edge, face) => vec![Host::Edge(edge), Host::Face(face)],
        };
        for host in hosts {
            marks.insert(host, vertex);
        }

        let width = width_of(meeting, place, soup);
        closures.note(Closure { faces: meeting.faces, place, width }, soup, reaches);
    }

    marks.spread(soup, &edges);
    marks
}

/// Where the vertex of a meeting lies.
///
/// An edge within a flat wall can bend in that wall at no cost. So it gives way there to any other.
fn place_of(meeting: &Meeting, soup: &Soup, edges: &Edges) -> Point {
    let Features::EdgeEdge(_, firm) = meeting.features else { return meeting.points[0] };

    if let [left, right] = edges.at(firm) {
        let [left, right] = [left, right].map(|side| &soup.faces[side.face]);
        if norm(cross(soup.normal(left), soup.normal(right))) < FLAT {
            return onto_plane(soup.points(left), meeting.points[0]);
        }
    }
    meeting.points[1]
}

/// How far a meeting at this `place` moves either of its faces out of its plane.
fn width_of(meeting: &Meeting, place: Point, soup: &Soup) -> f64 {
    let corners = meeting.faces.map(|face| soup.points(&soup.faces[face]));
    corners.map(|own| distance(onto_plane(own, place), place)).into_iter().fold(0.0, f64::max)
}

struct Search<'a> {
    soup: &'a Soup,
    reaches: &'a Reaches,
}

impl Search<'_> {
    fn pair(&self, [a, b]: Pair) -> Vec<Meeting> {
        let mut found = Vec::new();
        let [first, second] = [a, b].map(|index| self.soup.faces[index].corners);
        if !is_proper(first) || !is_proper(second) {
            return found;
        }

        for (faces, corners) in [([a, b], first), ([b, a], second)] {
            for vertex in corners {
                self.vertex_on_face(vertex, faces, &mut found);
            }
        }
        for own in edges_of(first) {
            found.extend(
                edges_of(second)
                    .into_iter()
                    .filter_map(|other| self.crossing([own, other], [a, b])),
            );
        }
        for (faces, corners) in [([a, b], first), ([b, a], second)] {
            for edge in edges_of(corners) {
                let piercing = self.piercing(edge, faces, &found);
                found.extend(piercing);
            }
        }
        found
    }

    fn ends(&self, edge: Edge) -> [Point; 2] {
        edge.map(|end| self.soup.vertices[end])
    }

    /// Adds the meetings of a `vertex` with the sides of the second face, or else with its inside.
    fn vertex_on_face(&self, vertex: usize, faces: Pair, found: &mut Vec<Meeting>) {
        let face = &self.soup.faces[faces[1]];
        if face.corners.contains(&vertex) {
            return;
        }

        let count_before = found.len();
        let point = self.soup.vertices[vertex];
        let meeting = |features, reach| Meeting { features, faces, points: [point; 2], reach };
        for edge in edges_of(face.corners) {
            let reach = self.reaches.between(&[vertex], &edge, faces);
            let foot = Foot::on(self.ends(edge), point);
            if foot.distance <= reach && 0.0 < foot.fraction && foot.fraction < 1.0 {
                found.push(meeting(Features::VertexEdge(vertex, edge), reach));
            }
        }

        let reach = self.reaches.between(&[vertex], &face.corners, faces);
        let is_on =
            height_over(self.soup.points(face), point).is_some_and(|own| own.abs() <= reach);
        if is_on && found.len() == count_before {
            found.push(meeting(Features::VertexFace(vertex, faces[1]), reach));
        }
    }

    /// The meeting of two `edges` that pass each other, away from the ends of both.
    fn crossing(&self, mut edges: [Edge; 2], mut faces: Pair) -> Option<Meeting> {
        if edges[0].iter().any(|end| edges[1].contains(end)) {
            return None;
        }
        if self.reaches.precedence(&edges[0], &edges[1]).then(edges[0].cmp(&edges[1])).is_gt() {
            edges.reverse();
            faces.reverse();
        }

        let reach = self.reaches.between(&edges[0], &edges[1], faces);
        let points = nearest_within(edges.map(|edge| self.ends(edge)))?;
        if distance(points[0], points[1]) > reach {
            return None;
        }

        let has_end_on = |own: Edge, other: Edge| {
            own.into_iter().any(|end| {
                let foot = Foot::on(self.ends(other), self.soup.vertices[end]);
                foot.distance <= self.reaches.between(&[end], &other, faces)
            })
        };
        let is_at_end = has_end_on(edges[0], edges[1]) || has_end_on(edges[1], edges[0]);
        let features = Features::EdgeEdge(edges[0], edges[1]);
        (!is_at_end).then_some(Meeting { features, faces, points, reach })
    }

    /// The meeting of an `edge` that passes through the second face, unless it meets that
    /// otherwise.
    fn piercing(&self, edge: Edge, faces: Pair, known: &[Meeting]) -> Option<Meeting> {
        let face = &self.soup.faces[faces[1]];
        let corners = self.soup.points(face);
        let normal = self.soup.normal(face);
        let [from, to] = self.ends(edge);
        let [start, end] = [from, to].map(|point| dot(normal, sub(point, corners[0])));

        let reach = self.reaches.between(&edge, &face.corners, faces);
        if start.min(end) >= -reach || start.max(end) <= reach {
            return None;
        }

        let involves_edge = |meeting: &Meeting| match meeting.features {
            Features::VertexEdge(vertex, own) => own == edge || edge.contains(&vertex),
            Features::VertexFace(vertex, _) => edge.contains(&vertex),
            Features::EdgeEdge(first, second) => first == edge || second == edge,
            Features::EdgeFace(..) => false,
        };
        let point = add_scaled(from, start / (start - end), sub(to, from));
        let is_new = height_over(corners, point).is_some() && !known.iter().any(involves_edge);

        let features = Features::EdgeFace(edge, faces[1]);
        is_new.then_some(Meeting { features, faces, points: [point; 2], reach })
    }
}

/// The points at which two segments are nearest, if both lie strictly between the ends.
fn nearest_within([[a, b], [c, d]]: [[Point; 2]; 2]) -> Option<[Point; 2]> {
    let first = sub(b, a);
    let second = sub(d, c);
    let normal = cross(first, second);

    // The line between the two points runs along the normal, and Cramer's rule gives its ends.
    let [s, t] =
        [second, first].map(|other| dot(cross(sub(c, a), other), normal) / dot(normal, normal));
    let is_within = |fraction: f64| 0.0 < fraction && fraction < 1.0;
    (is_within(s) && is_within(t)).then(|| [add_scaled(a, s, first), add_scaled(c, t, second)])
}

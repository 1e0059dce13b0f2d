//! Triangles that fill a ring of vertices.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};
use surface::Point;
use surface::vector::distance;

/// The constrained Delaunay triangles of some `points` in a plane, as indices into them.
///
/// The first `ring` of them run anticlockwise around the rest. Each of the `segments` becomes a
/// side, unless it crosses an earlier one. There are no triangles if the ring meets itself.
pub fn delaunay(
    points: &[[f64; 2]],
    ring: usize,
    segments: &[[usize; 2]],
) -> Option<Vec<[usize; 3]>> {
    let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();

    // A point that repeats another gets that one's handle.
    let mut handles: Vec<FixedVertexHandle> = Vec::new();
    let mut point_of_handle = Vec::new();
    for (index, &[x, y]) in points.iter().enumerate() {
        handles.push(mesh.insert(mitigate_underflow(Point2::new(x, y))).ok()?);
        if point_of_handle.len() < mesh.num_vertices() {
            point_of_handle.push(index);
        }
    }

    if (0..ring).any(|k| point_of_handle[handles[k].index()] != k) {
        return None;
    }

    let rim = || (0..ring).map(|k| [k, (k + 1) % ring]);
    for [from, to] in rim().chain(segments.iter().copied()) {
        if handles[from] != handles[to] {
            mesh.try_add_constraint(handles[from], handles[to]);
        }
    }

    let directed =
        |[from, to]: [usize; 2]| mesh.get_edge_from_neighbors(handles[from], handles[to]);
    let mut waiting = rim().map(directed).collect::<Option<Vec<_>>>()?;
    let on_rim: HashSet<_> = waiting.iter().map(|edge| edge.fix()).collect();

    // The inside is what can be reached from the left of the ring without crossing it.
    let mut seen = HashSet::new();
    let mut triangles = Vec::new();
    while let Some(edge) = waiting.pop() {
        let face = edge.face().as_inner()?;
        if seen.insert(face.fix()) {
            triangles.push(face.vertices().map(|vertex| point_of_handle[vertex.fix().index()]));
            let inner =
                face.adjacent_edges().into_iter().filter(|own| !on_rim.contains(&own.fix()));
            waiting.extend(inner.map(|own| own.rev()));
        }
    }
    Some(triangles)
}

/// Triangles for any `ring` in space, as indices into it.
///
/// The corner with the shortest cut goes first, which zips a crack up from its ends.
pub fn shortest_cuts(ring: &[Point]) -> Vec<[usize; 3]> {
    let count = ring.len();
    let mut before: Vec<usize> = (0..count).map(|k| (k + count - 1) % count).collect();
    let mut after: Vec<usize> = (0..count).map(|k| (k + 1) % count).collect();

    // The bits of a positive number sort as the number does.
    let ear = |corners: [usize; 3]| {
        Reverse((distance(ring[corners[0]], ring[corners[2]]).to_bits(), corners))
    };
    let mut ears: BinaryHeap<_> = (0..count).map(|k| ear([before[k], k, after[k]])).collect();

    let mut triangles = Vec::new();
    while triangles.len() + 2 < count
        && let Some(Reverse((_, [a, b, c]))) = ears.pop()
    {
        let is_current = after[a] == b && after[b] == c && before[b] == a && before[c] == b;
        if is_current {
            triangles.push([a, b, c]);
            after[a] = c;
            before[c] = a;
            ears.extend([ear([before[a], a, c]), ear([a, c, after[c]])]);
        }
    }
    triangles
}

//! Capping the holes of a mesh: the loops of edges that have only one face.

use std::collections::{BTreeMap, HashMap};

use surface::mesh::triangle::{doubled_area_vector, edge_key};
use surface::mesh::{Flaw, Mend};
use surface::vector::{add, cross, dot, scale, sub, unit};
use surface::{Ball, Plane, Point};

use crate::edges::{Edges, areas_of_groups};
use crate::frame::across;
use crate::polygon::{delaunay, shortest_cuts};
use crate::soup::{Face, Role, Soup, area};

/// The largest area of a pinhole, over that of the faces which hang together with its rim.
///
/// A free choice: it is a facet of a coarse scan, and a hole of 1 cm in a head. A port of 4 cm in a
/// cabinet of a square metre is larger, and is not closed unasked.
const PINHOLE_SHARE: f64 = 1e-3;

/// A cap over the rim's mean plane is taken unless its area is this many times that of the other.
///
/// A free choice: only a crack that winds over a curved wall gives a much larger one.
const PLANAR_PREFERENCE: f64 = 2.0;

/// Which holes are capped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holes {
    Pinholes,
    All,
}

/// Adds caps to a soup whose gaps have been closed, and returns them.
pub fn cap(soup: &mut Soup, holes: Holes, planes: &[Plane]) -> Vec<Mend> {
    let edges = Edges::of(soup);
    let is_frame = |face: usize| soup.faces[face].role.is_frame();
    let islands = edges.groups(|_, a, b| !is_frame(a) && !is_frame(b));
    let island_areas = areas_of_groups(soup, &islands);

    let mut mends = Vec::new();
    for rim in rims(soup, &edges, planes) {
        let face = commonest_face(&rim, soup, &edges);
        let points: Vec<Point> = rim.iter().map(|&vertex| soup.vertices[vertex]).collect();
        let cap = Cap::over(&points);

        let flaw = match holes {
            _ if cap.area <= PINHOLE_SHARE * island_areas[face] => Flaw::Pinhole,
            Holes::All => Flaw::Opening,
            Holes::Pinholes => continue,
        };
        let ball = Ball::around_points(points.iter().copied());
        mends.push(Mend::new(flaw, ball.centre, 2.0 * ball.radius, cap.doubt, cap.area));

        let model = soup.faces[face];
        let corners = cap.triangles.iter().map(|corners| corners.map(|k| rim[k]));
        soup.faces.extend(corners.map(|corners| Face { corners, ..model }));
    }
    mends
}

/// The loops of the border in front of the planes. A chain whose ends lie in one plane counts as
/// one.
fn rims(soup: &Soup, edges: &Edges, planes: &[Plane]) -> Vec<Vec<usize>> {
    let mut neighbours: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    let mut grain: f64 = 0.0;
    for side in edges.border() {
        let [from, to] = side.edge;
        let middle = scale(add(soup.vertices[from], soup.vertices[to]), 0.5);
        let is_hole = soup.faces[side.face].role != Role::Sheet;
        if is_hole && planes.iter().all(|plane| plane.height(middle) > 0.0) {
            neighbours.entry(from).or_default().push(to);
            neighbours.entry(to).or_default().push(from);
            grain = grain.max(soup.faces[side.face].grain);
        }
    }

    let lies_in = |vertex: usize, plane: &Plane| plane.height(soup.vertices[vertex]).abs() <= grain;
    let spans_plane = |chain: &[usize]| match *chain {
        [first, _, .., last] => planes.iter().any(|own| lies_in(first, own) && lies_in(last, own)),
        _ => false,
    };

    // A chain must be walked from one of its ends, so those are tried first.
    let mut starts: Vec<usize> = neighbours.keys().copied().collect();
    starts.sort_by_key(|vertex| neighbours[vertex].len().is_multiple_of(2));

    let mut rims = Vec::new();
    for start in starts {
        let chain = walk(start, &mut neighbours, &mut rims);
        if spans_plane(&chain) {
            rims.push(chain);
        }
    }
    rims
}

/// Uses up edges from `start` until there is none to go on by. Each loop on the way is added to the
/// `loops`, and the chain that remains is returned.
fn walk(
    start: usize,
    neighbours: &mut BTreeMap<usize, Vec<usize>>,
    loops: &mut Vec<Vec<usize>>,
) -> Vec<usize> {
    let mut chain = vec![start];
    let mut place_in_chain = HashMap::from([(start, 0)]);
    let mut current = start;

    while let Some(next) = neighbours.get_mut(&current).and_then(Vec::pop) {
        neighbours.entry(next).or_default().retain(|&other| other != current);

        if let Some(&place) = place_in_chain.get(&next) {
            let ring = chain.split_off(place);
            for vertex in &ring {
                place_in_chain.remove(vertex);
            }
            loops.push(ring);
        }
        place_in_chain.insert(next, chain.len());
        chain.push(next);
        current = next;
    }
    chain
}

/// A face along a `rim` whose parts are those of most of it.
fn commonest_face(rim: &[usize], soup: &Soup, edges: &Edges) -> usize {
    let along = rim.array_windows().map(|&[from, to]| edges.at(edge_key(from, to))[0].face);

    let mut by_label: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for face in along {
        by_label.entry(soup.faces[face].origin.label).or_default().push(face);
    }
    by_label.into_values().max_by_key(Vec::len).map_or(0, |faces| faces[0])
}

/// The triangles that fill a rim.
struct Cap {
    /// The corners of each, as indices into the rim.
    triangles: Vec<[usize; 3]>,
    area: f64,
    /// How far another cap might as well lie: the root mean square of the rim's height over its
    /// mean plane, but no more than the width of the hole.
    doubt: f64,
}

impl Cap {
    fn over(rim: &[Point]) -> Self {
        let count = rim.len();
        let middle = scale(rim.iter().copied().fold([0.0; 3], add), 1.0 / count as f64);
        let fan = (0..count).map(|k| doubled_area_vector([middle, rim[k], rim[(k + 1) % count]]));
        let normal = unit(fan.fold([0.0; 3], add)).unwrap_or_default();

        let axes = [across(normal), cross(normal, across(normal))];
        let planar: Vec<_> =
            rim.iter().map(|&own| axes.map(|axis| dot(axis, sub(own, middle)))).collect();
        let area_of = |triangles: &[[usize; 3]]| {
            triangles.iter().map(|corners| area(corners.map(|k| rim[k]))).sum::<f64>()
        };

        let zipped = shortest_cuts(rim);
        let triangles = delaunay(&planar, count, &[])
            .filter(|own| own.len() == zipped.len())
            .filter(|own| area_of(own) <= PLANAR_PREFERENCE * area_of(&zipped))
            .unwrap_or(zipped);

        let area = area_of(&triangles);
        let squares: f64 = rim.iter().map(|&own| dot(normal, sub(own, middle)).powi(2)).sum();
        let width = area / Ball::around_points(rim.iter().copied()).radius;
        Self { triangles, area, doubt: (squares / count as f64).sqrt().min(width) }
    }
}

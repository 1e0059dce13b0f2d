//! Mending T-junctions, where corners of some facets lie on a side of another.
//!
//! ```text
//!       c                c
//!      / \              /|\
//!     /   \     →      / | \
//!    a--m--b          a--m--b
//!     \ | /            \ | /
//! ```

use std::collections::BTreeMap;

use super::edges::{Side, facets_at_faulty_edges, open_sides, sorted_sides};
use super::redundant::drop_flagged;
use crate::Ball;
use crate::mesh::soup::{RawFacet, Soup};
use crate::mesh::triangle::{Foot, doubled_area_vector, edge_key, sides};
use crate::mesh::{Error, Mend};
use crate::spatial::BallTree;
use crate::vector::{distance, norm};

/// A point is never on a side if it is farther from it than this fraction of the side's length. A
/// free choice: more would mend sides that are hardly longer than the rounding, but would take
/// small true facets for slivers.
const STRAIGHT: f64 = 0.02;

/// The bytes that a loose vertex takes in the search tree, and that a junction takes in its list. A
/// free choice on the safe side, as [`Budget`](crate::mesh::limits::Budget) explains.
const JUNCTION_BYTES: usize = 250;

/// The vertices that lie on each side of a facet, in order around it.
type Junctions = [Vec<u32>; 4];

/// How far a point may be from a side of this length, and still lie on it.
fn reach_of_side(length: f64, reach: f64) -> f64 {
    reach.min(STRAIGHT * length)
}

/// Drops the triangles thinner than `reach` that lie at a faulty edge, or next to another such,
/// and returns how many. Cutting a polygon with a corner on a straight side leaves them.
pub fn drop_slivers(soup: &mut Soup, reach: f64) -> usize {
    let all_sides = sorted_sides(soup);
    let mut is_dropped = vec![false; soup.facets.len()];

    let mut suspects: Vec<usize> = facets_at_faulty_edges(&all_sides).collect();
    while let Some(suspect) = suspects.pop() {
        let facet = &soup.facets[suspect];
        if is_dropped[suspect] || !is_sliver(soup, facet, reach) {
            continue;
        }

        is_dropped[suspect] = true;
        for [from, to] in [0, 1, 2].map(|k| facet.side(k)) {
            // The facets of an edge with more than two have been suspects from the start.
            let ends = edge_key(from, to);
            let first = all_sides.partition_point(|side| side.ends < ends);
            let edge = all_sides[first..].iter().take(2).filter(|side| side.ends == ends);
            suspects.extend(edge.map(Side::facet));
        }
    }
    drop_flagged(&mut soup.facets, &is_dropped)
}

/// Whether a facet is a flat triangle with one corner on the opposite side.
fn is_sliver(soup: &Soup, facet: &RawFacet, reach: f64) -> bool {
    let &[a, b, c] = facet.corners() else {
        return false;
    };

    let corners = [a, b, c].map(|corner| soup.point(corner));
    let base = sides(corners).into_iter().map(|[from, to]| distance(from, to)).fold(0.0, f64::max);
    facet.degree == 1 && norm(doubled_area_vector(corners)) <= base * reach_of_side(base, reach)
}

/// Cuts each flat facet at the loose vertices within `reach` of its open sides, and returns how
/// many junctions that mends.
pub fn split_at_junctions(soup: &mut Soup, reach: f64) -> Result<usize, Error> {
    let junctions_of_facet = find_junctions(soup, reach)?;
    let count = junctions_of_facet.values().flatten().map(Vec::len).sum();

    for (index, junctions) in junctions_of_facet {
        note_cracks(soup, index, &junctions);
        let parts = soup.facets[index].parts;
        let triangles = cut(soup, soup.facets[index].corners(), &junctions);

        soup.facets[index] = RawFacet::flat(&triangles[0], parts);
        for triangle in &triangles[1..] {
            soup.add_facet(RawFacet::flat(triangle, parts))?;
        }
    }
    Ok(count)
}

/// Notes how far each of a facet's `junctions` is from its side.
fn note_cracks(soup: &mut Soup, facet: usize, junctions: &Junctions) {
    for (side, vertices) in junctions.iter().enumerate() {
        for &vertex in vertices {
            let ends = soup.facets[facet].side(side).map(|end| soup.point(end));
            let place = soup.point(vertex);
            soup.mends.push(Mend::crack(place, Foot::on(ends, place).distance));
        }
    }
}

/// The junctions of each flat facet that has any.
fn find_junctions(soup: &Soup, reach: f64) -> Result<BTreeMap<usize, Junctions>, Error> {
    let open = open_sides(&sorted_sides(soup));
    let mut vertices: Vec<u32> = open.iter().flat_map(|side| side.ends).collect();
    vertices.sort_unstable();
    vertices.dedup();

    // The charges go to a copy of the budget, since all this is soon freed again.
    let mut budget = soup.budget;
    budget.charge(vertices.len(), JUNCTION_BYTES)?;
    let loose = LooseVertices::new(soup, vertices);

    let mut junctions_of_facet: BTreeMap<usize, Junctions> = BTreeMap::new();
    let mut facet_count = soup.facets.len();
    for side in open.iter().filter(|side| soup.facets[side.facet()].degree == 1) {
        let on_side = loose.on_side(side, reach);
        if on_side.is_empty() {
            continue;
        }

        // Each junction will add a facet.
        facet_count += on_side.len();
        budget.admit_facets(facet_count)?;
        budget.charge(on_side.len(), JUNCTION_BYTES)?;
        junctions_of_facet.entry(side.facet()).or_default()[side.index()] = on_side;
    }
    Ok(junctions_of_facet)
}

/// The ends of the open sides, ready to be searched.
struct LooseVertices<'a> {
    soup: &'a Soup,
    vertices: Vec<u32>,
    tree: BallTree,
}

impl<'a> LooseVertices<'a> {
    fn new(soup: &'a Soup, vertices: Vec<u32>) -> Self {
        let ball = |&vertex: &u32| Ball { centre: soup.point(vertex), radius: 0.0 };
        let balls: Vec<Ball> = vertices.iter().map(ball).collect();
        Self { soup, vertices, tree: BallTree::new(&balls) }
    }

    /// The vertices that lie between the ends of a side, from its start on.
    fn on_side(&self, side: &Side, reach: f64) -> Vec<u32> {
        let facet = &self.soup.facets[side.facet()];
        let ends = facet.side(side.index()).map(|vertex| self.soup.point(vertex));
        let reach = reach_of_side(distance(ends[0], ends[1]), reach);

        let mut found = Vec::new();
        let is_near = |ball: &Ball| Foot::on(ends, ball.centre).distance <= ball.radius + reach;
        self.tree.search(is_near, |k| {
            let vertex = self.vertices[k];
            let fraction = Foot::on(ends, self.soup.point(vertex)).fraction;
            if 0.0 < fraction && fraction < 1.0 && !facet.corners().contains(&vertex) {
                found.push((fraction, vertex));
            }
        });

        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.into_iter().map(|(_, vertex)| vertex).collect()
    }
}

/// A triangle that may still have junctions on its sides.
struct Piece<'a> {
    corners: [u32; 3],
    junctions: [&'a [u32]; 3],
}

impl Piece<'_> {
    /// The longest of the sides that have junctions.
    fn side_to_cut(&self, soup: &Soup) -> Option<usize> {
        let lengths = sides(self.corners).map(|[from, to]| length(soup, from, to));
        let with_junctions = (0..3).filter(|&k| !self.junctions[k].is_empty());
        with_junctions.max_by(|&j, &k| lengths[j].total_cmp(&lengths[k]))
    }

    /// The two pieces that a cut leaves, from the middle junction of a side to the opposite corner.
    fn halves(mut self, side: usize) -> [Self; 2] {
        self.corners.rotate_left(side);
        self.junctions.rotate_left(side);
        let [a, b, c] = self.corners;
        let [on_ab, on_bc, on_ca] = self.junctions;

        let middle = on_ab.len() / 2;
        [
            Self { corners: [a, on_ab[middle], c], junctions: [&on_ab[..middle], &[], on_ca] },
            Self { corners: [on_ab[middle], b, c], junctions: [&on_ab[middle + 1..], on_bc, &[]] },
        ]
    }
}

/// Triangles that cover a facet and have a corner at each of its junctions. Each cut runs to the
/// opposite corner, so no triangle lies along a side.
fn cut(soup: &Soup, corners: &[u32], junctions: &Junctions) -> Vec<[u32; 3]> {
    let mut waiting = first_pieces(soup, corners, junctions);
    let mut triangles = Vec::new();
    while let Some(piece) = waiting.pop() {
        match piece.side_to_cut(soup) {
            Some(side) => waiting.extend(piece.halves(side)),
            None => triangles.push(piece.corners),
        }
    }
    triangles
}

/// A triangle as one piece, or a quadrilateral as two that share its shorter diagonal.
fn first_pieces<'a>(soup: &Soup, corners: &[u32], junctions: &'a Junctions) -> Vec<Piece<'a>> {
    let [first, second, third, fourth] = junctions.each_ref().map(Vec::as_slice);
    match *corners {
        [a, b, c] => vec![Piece { corners: [a, b, c], junctions: [first, second, third] }],
        [a, b, c, d] if length(soup, b, d) < length(soup, a, c) => vec![
            Piece { corners: [b, c, d], junctions: [second, third, &[]] },
            Piece { corners: [d, a, b], junctions: [fourth, first, &[]] },
        ],
        [a, b, c, d] => vec![
            Piece { corners: [a, b, c], junctions: [first, second, &[]] },
            Piece { corners: [c, d, a], junctions: [third, fourth, &[]] },
        ],
        _ => unreachable!("a facet has three or four corners"),
    }
}

fn length(soup: &Soup, from: u32, to: u32) -> f64 {
    distance(soup.point(from), soup.point(to))
}

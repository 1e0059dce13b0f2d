//! Welding corners that coincide, or nearly do, into one vertex.

use std::collections::HashMap;

use super::edges::{open_sides, sorted_sides};
use crate::Point;
use crate::mesh::soup::{PositionKey, Soup};
use crate::mesh::{Error, Mend};
use crate::vector::{bounds, distance, sub};

/// The bytes that a loose vertex takes in the table of cells. Derived, and rounded up: an entry of
/// 49 takes 3 × 8/7 times that while the table grows, and its list of vertices takes 16.
const CELL_BYTES: usize = 200;

/// The bound on the index of a cell. A free choice: any bound keeps the indices of the neighbours
/// from overflowing, and below 2⁵³ the cells are still told apart.
const MAX_CELL_INDEX: f64 = 1e15;

/// Welds corners with equal coordinates, and returns how many vertices that removes.
pub fn weld_equal(soup: &mut Soup) -> usize {
    if let Some(count) = soup.take_early_welds() {
        return count;
    }

    let mut first_at = HashMap::new();
    let mut welded_to = identity(soup);
    for &vertex in soup.facets.iter().flat_map(|facet| facet.corners()) {
        let position = PositionKey::of(soup.point(vertex));
        welded_to[vertex as usize] = *first_at.entry(position).or_insert(vertex);
    }
    renumber(soup, &welded_to)
}

/// Welds the ends of open sides that lie within `reach` of each other, and returns how many
/// vertices that removes. Vertices where the surface is closed stay apart, however near they are.
pub fn weld_close(soup: &mut Soup, reach: f64) -> Result<usize, Error> {
    let open = open_sides(&sorted_sides(soup));
    let most_loose_vertices = soup.vertices.len().min(2 * open.len());
    soup.budget.borrow(most_loose_vertices, CELL_BYTES)?;

    // The vertices that are kept are sorted into cubes as wide as the reach.
    let [origin, _] = bounds(soup.first_corners());
    let mut kept_in: HashMap<[i64; 3], Vec<u32>> = HashMap::new();
    let mut welded_to = identity(soup);
    for vertex in open.iter().flat_map(|side| side.ends) {
        let point = soup.point(vertex);
        let cell = cell_of(sub(point, origin), reach);

        let mut nearby = cells_around(cell).filter_map(|cell| kept_in.get(&cell)).flatten();
        match nearby.find(|&&other| distance(soup.point(other), point) <= reach) {
            Some(&other) => welded_to[vertex as usize] = other,
            None => kept_in.entry(cell).or_default().push(vertex),
        }
    }

    for (vertex, &kept) in (0..).zip(&welded_to).filter(|&(vertex, &kept)| vertex != kept) {
        let place = soup.point(kept);
        soup.mends.push(Mend::crack(place, distance(soup.point(vertex), place)));
    }
    Ok(renumber(soup, &welded_to))
}

fn cell_of(offset: Point, width: f64) -> [i64; 3] {
    offset.map(|x| (x / width).clamp(-MAX_CELL_INDEX, MAX_CELL_INDEX).floor() as i64)
}

/// A cell and its 26 neighbours.
fn cells_around([x, y, z]: [i64; 3]) -> impl Iterator<Item = [i64; 3]> {
    let around = |index: i64| index - 1..index + 2;
    around(z).flat_map(move |z| around(y).flat_map(move |y| around(x).map(move |x| [x, y, z])))
}

/// The renumbering that welds nothing.
fn identity(soup: &Soup) -> Vec<u32> {
    (0..soup.vertices.len() as u32).collect()
}

/// Replaces each vertex by the one that it is welded to, and returns how many that removes.
fn renumber(soup: &mut Soup, welded_to: &[u32]) -> usize {
    for node in soup.facets.iter_mut().flat_map(|facet| facet.nodes_mut()) {
        *node = welded_to[*node as usize];
    }
    (0..).zip(welded_to).filter(|&(vertex, &kept)| vertex != kept).count()
}

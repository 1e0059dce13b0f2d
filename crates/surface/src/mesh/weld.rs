//! Merging coincident corners into one vertex.

use std::collections::HashMap;

use super::Error;
use super::edges::open_sides;
use super::soup::{Soup, position_key};
use crate::vector::{bounds, distance};

/// Loose corners closer than this fraction of the mesh's size are merged. That covers the rounding
/// of coordinates printed with six digits.
pub const CLOSE: f64 = 1e-5;

/// Welds corners with equal coordinates, and returns how many vertices were removed.
pub fn weld_equal(soup: &mut Soup) -> usize {
    if let Some(welded) = soup.take_early_welds() {
        return welded;
    }
    let (mut first, mut kept) = (HashMap::new(), unchanged(soup));
    for &vertex in soup.facets.iter().flat_map(|facet| facet.corners()) {
        kept[vertex as usize] = *first.entry(position_key(soup.point(vertex))).or_insert(vertex);
    }
    apply(soup, &kept)
}

/// The diagonal of the box around the facets' first corners.
pub fn size(soup: &Soup) -> f64 {
    let [low, high] = bounds(soup.first_corners());
    distance(low, high)
}

/// Welds the ends of open sides that lie within `reach`, and returns how many were removed.
pub fn weld_close(soup: &mut Soup, reach: f64) -> Result<usize, Error> {
    let ([low, _], open) = (bounds(soup.first_corners()), open_sides(soup));
    soup.budget.borrow(soup.vertices.len().min(2 * open.len()), 200)?;
    let (mut cells, mut kept) = (HashMap::<[i64; 3], Vec<u32>>::new(), unchanged(soup));
    for vertex in open.iter().flat_map(|side| side.ends) {
        let point = soup.point(vertex);
        let cell =
            [0, 1, 2].map(|k| ((point[k] - low[k]) / reach).clamp(-1e15, 1e15).floor() as i64);
        let around = (0..27).filter_map(|k| {
            cells.get(&[cell[0] + k % 3 - 1, cell[1] + k / 3 % 3 - 1, cell[2] + k / 9 - 1])
        });
        match around.flatten().find(|&&other| distance(soup.point(other), point) <= reach) {
            Some(&other) => kept[vertex as usize] = other,
            None => cells.entry(cell).or_default().push(vertex),
        }
    }
    Ok(apply(soup, &kept))
}

fn unchanged(soup: &Soup) -> Vec<u32> {
    (0..soup.vertices.len() as u32).collect()
}

fn apply(soup: &mut Soup, kept: &[u32]) -> usize {
    for node in soup.facets.iter_mut().flat_map(|facet| facet.nodes_mut()) {
        *node = kept[*node as usize];
    }
    (0..).zip(kept).filter(|&(from, &to)| from != to).count()
}

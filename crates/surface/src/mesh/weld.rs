//! Merging coincident corners into one vertex.

use std::collections::HashMap;

use super::soup::Soup;
use crate::vector::{bounds, distance};

/// Loose corners closer than this fraction of the mesh's size are merged. That covers the rounding
/// of coordinates printed with six digits.
const CLOSE: f64 = 1e-5;

/// Welds corners with equal coordinates, and returns how many vertices were removed.
pub fn weld_equal(soup: &mut Soup) -> usize {
    let mut first = HashMap::new();
    // Adding zero turns −0 into +0.
    let key = |vertex: usize| soup.vertices[vertex].map(|x| (x + 0.0).to_bits());
    let corners = soup.facets.iter().flat_map(|facet| facet.corners());
    let kept: HashMap<usize, usize> =
        corners.map(|&v| (v, *first.entry(key(v)).or_insert(v))).collect();
    apply(soup, &kept)
}

/// Welds those of the `loose` corners that nearly coincide, and returns how many were removed.
pub fn weld_close(soup: &mut Soup, loose: &[usize]) -> usize {
    let [low, high] = bounds(soup.facets.iter().map(|facet| soup.vertices[facet.nodes[0]]));
    let reach = CLOSE * distance(low, high);
    let (mut cells, mut kept) = (HashMap::<[i64; 3], Vec<usize>>::new(), HashMap::new());
    for &vertex in loose {
        let point = soup.vertices[vertex];
        let cell =
            [0, 1, 2].map(|k| ((point[k] - low[k]) / reach).clamp(-1e15, 1e15).floor() as i64);
        let around = (0..27).filter_map(|k| {
            cells.get(&[cell[0] + k % 3 - 1, cell[1] + k / 3 % 3 - 1, cell[2] + k / 9 - 1])
        });
        match around.flatten().find(|&&other| distance(soup.vertices[other], point) <= reach) {
            Some(&other) => drop(kept.insert(vertex, other)),
            None => cells.entry(cell).or_default().push(vertex),
        }
    }
    apply(soup, &kept)
}

fn apply(soup: &mut Soup, kept: &HashMap<usize, usize>) -> usize {
    for node in soup.facets.iter_mut().flat_map(|facet| &mut facet.nodes) {
        *node = *kept.get(node).unwrap_or(node);
    }
    kept.iter().filter(|(from, to)| from != to).count()
}

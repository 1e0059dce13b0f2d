//! The sides of the facets, gathered into edges.

use super::soup::Soup;

/// One side of one facet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    /// Its vertices, the lesser first.
    pub ends: [u32; 2],
    facet: u32,
    index: u8,
    pub ascending: bool,
}

impl Side {
    pub fn facet(&self) -> usize {
        self.facet as usize
    }

    /// The corner of the facet at which it starts.
    pub fn index(&self) -> usize {
        self.index.into()
    }
}

/// Every side that has a length, sorted so that those of one edge are together.
pub fn sides(soup: &Soup) -> Vec<Side> {
    let mut sides = Vec::with_capacity(soup.facets.iter().map(|f| f.corners().len()).sum());
    for (facet, corners) in (0..).zip(soup.facets.iter().map(|facet| facet.corners())) {
        for (index, (&a, &b)) in (0..).zip(corners.iter().zip(corners.iter().cycle().skip(1))) {
            let side = Side { ends: [a.min(b), a.max(b)], facet, index, ascending: a < b };
            sides.extend((a != b).then_some(side));
        }
    }
    sides.sort_unstable();
    sides
}

pub fn edges(sides: &[Side]) -> impl Iterator<Item = &[Side]> {
    sides.chunk_by(|a, b| a.ends == b.ends)
}

/// The sides that no other facet shares.
pub fn open_sides(soup: &Soup) -> Vec<Side> {
    edges(&sides(soup)).filter(|edge| edge.len() == 1).map(|edge| edge[0]).collect()
}

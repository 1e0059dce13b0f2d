//! Removing the faces that are thinner than their grain: needles by a collapse, and caps by a flip.

use super::glued::{Glued, next, previous};
use crate::space::Space;

/// The most passes over the faces. Each removes the slivers at the edge of a cluster.
///
/// A free choice: clusters are a few faces deep. It ends the flipping where that makes new slivers.
const MOST_PASSES: usize = 60;

pub fn remove(surface: &mut Glued, space: &Space) {
    for _ in 0..MOST_PASSES {
        let collapses = collapse_short_edges(surface, space);
        if collapses + flip_caps(surface) == 0 {
            return;
        }
    }
    collapse_short_edges(surface, space);
}

/// The sides of the faces that remain.
fn live_sides(surface: &Glued) -> Vec<usize> {
    (0..3 * surface.is_removed.len()).filter(|side| !surface.is_removed[side / 3]).collect()
}

/// Welds the ends of each edge that is shorter than the grain, and returns how many.
fn collapse_short_edges(surface: &mut Glued, space: &Space) -> usize {
    let mut welded_to: Vec<usize> = (0..surface.soup.vertices.len()).collect();
    let mut is_involved = vec![false; welded_to.len()];
    let mut count = 0;

    // A vertex that has moved waits for the next pass, so that no chain of welds carries it far.
    for side in live_sides(surface) {
        let mut ends = surface.ends(side);
        ends.sort_by_key(|&end| (!is_involved[end], !space.is_given(end), end));

        let [kept, moved] = ends;
        let is_free = !is_involved[moved] && welded_to[kept] == kept;
        if is_free && surface.soup.length(ends) < surface.soup.faces[side / 3].grain {
            welded_to[moved] = kept;
            is_involved[kept] = true;
            is_involved[moved] = true;
            count += 1;
        }
    }

    for face in &mut surface.soup.faces {
        face.corners = face.corners.map(|corner| welded_to[corner]);
    }
    for side in live_sides(surface) {
        let [from, to] = surface.ends(side);
        if from == to && !surface.is_removed[side / 3] {
            surface.dissolve(side);
        }
    }
    count
}

/// Flips the longest edge of each thin face, and cancels faces that lie back to back. Returns how
/// many changes that makes.
fn flip_caps(surface: &mut Glued) -> usize {
    let mut count = 0;
    for side in live_sides(surface) {
        let Some(partner) = surface.partner(side) else { continue };

        if surface.start(previous(side)) == surface.start(previous(partner)) {
            surface.cancel(side, partner);
            count += 1;
        } else if is_base_of_cap(surface, side)
            // Between two thin faces only the longest edge of both may go, or flips would go in circles.
            && (is_base_of_cap(surface, partner) || !is_thin(surface, partner / 3))
        {
            surface.flip(side, partner);
            count += 1;
        }
    }
    count
}

/// Whether a side is the longest of a thin face that has no short one.
fn is_base_of_cap(surface: &Glued, side: usize) -> bool {
    let length = |side: usize| surface.soup.length(surface.ends(side));
    let others = [length(next(side)), length(previous(side))];
    let grain = surface.soup.faces[side / 3].grain;

    others.iter().all(|&other| grain <= other && other <= length(side))
        && is_thin(surface, side / 3)
}

fn is_thin(surface: &Glued, face: usize) -> bool {
    let lengths = (3 * face..3 * face + 3).map(|side| surface.soup.length(surface.ends(side)));
    let face = &surface.soup.faces[face];

    2.0 * surface.soup.area(face) < face.grain * lengths.fold(0.0, f64::max)
}

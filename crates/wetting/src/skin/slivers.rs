//! Removing the faces that are only noise: needles by a collapse, and caps by a flip.

use std::collections::HashSet;

use surface::Point;
use surface::mesh::triangle::{doubled_area_vector, edge_key, sides};
use surface::vector::{distance, dot, norm, unit};

use super::glued::{Glued, next, previous};
use crate::space::Space;

/// The most passes over the faces. Each removes the slivers at the edge of a cluster.
///
/// A free choice: clusters are a few faces deep, and each pass makes them better.
const MOST_PASSES: usize = 60;

/// A collapse is clean if no face turns further than to this cosine: about 25°.
///
/// A free choice, below the angle that merging takes for a crease.
const CLEAN_TURN: f64 = 0.9;

/// A face that is thinner than this fraction of its grain has no normal to speak of.
///
/// A free choice, which lies between the jitter of the exact step and the rounding of a file.
const DEGENERATE: f64 = 1e-3;

pub fn remove(surface: &mut Glued, space: &Space) {
    for _ in 0..MOST_PASSES {
        let collapses = collapse_short_edges(surface, space);
        if collapses + flip_caps(surface) == 0 {
            return;
        }
    }
}

/// The sides of the faces that remain.
fn live_sides(surface: &Glued) -> Vec<usize> {
    (0..3 * surface.is_removed.len()).filter(|side| !surface.is_removed[side / 3]).collect()
}

/// Welds the ends of each edge that is shorter than the grain, or than the slack if that is clean.
/// Returns how many.
fn collapse_short_edges(surface: &mut Glued, space: &Space) -> usize {
    let mut faces_at = vec![Vec::new(); surface.soup.vertices.len()];
    for side in live_sides(surface) {
        faces_at[surface.start(side)].push(side / 3);
    }

    // A vertex that another was welded to waits for the next pass, so that no chain carries one
    // far.
    let mut has_gained = vec![false; faces_at.len()];
    let mut count = 0;
    for side in live_sides(surface) {
        let mut ends = surface.ends(side);
        let length = surface.soup.length(ends);
        let face = &surface.soup.faces[side / 3];
        if length >= face.slack || ends[0] == ends[1] {
            continue;
        }

        let is_allowed = |&[moved, kept]: &[usize; 2]| {
            !has_gained[moved]
                && (length < face.grain || is_clean(surface, &faces_at[moved], [moved, kept]))
        };
        ends.sort_by_key(|&end| (space.is_given(end), end));
        let Some([moved, kept]) = [ends, [ends[1], ends[0]]].into_iter().find(is_allowed) else {
            continue;
        };

        for &index in &faces_at[moved] {
            let face = &mut surface.soup.faces[index];
            face.corners = face.corners.map(|corner| if corner == moved { kept } else { corner });
        }
        has_gained[kept] = true;
        count += 1;
    }

    for side in live_sides(surface) {
        let [from, to] = surface.ends(side);
        if from == to && !surface.is_removed[side / 3] {
            surface.dissolve(side);
        }
    }
    count
}

/// Whether none of the `faces` at a vertex turns much if that is moved onto another.
fn is_clean(surface: &Glued, faces: &[usize], [moved, kept]: [usize; 2]) -> bool {
    let soup = &surface.soup;
    let mut remaining =
        faces.iter().map(|&face| &soup.faces[face]).filter(|own| !own.corners.contains(&kept));

    remaining.all(|face| {
        let after =
            face.corners.map(|corner| soup.vertices[if corner == moved { kept } else { corner }]);
        unit(doubled_area_vector(after))
            .is_some_and(|normal| dot(normal, soup.normal(face)) > CLEAN_TURN)
    })
}

/// Flips the longest edge of each thin face where that helps, and cancels faces that lie back to
/// back. Returns how many changes that makes.
fn flip_caps(surface: &mut Glued) -> usize {
    // An edge at which a sheet ends must stay an edge of the wall.
    let edge_of = |surface: &Glued, side| {
        let [from, to] = surface.ends(side);
        edge_key(from, to)
    };
    let unglued = live_sides(surface).into_iter().filter(|&side| surface.partner(side).is_none());
    let junctions: HashSet<_> = unglued.map(|side| edge_of(surface, side)).collect();

    let mut count = 0;
    for side in live_sides(surface) {
        let Some(partner) = surface.partner(side) else { continue };

        if surface.start(previous(side)) == surface.start(previous(partner)) {
            surface.cancel(side, partner);
            count += 1;
        } else if is_longest(surface, side)
            && flip_helps(surface, side, partner)
            && !junctions.contains(&edge_of(surface, side))
        {
            surface.flip(side, partner);
            count += 1;
        }
    }
    count
}

fn is_longest(surface: &Glued, side: usize) -> bool {
    let length = |side: usize| surface.soup.length(surface.ends(side));
    length(side) >= length(next(side)).max(length(previous(side)))
}

/// Whether the face of a `side` is thin, and better once that side is flipped.
fn flip_helps(surface: &Glued, side: usize, partner: usize) -> bool {
    let soup = &surface.soup;
    let [cap, other] = [side, partner].map(|own| &soup.faces[own / 3]);
    let [own_height, other_height] = [cap, other].map(|face| height(soup.points(face)));
    if own_height >= cap.slack {
        return false;
    }

    // Faces along one line are best untangled from the longest edge on, which always gets shorter.
    let [a, b, c, d] = [side, next(side), previous(side), previous(partner)]
        .map(|own| soup.vertices[surface.start(own)]);
    if own_height.max(other_height) < DEGENERATE * cap.grain {
        return is_longest(surface, partner) && distance(c, d) < distance(a, b);
    }

    // The new faces take the place of the other, so they must face as it does.
    let is_better = |corners: [Point; 3]| {
        let normal = unit(doubled_area_vector(corners)).unwrap_or_default();
        dot(normal, soup.normal(other)) > CLEAN_TURN && height(corners) > own_height
    };
    other_height > own_height && is_better([c, a, d]) && is_better([d, b, c])
}

/// The least height of a triangle.
fn height(corners: [Point; 3]) -> f64 {
    let longest =
        sides(corners).map(|[from, to]| distance(from, to)).into_iter().fold(0.0, f64::max);
    norm(doubled_area_vector(corners)) / longest.max(f64::MIN_POSITIVE)
}

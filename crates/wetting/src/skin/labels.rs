//! Which of several faces that lie on each other gives the wall its origin.
//!
//! A plane comes before all, and a single face before the wall of a solid. Then comes the face whose
//! stretch of one material is the smallest, as a rug's is against a floor's, and then the last.

use rayon::prelude::*;
use surface::mesh::triangle::height_over;
use surface::vector::dot;

use crate::boxes::{Boxes, around};
use crate::edges::{Edges, areas_of_groups};
use crate::soup::{Face, PARALLEL, Role, Soup, centroid};

/// Two areas are equal if they differ by less than this fraction.
///
/// A free choice, above what the closing of gaps changes.
const SAME_AREA: f64 = 1e-3;

/// Gives each face of a `skin` the role and the origin of the foremost face of `soup` that it lies on.
pub fn choose(skin: &mut Soup, soup: &Soup) {
    let label = |index: usize| {
        let Face { role, origin, .. } = soup.faces[index];
        (role, origin.shape, origin.label)
    };
    let stretches = Edges::of(soup).groups(|_, a, b| label(a) == label(b));
    let areas = areas_of_groups(soup, &stretches);
    let boxes = Boxes::new(soup.faces.iter().map(|face| around(soup.points(face), face.slack)));

    let foremost = |face: &Face| {
        let middle = centroid(skin.points(face));
        let normal = skin.normal(face);
        let lies_on = |&index: &usize| {
            let other = &soup.faces[index];
            let height = height_over(soup.points(other), middle);
            height.is_some_and(|height| height.abs() <= face.slack.max(other.slack))
                && dot(normal, soup.normal(other)).abs() > PARALLEL
        };
        let mut under: Vec<usize> =
            boxes.meeting(around([middle], face.slack)).filter(lies_on).collect();
        if under.iter().any(|&index| soup.faces[index].role == Role::Loose) {
            under.retain(|&index| soup.faces[index].role != Role::Wall);
        }

        let least = under.iter().map(|&index| areas[index]).fold(f64::INFINITY, f64::min);
        let rank = |&index: &usize| {
            (soup.faces[index].role.is_frame(), areas[index] <= (1.0 + SAME_AREA) * least, index)
        };
        let chosen = under.into_iter().max_by_key(rank).map_or(face, |index| &soup.faces[index]);
        Face { corners: face.corners, grain: face.grain, slack: face.slack, ..*chosen }
    };
    skin.faces = skin.faces.par_iter().map(foremost).collect();
}

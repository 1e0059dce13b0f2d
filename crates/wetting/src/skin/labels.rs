//! Which of several faces that lie on each other gives the wall its origin.
//!
//! A plane comes before all, and a single face before the wall of a solid. Then comes the face
//! whose stretch of one material is the smallest, as a rug's is against a floor's, and then the
//! last.

use rayon::prelude::*;
use surface::Point;
use surface::mesh::triangle::{doubled_area_vector, height_over};
use surface::vector::{dot, unit};

use crate::boxes::{Boxes, around};
use crate::edges::{Edges, areas_of_groups};
use crate::soup::{Face, PARALLEL, Role, Soup, centroid};

/// Two areas are equal if they differ by less than this fraction.
///
/// A free choice, above what the closing of gaps changes.
const SAME_AREA: f64 = 1e-3;

/// The faces of a soup, ready to tell which of them covers a place.
pub struct Cover<'a> {
    soup: &'a Soup,
    /// For each face, the area of its stretch of one material.
    areas: Vec<f64>,
    boxes: Boxes,
}

impl<'a> Cover<'a> {
    pub fn new(soup: &'a Soup) -> Self {
        let label = |index: usize| {
            let Face { role, origin, .. } = soup.faces[index];
            (role, origin.shape, origin.label)
        };
        let stretches = Edges::of(soup).groups(|_, a, b| label(a) == label(b));
        let boxes = Boxes::new(soup.faces.iter().map(|face| around(soup.points(face), face.slack)));

        Self { soup, areas: areas_of_groups(soup, &stretches), boxes }
    }

    /// Gives each face of a `skin` the role and the origin of the foremost face that it lies on.
    pub fn relabel(&self, skin: &mut Soup) {
        let relabelled = |face: &Face| {
            let chosen = self.foremost(skin.points(face), face.slack).unwrap_or(face);
            Face { corners: face.corners, grain: face.grain, slack: face.slack, ..*chosen }
        };
        skin.faces = skin.faces.par_iter().map(relabelled).collect();
    }

    /// The foremost face that a triangle with these `corners` and this `slack` lies on.
    pub fn foremost(&self, corners: [Point; 3], slack: f64) -> Option<&'a Face> {
        let Self { soup, areas, boxes } = self;
        let middle = centroid(corners);
        let normal = unit(doubled_area_vector(corners)).unwrap_or_default();

        let lies_on = |&index: &usize| {
            let other = &soup.faces[index];
            let height = height_over(soup.points(other), middle);
            height.is_some_and(|height| height.abs() <= slack.max(other.slack))
                && dot(normal, soup.normal(other)).abs() > PARALLEL
        };
        let mut under: Vec<usize> =
            boxes.meeting(around([middle], slack)).filter(lies_on).collect();
        if under.iter().any(|&index| soup.faces[index].role.is_single()) {
            under.retain(|&index| soup.faces[index].role != Role::Wall);
        }

        let least = under.iter().map(|&index| areas[index]).fold(f64::INFINITY, f64::min);
        let rank = |&index: &usize| {
            (soup.faces[index].role.is_frame(), areas[index] <= (1.0 + SAME_AREA) * least, index)
        };
        under.into_iter().max_by_key(rank).map(|index| &soup.faces[index])
    }
}

//! Finding the ears on a mesh.

use tdie_solver::Point;
use tdie_solver::surface::Surface;
use tdie_solver::surface::mesh::Mesh;
use tdie_solver::surface::vector::{distance, scale};

use super::facets::{Axis, Measures, Triangle, first_crossing, measure};
use super::options::{Ear, refused};
use super::side::Side;
use crate::error::Error;

/// The radius of the patch that stands for an ear which is given as a point, in metres. A free
/// choice: it lies within a canal's entrance, and a smaller one would hold too few facets.
pub const PATCH_RADIUS: f64 = 0.002;
/// A point that is further than this from the wall, in metres, was not meant to lie on it. A free
/// choice: it forgives a point that was read off a picture, and refuses one in the wrong unit.
const FARTHEST_POINT: f64 = 0.02;
/// The most names of parts that a refusal lists. A free choice, which keeps the message short.
const MOST_NAMES: usize = 20;

/// The part of the wall that stands for an ear.
#[derive(Debug, Clone)]
pub struct FoundEar {
    /// The name of the part.
    pub part: String,
    /// The point around which the part is made, in the mesh's unit, unless the mesh's file has it.
    pub around: Option<Point>,
    /// The centroid of the part, in metres.
    pub centre: Point,
    /// The area of the part, in square metres.
    pub area: f64,
    /// How the ear was found, in words.
    pub place: String,
}

impl FoundEar {
    /// The ear on this `side` in words, with its size and its centre.
    pub fn describe(&self, side: Side) -> String {
        let [x, y, z] = scale(self.centre, 1e3);
        let area = 1e6 * self.area;
        format!("the {side} ear is {}: {area:.1} mm² at ({x:.1}, {y:.1}, {z:.1}) mm", self.place)
    }
}

/// The search for the ear on one side of a mesh.
pub struct Search<'a> {
    pub mesh: &'a Mesh,
    /// The mesh's triangles, in metres.
    pub triangles: &'a [Triangle],
    /// The mesh's unit, in metres.
    pub metres: f64,
    pub side: Side,
    /// Whether the mesh is already turned and centred, so that its y axis passes through the ears.
    pub is_posed: bool,
}

impl Search<'_> {
    /// The ear that the user has `given`, or that the mesh suggests.
    pub fn find(&self, given: &Ear) -> Result<FoundEar, Error> {
        match given {
            Ear::Part(name) => self.on_part(self.part_called(name)?),
            Ear::Point(point) => self.around(*point, "the wall at the given point"),
            Ear::Automatic => {
                let names = self.mesh.parts();
                match names.iter().position(|name| is_named_for(self.side, name)) {
                    Some(part) => self.on_part(part),
                    None => self.around(
                        self.point_on_axis()?,
                        "where the y axis meets the head, since no part has its name",
                    ),
                }
            }
        }
    }

    /// The index of the part with the `wanted` name, or else with that name in another case.
    fn part_called(&self, wanted: &str) -> Result<usize, Error> {
        let names = self.mesh.parts();
        let exact = names.iter().position(|name| name == wanted);
        let loose = names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
        if let Some(part) = exact.or(loose) {
            return Ok(part);
        }

        let listed = &names[..names.len().min(MOST_NAMES)];
        let known = if listed.is_empty() { "none".to_owned() } else { format!("{listed:?}") };
        Err(refused(format!(
            "the mesh has no part {wanted:?} for the {} ear, but {known}: \
             give one of its parts, or a point as x,y,z",
            self.side
        )))
    }

    /// The point at which the y axis first meets this side, in the mesh's unit.
    fn point_on_axis(&self) -> Result<Point, Error> {
        let side = self.side;
        if !self.is_posed {
            return Err(refused(format!(
                "no part is named for the {side} ear, and the head is turned by its nose and both \
                 ears: give each ear"
            )));
        }

        let Some(distance) = first_crossing(self.triangles, Axis::Y, side.sign()) else {
            return Err(refused(format!(
                "no part is named for the {side} ear, and the y axis misses the head on that side: \
                 move the origin between the ears, or give each ear"
            )));
        };
        Ok([0.0, side.sign() * distance / self.metres, 0.0])
    }

    /// The ear on the mesh's own `part`.
    fn on_part(&self, part: usize) -> Result<FoundEar, Error> {
        let name = &self.mesh.parts()[part];
        self.ear(name.clone(), &format!("the part {name:?}"), measure(self.mesh, part))
    }

    /// The ear on a new part around `point`. `place` says in words where that is.
    fn around(&self, point: Point, place: &str) -> Result<FoundEar, Error> {
        let side = self.side;
        let name = format!("{side} ear canal");
        let marked = self.mesh.clone().with_part_around(&name, point, PATCH_RADIUS / self.metres);
        let measures = measure(&marked, self.mesh.parts().len());

        // The part may be one large facet, whose centroid can be as far off as the facet is wide.
        let gap = distance(measures.centroid, point) - measures.area.sqrt();
        if gap.is_nan() || gap * self.metres > FARTHEST_POINT {
            return Err(refused(format!(
                "the point for the {side} ear is {:.0} mm from the wall: \
                 give one on it, in the unit of the mesh",
                1e3 * gap * self.metres
            )));
        }
        Ok(FoundEar { around: Some(point), ..self.ear(name, place, measures)? })
    }

    /// The ear on the `part` with these `measures`. `place` says in words where that is.
    fn ear(&self, part: String, place: &str, measures: Measures) -> Result<FoundEar, Error> {
        let side = self.side;
        if measures.area == 0.0 {
            return Err(refused(format!("{place} has no facets: give another for the {side} ear")));
        }

        let area = measures.area * self.metres * self.metres;
        let centre = scale(measures.centroid, self.metres);
        Ok(FoundEar { part, around: None, centre, area, place: place.to_owned() })
    }
}

/// Whether `name` is one such as `left`, `Left ear` or `ear_left`.
fn is_named_for(side: Side, name: &str) -> bool {
    let letters: String =
        name.to_lowercase().chars().filter(|letter| letter.is_alphabetic()).collect();
    [format!("{side}"), format!("{side}ear"), format!("ear{side}")].contains(&letters)
}

//! Finding the ears on a mesh.

use tdie_solver::Point;
use tdie_solver::surface::Surface;
use tdie_solver::surface::mesh::Mesh;
use tdie_solver::surface::vector::{distance, scale};

use super::facets::{Triangle, first_crossing, measure};
use super::options::{Ear, refused};
use crate::error::Error;

pub const SIDES: [&str; 2] = ["left", "right"];
/// The radius of the patch that stands for an ear which is given as a point, in metres. It lies within a canal's entrance.
pub const PATCH_RADIUS: f64 = 0.002;
/// A point that is further than this from the wall, in metres, was not meant to lie on it.
const FARTHEST: f64 = 0.02;

/// The part of the wall that stands for an ear.
#[derive(Debug, Clone)]
pub struct FoundEar {
    pub part: String,
    /// If the mesh's file has no such part, the point around which it is made, in the mesh's unit.
    pub around: Option<Point>,
    /// In metres.
    pub centre: Point,
    pub area: f64,
    /// How it was found.
    pub account: String,
}

fn is_named_for(side: &str, name: &str) -> bool {
    let letters: String =
        name.to_lowercase().chars().filter(|letter| letter.is_alphabetic()).collect();
    [side.to_owned(), format!("{side}ear"), format!("ear{side}")].contains(&letters)
}

/// The ear of one `side`, 0 for the left. `metres` is the mesh's unit.
pub fn find(
    mesh: &Mesh,
    triangles: &[Triangle],
    metres: f64,
    side: usize,
    given: &Ear,
) -> Result<FoundEar, Error> {
    let (parts, name) = (mesh.parts(), SIDES[side]);
    let named = match given {
        Ear::Part(wanted) => {
            let index = parts.iter().position(|part| part == wanted);
            let index = index.or_else(|| {
                parts.iter().position(|part| part.to_lowercase() == wanted.to_lowercase())
            });
            let known = if parts.is_empty() {
                "none".to_owned()
            } else {
                format!("{:?}", &parts[..parts.len().min(20)])
            };
            Some(index.ok_or_else(|| refused(format_args!("the mesh has no part {wanted:?} for the {name} ear, but {known}: give one of its parts, or a point as x,y,z")))?)
        }
        Ear::Automatic => parts.iter().position(|part| is_named_for(name, part)),
        Ear::Point(_) => None,
    };
    let (part, around, how, (area, centre)) = match named {
        Some(index) => (
            parts[index].clone(),
            None,
            format!("the part {:?}", parts[index]),
            measure(mesh, index),
        ),
        None => {
            let (point, how) = match given {
                Ear::Point(point) => (*point, "the wall at the given point"),
                _ => (
                    on_axis(triangles, side)?.map(|x| x / metres),
                    "where the y axis meets the head, since no part has its name",
                ),
            };
            let part = format!("{name} ear canal");
            let measures = measure(
                &mesh.clone().with_part_around(&part, point, PATCH_RADIUS / metres),
                parts.len(),
            );
            let gap = distance(measures.1, point) - measures.0.sqrt();
            if gap.is_nan() || gap * metres > FARTHEST {
                return Err(refused(format_args!(
                    "the point for the {name} ear is {:.0} mm from the wall: give one on it, in the unit of the mesh",
                    1e3 * gap * metres
                )));
            }
            (part, Some(point), how.to_owned(), measures)
        }
    };
    if area == 0.0 {
        return Err(refused(format_args!("{how} has no facets: give another for the {name} ear")));
    }
    let (area, centre) = (area * metres * metres, scale(centre, metres));
    let [x, y, z] = centre.map(|metres| 1e3 * metres);
    let account =
        format!("the {name} ear is {how}: {:.1} mm² at ({x:.1}, {y:.1}, {z:.1}) mm", 1e6 * area);
    Ok(FoundEar { part, around, centre, area, account })
}

fn on_axis(triangles: &[Triangle], side: usize) -> Result<Point, Error> {
    let sign = [1.0, -1.0][side];
    let range = first_crossing(triangles, 1, sign).ok_or_else(|| {
        refused(format_args!("no part is named for the {} ear, and the y axis misses the head on that side: move the origin between the ears, or give each ear", SIDES[side]))
    })?;
    Ok([0.0, sign * range, 0.0])
}

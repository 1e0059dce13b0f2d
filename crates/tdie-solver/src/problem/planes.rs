//! The infinite planes that bound the fluid.

use surface::vector::{dot, sub};
use surface::{Plane, Point};

use super::wall::Wall;
use crate::faults::{Fault, Refusal, Subject};

/// The reflection factor of a hard plane.
pub(crate) const HARD_REFLECTION: f64 = 1.0;
/// The reflection factor of a soft plane.
const SOFT_REFLECTION: f64 = -1.0;

/// The largest cosine that counts as a right angle.
///
/// Derived: two unit normals that are each rounded to six decimals have a product that errs by at
/// most 2 · √3 · 5e-7.
const RIGHT_ANGLE: f64 = 2e-6;

/// A plane as the user gives it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GivenPlane {
    pub point: Point,
    pub normal: Point,
    pub wall: Wall,
    /// Whether the scene goes on behind the plane, as its mirror image.
    pub is_mirror: bool,
}

/// The planes in coordinates about `origin`, each with its reflection factor.
pub(super) fn checked_planes(
    given: &[GivenPlane],
    origin: Point,
) -> Result<Vec<(Plane, f64)>, Refusal> {
    let mut planes: Vec<(Plane, f64)> = Vec::new();

    for (index, &GivenPlane { point, normal, wall, .. }) in given.iter().enumerate() {
        let subject = Subject::Plane(index);
        let plane =
            Plane::new(sub(point, origin), normal).map_err(|error| subject.refuse(error))?;

        // Only planes at right angles have so few mirror images.
        let is_oblique = |other: &Plane| dot(other.normal(), plane.normal()).abs() > RIGHT_ANGLE;
        if let Some(other) = planes.iter().position(|(other, _)| is_oblique(other)) {
            return Err(subject.refuse(Fault::Oblique(other)));
        }

        let reflection = reflection_factor(wall).ok_or(subject.refuse(Fault::AbsorbingPlane))?;
        planes.push((plane, reflection));
    }

    Ok(planes)
}

/// The sign of a plane's mirror image. An absorbing plane has no such image.
fn reflection_factor(wall: Wall) -> Option<f64> {
    let admittance = wall.law().admittance();

    if admittance.is_rigid() {
        Some(HARD_REFLECTION)
    } else if admittance.is_soft() {
        Some(SOFT_REFLECTION)
    } else {
        None
    }
}

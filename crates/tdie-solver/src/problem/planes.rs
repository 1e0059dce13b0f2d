//! The infinite planes that bound the fluid, and the fields of sources among them.

use std::iter::Sum;
use std::ops::Mul;

use surface::vector::{dot, sub};
use surface::{Image, Plane, Point};

use super::wall::{BoundaryCondition, Wall};
use crate::faults::{Fault, Refusal, Subject};

/// The largest cosine of a right angle, for normals that are given to six digits.
const RIGHT_ANGLE: f64 = 2e-6;

/// A plane as the user gives it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GivenPlane {
    pub point: Point,
    pub normal: Point,
    pub wall: Wall,
}

/// The planes in coordinates about `origin`, each with its reflection factor.
pub(super) fn checked_planes(
    given: &[GivenPlane],
    origin: Point,
) -> Result<Vec<(Plane, f64)>, Refusal> {
    let mut planes: Vec<(Plane, f64)> = Vec::new();
    for (index, &GivenPlane { point, normal, wall }) in given.iter().enumerate() {
        let subject = Subject::Plane(index);
        let plane =
            Plane::new(sub(point, origin), normal).map_err(|error| subject.refuse(error))?;
        let is_oblique =
            |(other, _): &(Plane, f64)| dot(other.normal(), plane.normal()).abs() > RIGHT_ANGLE;
        if let Some(other) = planes.iter().position(is_oblique) {
            return Err(subject.refuse(Fault::Oblique(other)));
        }
        planes.push(match BoundaryCondition::from(wall) {
            condition if condition.is_rigid() => (plane, 1.0),
            condition if condition.is_soft() => (plane, -1.0),
            _ => return Err(subject.refuse(Fault::AbsorbingPlane)),
        });
    }
    Ok(planes)
}

/// The fluid without obstacles, in the problem's coordinates.
#[derive(Debug, Clone)]
pub(crate) struct Space {
    pub sound_speed: f64,
    /// The identity comes first.
    pub images: Vec<Image>,
}

impl Space {
    /// A `field` of free space with its reflections, at `point`.
    pub fn reflected<T: Sum + Mul<f64, Output = T>>(
        &self,
        point: Point,
        field: impl Fn(Point) -> T,
    ) -> T {
        self.images.iter().map(|image| field(image.point(point)) * image.sign()).sum()
    }
}

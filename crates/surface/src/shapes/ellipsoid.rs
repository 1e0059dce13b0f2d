//! Spheres and ellipsoids, on the six charts of the cubed sphere.

use std::f64::consts::FRAC_PI_4;

use super::cuboid::{cube_face, stretched};
use crate::error::positive;
use crate::vector::{add_scaled, dot, norm, scale};
use crate::{Chart, Error, Frame, Parameter, Point, Surface};

/// The unit sphere on the charts [`Chart::SPHERE`]: a cube's faces, projected at equal angles.
#[inline]
pub fn unit_sphere(at: Parameter) -> Frame {
    let [s, t] = [at.u, at.v].map(|x| (FRAC_PI_4 * x).tan());
    let face = cube_face(at.chart, s, t);
    let inverse = 1.0 / norm(face.position);
    let position = scale(face.position, inverse);
    let tangent = |along: Point, tan: f64| {
        let across = add_scaled(along, -dot(along, position), position);
        scale(across, inverse * FRAC_PI_4 * (1.0 + tan * tan))
    };
    Frame { position, along_u: tangent(face.along_u, s), along_v: tangent(face.along_v, t) }
}

/// An ellipsoid with its axes along x, y and z.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ellipsoid {
    semi_axes: Point,
}

impl Ellipsoid {
    /// All three semi-axes must be positive.
    pub fn new(semi_axes: [f64; 3]) -> Result<Self, Error> {
        semi_axes.iter().try_for_each(|&length| positive("semi-axis", length).map(drop))?;
        Ok(Self { semi_axes })
    }

    /// A sphere.
    pub fn sphere(radius: f64) -> Result<Self, Error> {
        Ok(Self { semi_axes: [positive("radius", radius)?; 3] })
    }
}

impl Surface for Ellipsoid {
    fn point(&self, at: Parameter) -> Point {
        self.frame(at).position
    }

    fn may_cross_itself(&self) -> bool {
        false
    }

    fn charts(&self) -> Vec<Chart> {
        Chart::SPHERE.into()
    }

    fn frame(&self, at: Parameter) -> Frame {
        stretched(unit_sphere(at), self.semi_axes)
    }
}

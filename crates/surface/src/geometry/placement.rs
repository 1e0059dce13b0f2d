//! Similarity transformations: scaling, rotation and translation.

use crate::error::positive;
use crate::vector::{add, add_scaled, cross, dot, is_finite, norm, scale, sub, unit};
use crate::{Error, Point};

/// Where a shape stands. Each method applies after those before it, about the origin.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Placement {
    /// The images of the three axes.
    axes: [Point; 3],
    /// The image of the origin.
    centre: Point,
}

impl Default for Placement {
    fn default() -> Self {
        Self { axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], centre: [0.0; 3] }
    }
}

impl Placement {
    /// Multiplies all lengths by `factor`.
    pub fn scaled(self, factor: f64) -> Result<Self, Error> {
        positive("scale", factor)?;
        Ok(self.mapped(|vector| scale(vector, factor)))
    }

    /// Turns by `radians` about `axis`, by the right-hand rule.
    pub fn rotated(self, axis: Point, radians: f64) -> Result<Self, Error> {
        if !is_finite(axis) || !radians.is_finite() {
            return Err(Error::NotFinite("rotation"));
        }
        let axis = unit(axis).ok_or(Error::NoAxis)?;

        // This is Rodrigues' formula.
        let (sin, cos) = radians.sin_cos();
        Ok(self.mapped(|vector| {
            let turned = add_scaled(scale(vector, cos), sin, cross(axis, vector));
            add_scaled(turned, (1.0 - cos) * dot(axis, vector), axis)
        }))
    }

    /// Moves by `offset`.
    pub fn moved(self, offset: Point) -> Result<Self, Error> {
        if !is_finite(offset) {
            return Err(Error::NotFinite("centre"));
        }
        Ok(Self { centre: add(self.centre, offset), ..self })
    }

    /// Reflects in the plane through `point` with this unit `normal`.
    pub(super) fn mirrored(self, point: Point, normal: Point) -> Self {
        Self {
            axes: self.axes.map(|axis| add_scaled(axis, -2.0 * dot(axis, normal), normal)),
            centre: add_scaled(self.centre, -2.0 * dot(normal, sub(self.centre, point)), normal),
        }
    }

    /// This placement, followed by a `linear` map.
    fn mapped(self, linear: impl Fn(Point) -> Point) -> Self {
        Self { axes: self.axes.map(&linear), centre: linear(self.centre) }
    }

    /// The image of a direction.
    #[inline]
    pub(crate) fn vector(&self, [x, y, z]: Point) -> Point {
        add_scaled(add_scaled(scale(self.axes[0], x), y, self.axes[1]), z, self.axes[2])
    }

    /// The image of a point.
    #[inline]
    pub fn point(&self, point: Point) -> Point {
        add(self.centre, self.vector(point))
    }

    /// The point whose image is this one.
    pub fn preimage(&self, point: Point) -> Point {
        let arm = sub(point, self.centre);
        self.axes.map(|axis| dot(axis, arm) / dot(axis, axis))
    }

    /// The factor on all lengths.
    pub fn scale(&self) -> f64 {
        norm(self.axes[0])
    }
}

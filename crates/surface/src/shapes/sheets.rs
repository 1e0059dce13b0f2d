//! The flat sheets: the disc and the rectangle.

use std::f64::consts::FRAC_PI_4;

use crate::error::positive;
use crate::vector::{add_scaled, scale, sub};
use crate::{Chart, Error, Frame, Parameter, Point, Surface};

/// A circle has one chart along each quarter.
pub(super) const QUARTERS: usize = 4;

/// A disc has one chart along each quarter of its rim, and then a square in the middle.
pub(super) const DISC_CHARTS: usize = QUARTERS + 1;

/// Half the side of the square in the middle of a disc, over the radius.
///
/// A free choice: a larger square would pinch the charts around it at its corners, and a smaller
/// one would make them taper more.
const SQUARE_HALF_SIDE: f64 = 0.35;

/// A round sheet in the plane z = 0, centred on the origin. Its front faces +z.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Disc {
    radius: f64,
}

impl Disc {
    /// The disc with this `radius`.
    pub fn new(radius: f64) -> Result<Self, Error> {
        Ok(Self { radius: positive("radius", radius)? })
    }

    /// The quarter of the rim that faces +x, and its derivative.
    pub(super) fn rim(&self, u: f64) -> [Point; 2] {
        let (sin, cos) = (FRAC_PI_4 * u).sin_cos();
        let position = [self.radius * cos, self.radius * sin, 0.0];
        [position, scale([-sin, cos, 0.0], self.radius * FRAC_PI_4)]
    }
}

/// `frame` turned about the z axis by so many right angles.
pub(super) fn turned(frame: Frame, quarters: usize) -> Frame {
    frame.mapped(|point| (0..quarters).fold(point, |[x, y, z], _| [-y, x, z]))
}

impl Surface for Disc {
    fn point(&self, at: Parameter) -> Point {
        self.frame(at).position
    }

    fn charts(&self) -> Vec<Chart> {
        vec![Chart::Square; DISC_CHARTS]
    }

    fn may_cross_itself(&self) -> bool {
        false
    }

    fn is_sheet(&self) -> bool {
        true
    }

    fn frame(&self, Parameter { chart, u, v }: Parameter) -> Frame {
        let half_side = SQUARE_HALF_SIDE * self.radius;
        if chart == QUARTERS {
            return Rectangle { half_size: [half_side; 2] }.frame(Parameter { chart: 0, u, v });
        }

        // Straight lines run from the rim, at v = −1, to a side of the square.
        let [on_rim, along_rim] = self.rim(u);
        let to_square = sub([half_side, half_side * u, 0.0], on_rim);
        let to_square_along_u = sub([0.0, half_side, 0.0], along_rim);
        let inward = 0.5 * (v + 1.0);

        let frame = Frame {
            position: add_scaled(on_rim, inward, to_square),
            along_u: add_scaled(along_rim, inward, to_square_along_u),
            along_v: scale(to_square, 0.5),
        };
        turned(frame, chart)
    }
}

/// A rectangular sheet in the plane z = 0, centred on the origin. Its front faces +z.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rectangle {
    half_size: [f64; 2],
}

impl Rectangle {
    /// `size` holds the full lengths of the sides along x and y.
    pub fn new([width, height]: [f64; 2]) -> Result<Self, Error> {
        Ok(Self { half_size: [0.5 * positive("side", width)?, 0.5 * positive("side", height)?] })
    }
}

impl Surface for Rectangle {
    fn point(&self, at: Parameter) -> Point {
        self.frame(at).position
    }

    fn charts(&self) -> Vec<Chart> {
        vec![Chart::Square]
    }

    fn may_cross_itself(&self) -> bool {
        false
    }

    fn is_sheet(&self) -> bool {
        true
    }

    fn frame(&self, Parameter { u, v, .. }: Parameter) -> Frame {
        let [x, y] = self.half_size;
        Frame { position: [x * u, y * v, 0.0], along_u: [x, 0.0, 0.0], along_v: [0.0, y, 0.0] }
    }
}

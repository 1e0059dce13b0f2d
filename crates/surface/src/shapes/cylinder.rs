//! The circular cylinder with flat ends.

use std::f64::consts::FRAC_PI_4;

use crate::error::positive;
use crate::vector::{add_scaled, scale, sub};
use crate::{Chart, Error, Frame, Parameter, Point, Surface};

/// Four charts go around the side. Each end has four along its rim, and then a square.
const SIDE_CHARTS: usize = 4;
const END_CHARTS: usize = 5;
/// Half the side of that square, over the radius.
const SQUARE: f64 = 0.35;

/// A cylinder about the z axis, centred on the origin. Its parts are `side`, `+z` and `-z`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cylinder {
    radius: f64,
    half_height: f64,
}

impl Cylinder {
    /// `height` is the full length along the axis.
    pub fn new(radius: f64, height: f64) -> Result<Self, Error> {
        Ok(Self {
            radius: positive("radius", radius)?,
            half_height: 0.5 * positive("height", height)?,
        })
    }

    /// The quarter of the rim about the x axis at height `z`, and its derivative.
    fn rim(&self, u: f64, z: f64) -> [Point; 2] {
        let (sin, cos) = (FRAC_PI_4 * u).sin_cos();
        [
            [self.radius * cos, self.radius * sin, z],
            scale([-sin, cos, 0.0], self.radius * FRAC_PI_4),
        ]
    }

    /// A chart of the upper end.
    fn end(&self, chart: usize, u: f64, v: f64) -> Frame {
        let (half, z) = (SQUARE * self.radius, self.half_height);
        if chart == END_CHARTS - 1 {
            return Frame {
                position: [half * u, half * v, z],
                along_u: [half, 0.0, 0.0],
                along_v: [0.0, half, 0.0],
            };
        }
        let ([rim, along_rim], inward) = (self.rim(u, z), 0.5 * (v + 1.0));
        let across = sub([half, half * u, z], rim);
        let frame = Frame {
            position: add_scaled(rim, inward, across),
            along_u: add_scaled(along_rim, inward, sub([0.0, half, 0.0], along_rim)),
            along_v: scale(across, 0.5),
        };
        turned(frame, chart)
    }
}

fn mapped(frame: Frame, map: impl Fn(Point) -> Point) -> Frame {
    Frame {
        position: map(frame.position),
        along_u: map(frame.along_u),
        along_v: map(frame.along_v),
    }
}

/// Turned about the z axis by so many right angles.
fn turned(frame: Frame, quarters: usize) -> Frame {
    mapped(frame, |point| (0..quarters).fold(point, |[x, y, z], _| [-y, x, z]))
}

impl Surface for Cylinder {
    fn point(&self, at: Parameter) -> Point {
        self.frame(at).position
    }

    fn may_cross_itself(&self) -> bool {
        false
    }

    fn charts(&self) -> Vec<Chart> {
        vec![Chart::Square; SIDE_CHARTS + 2 * END_CHARTS]
    }

    fn has_edges(&self) -> bool {
        true
    }

    fn parts(&self) -> Vec<String> {
        ["side", "+z", "-z"].map(String::from).into()
    }

    fn is_in_part(&self, chart: usize, part: usize) -> bool {
        part == chart.checked_sub(SIDE_CHARTS).map_or(0, |end| 1 + end / END_CHARTS)
    }

    fn frame(&self, Parameter { chart, u, v }: Parameter) -> Frame {
        match chart.checked_sub(SIDE_CHARTS) {
            None => {
                let [position, along_u] = self.rim(u, v * self.half_height);
                turned(Frame { position, along_u, along_v: [0.0, 0.0, self.half_height] }, chart)
            }
            Some(end) if end < END_CHARTS => self.end(end, u, v),
            Some(end) => mapped(self.end(end - END_CHARTS, u, v), |[x, y, z]| [x, -y, -z]),
        }
    }
}

//! The rectangular box, with one chart for each face.

use crate::error::positive;
use crate::{Chart, Error, Frame, Parameter, Point, Surface};

/// A box with its faces across the axes. They are the parts `+x`, `-x`, … `-z`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cuboid {
    half: Point,
}

impl Cuboid {
    /// `size` holds the full lengths of the sides.
    pub fn new(size: [f64; 3]) -> Result<Self, Error> {
        size.iter().try_for_each(|&side| positive("side", side).map(drop))?;
        Ok(Self { half: size.map(|side| 0.5 * side) })
    }
}

/// The face of [−1, 1]³ with this index, in the order +x, −x, +y, −y, +z, −z.
pub(super) fn cube_face(chart: usize, u: f64, v: f64) -> Frame {
    let (axis, sign) = (chart / 2, if chart.is_multiple_of(2) { 1.0 } else { -1.0 });
    let placed = |[x, y, z]: Point| match axis {
        0 => [x, y, z],
        1 => [z, x, y],
        _ => [y, z, x],
    };
    Frame {
        position: placed([sign, sign * u, v]),
        along_u: placed([0.0, sign, 0.0]),
        along_v: placed([0.0, 0.0, 1.0]),
    }
}

#[inline]
pub(super) fn stretched(frame: Frame, factors: Point) -> Frame {
    let stretch = |[x, y, z]: Point| [x * factors[0], y * factors[1], z * factors[2]];
    Frame {
        position: stretch(frame.position),
        along_u: stretch(frame.along_u),
        along_v: stretch(frame.along_v),
    }
}

impl Surface for Cuboid {
    fn point(&self, at: Parameter) -> Point {
        self.frame(at).position
    }

    fn may_cross_itself(&self) -> bool {
        false
    }

    fn charts(&self) -> Vec<Chart> {
        vec![Chart::Square; 6]
    }

    fn has_edges(&self) -> bool {
        true
    }

    fn parts(&self) -> Vec<String> {
        ["+x", "-x", "+y", "-y", "+z", "-z"].map(String::from).into()
    }

    fn is_in_part(&self, chart: usize, part: usize) -> bool {
        chart == part
    }

    fn frame(&self, at: Parameter) -> Frame {
        stretched(cube_face(at.chart, at.u, at.v), self.half)
    }
}

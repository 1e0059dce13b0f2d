//! The two circles on which a loudspeaker's directivity is measured.

use surface::Point;
use surface::vector::{add_scaled, cross, norm, unit};

use crate::faults::{Fault, finite, in_range, positive};

/// The degrees between the points of CTA-2034.
pub(crate) const STANDARD_STEP: f64 = 10.0;

/// The least and the greatest step, in degrees. A free choice: the least makes 1,440 files.
const STEPS: [f64; 2] = [0.5, 90.0];

/// Angles are rounded to one over this many degrees, so that those of two steps coincide.
const PARTS_OF_DEGREE: f64 = 1e6;

/// `up` counts as along the axis if the sine between them is below this.
///
/// Free choice: it admits no direction that differs from the axis only by rounding to three digits.
const LEAST_SINE: f64 = 1e-2;

/// A horizontal and a vertical circle of points around a source.
#[derive(Debug, Clone, Copy)]
pub struct Polars {
    axis: Point,
    up: Point,
    pub(crate) distance: f64,
    center: Point,
    step: f64,
}

/// One of the two circles of the [`Polars`]. Angles count from the axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Orbit {
    /// Positive angles are to the right of a listener on the axis who faces the source.
    Horizontal,
    /// Positive angles are upward.
    Vertical,
}

impl Orbit {
    /// Both circles, in the order of all results.
    pub const BOTH: [Self; 2] = [Self::Horizontal, Self::Vertical];
}

impl Polars {
    /// Circles of the radius `distance` about the origin, with a point every 10°. Both start on the
    /// `axis`, and the vertical one rises towards `up`.
    pub fn new(axis: Point, up: Point, distance: f64) -> Self {
        Self { axis, up, distance, center: [0.0; 3], step: STANDARD_STEP }
    }

    /// The centre of both circles.
    pub fn center(self, center: Point) -> Self {
        Self { center, ..self }
    }

    /// The `degrees` between points.
    pub fn step(self, degrees: f64) -> Self {
        Self { step: degrees, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        finite(
            "axis, the direction up and the centre",
            [self.axis, self.up, self.center].as_flattened(),
        )?;
        positive("distance", self.distance)?;
        in_range("step in degrees", self.step, STEPS)?;

        let (axis, up) = unit(self.axis).zip(unit(self.up)).ok_or(Fault::NoDirection)?;
        if norm(cross(up, axis)) < LEAST_SINE { Err(Fault::UpAlongAxis) } else { Ok(()) }
    }

    /// The angles that were asked for, in increasing order.
    pub(crate) fn listed_angles(&self) -> Vec<f64> {
        multiples(self.step)
    }

    /// The listed angles and those of CTA-2034, in increasing order.
    pub(crate) fn angles(&self) -> Vec<f64> {
        let mut angles = [self.listed_angles(), multiples(STANDARD_STEP)].concat();
        angles.sort_by(f64::total_cmp);
        angles.dedup();
        angles
    }

    /// The point at so many `degrees` on an `orbit`.
    pub(crate) fn point(&self, orbit: Orbit, degrees: f64) -> Point {
        let axis = unit(self.axis).unwrap_or_default();
        let right = unit(cross(self.up, axis)).unwrap_or_default();
        let across = match orbit {
            Orbit::Horizontal => right,
            Orbit::Vertical => cross(axis, right),
        };

        let (sin, cos) = degrees.to_radians().sin_cos();
        add_scaled(add_scaled(self.center, self.distance * cos, axis), self.distance * sin, across)
    }
}

/// The multiples of a `step` above −180°, up to 180°.
pub(crate) fn multiples(step: f64) -> Vec<f64> {
    let most = (180.0 / step).ceil() as i32;
    let angle = |count: i32| (f64::from(count) * step * PARTS_OF_DEGREE).round() / PARTS_OF_DEGREE;

    (-most..=most).map(angle).filter(|&angle| -180.0 < angle && angle <= 180.0).collect()
}

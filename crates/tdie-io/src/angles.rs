//! Points by their azimuth and elevation, in degrees as SOFA counts them: from +x towards +y, and
//! from the horizontal towards +z.

use tdie_solver::Point;
use tdie_solver::surface::vector::{norm, scale};

/// Angles are rounded to one over this many degrees. A free choice: it only has to hide rounding,
/// by which a point straight ahead could come out at 360°.
const STEPS_IN_DEGREE: f64 = 1e9;

/// The azimuth, the elevation and the radius of a `point`.
pub fn spherical(point: Point) -> [f64; 3] {
    let [x, y, z] = point;
    let degrees = |radians: f64| (STEPS_IN_DEGREE * radians.to_degrees()).round() / STEPS_IN_DEGREE;
    let azimuth = (degrees(y.atan2(x)) + 360.0) % 360.0;
    let elevation = degrees(z.atan2(x.hypot(y)));
    [azimuth, elevation, norm(point)]
}

/// The point with these [`spherical`] coordinates.
pub fn cartesian(azimuth: f64, elevation: f64, radius: f64) -> Point {
    let (left, front) = azimuth.to_radians().sin_cos();
    let (up, level) = elevation.to_radians().sin_cos();
    scale([level * front, level * left, up], radius)
}

//! The positions of the sources around a head.

use std::path::Path;

use tdie_solver::Point;
use tdie_solver::surface::mesh::decode_text;
use tdie_solver::surface::vector::{norm, scale};

use super::options::refused;
use crate::error::Error;
use crate::input::read_limited;
use crate::input::table::{Points, read_points};

const RADIUS: f64 = 1.2;
/// The points on each of the report's two circles, which follow the grid's among the probes.
pub const CIRCLE: usize = 72;

fn at(azimuth: f64, elevation: f64, radius: f64) -> Point {
    let ((left, front), (up, level)) =
        (azimuth.to_radians().sin_cos(), elevation.to_radians().sin_cos());
    scale([level * front, level * left, up], radius)
}

/// The azimuth and the elevation in degrees, as SOFA counts them, and the radius.
pub fn spherical(point @ [x, y, z]: Point) -> Point {
    // Without the rounding, a point straight ahead could come out at 360°.
    let degrees = |radians: f64| (1e9 * radians.to_degrees()).round() / 1e9;
    [(degrees(y.atan2(x)) + 360.0) % 360.0, degrees(z.atan2(x.hypot(y))), norm(point)]
}

/// Rings 5° apart, with points about as far apart on each. All have one in front, behind and to either side.
pub fn even() -> Vec<Point> {
    let ring = |elevation: f64| {
        let count = (4.0 * (16.5 * elevation.to_radians().cos()).round()).max(1.0);
        (0..count as u32).map(move |k| at(360.0 * f64::from(k) / count, elevation, RADIUS))
    };
    (-18..=18).flat_map(|k| ring(5.0 * f64::from(k))).collect()
}

/// The horizontal plane from the front towards the left, and then the median plane from the front upward.
pub fn circles(grid: &[Point]) -> impl Iterator<Item = Point> + use<> {
    let radius = grid.iter().copied().map(norm).fold(RADIUS, f64::max);
    let angles = (0..CIRCLE).map(|k| 360.0 * k as f64 / CIRCLE as f64);
    angles
        .clone()
        .map(move |angle| at(angle, 0.0, radius))
        .chain(angles.map(move |angle| at(0.0, angle, radius)))
}

/// The points of a table in metres, and the doubts about it.
pub fn read(path: &Path) -> Result<(Vec<Point>, Vec<String>), Error> {
    let refuse = |cause: &dyn std::fmt::Display| {
        refused(format_args!("the grid {}: {cause}", path.display()))
    };
    let bytes = read_limited(path, 64 << 20).map_err(|cause| refuse(&cause))?;
    let Points { points, reading, .. } =
        read_points(&decode_text(&bytes), None).map_err(|cause| refuse(&cause))?;
    let points: Vec<Point> =
        points.into_iter().map(|point| scale(point, reading.unit.unwrap_or(1.0))).collect();
    let mut warnings: Vec<String> =
        reading.warnings.iter().map(|warning| format!("the grid: {warning}")).collect();
    if points.iter().all(|&point| norm(point) > 20.0) {
        warnings.push("the grid is read in metres, and lies over 20 m away: if that is wrong, give its unit in its header, as in `x (mm)`".to_owned());
    }
    Ok((points, warnings))
}

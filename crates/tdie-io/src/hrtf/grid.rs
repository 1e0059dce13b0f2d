//! The positions of the sources around a head.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use tdie_solver::Point;
use tdie_solver::surface::mesh::decode_text;
use tdie_solver::surface::vector::{norm, scale};

use super::options::refused;
use crate::angles::cartesian;
use crate::error::Error;
use crate::input::read_limited;
use crate::input::table::{Points, read_points};

/// The radius of the default grid, in metres. A free choice: beyond about a metre the responses
/// hardly change with the distance, and measured sets lie about this far away.
const RADIUS: f64 = 1.2;
/// The degrees between the rings of the default grid. A free choice: closer rings serve
/// interpolation better, and make the files larger.
const RING_SPACING: usize = 5;
/// The points on a quarter of the default grid's equator, before rounding. A free choice, with the
/// trade of [`RING_SPACING`]: they are about 5.5° apart, and the grid has about 1,500.
const POINTS_ON_QUARTER: f64 = 16.5;
/// The fewest points on a ring. Derived: OpenAL Soft's `makemhr` drops a ring of under five, and
/// then every other ring to keep them evenly spaced. This is the next multiple of four.
const LEAST_ON_RING: f64 = 8.0;
/// The points on each of the report's circles. A free choice: they are as far apart as the rings.
pub const CIRCLE_POINTS: usize = 72;

/// The points of the mean over all directions. Derived: at 16 kHz the square of a head's response
/// has lobes about 7° apart, and these points are 6.4° apart.
const SPHERE_POINTS: usize = 1000;

/// The file of the points, in the folder of one of Mesh2HRTF's grids.
const NODES: &str = "Nodes.txt";

/// The largest file of a grid. A free choice: it holds about a million points, and bounds the
/// memory that a wrong file takes.
const MOST_BYTES: usize = 64 << 20;
/// A grid that is further away than this, in metres, is probably in another unit. A free choice: a
/// grid in centimetres is at 50 or more.
const SUSPECT_RADIUS: f64 = 20.0;

/// The positions of the sources.
#[derive(Debug, Clone)]
pub struct Grid {
    /// The positions in metres.
    pub points: Vec<Point>,
    /// Doubts about the table that they came from.
    pub warnings: Vec<String>,
    /// Whether the scene also has the probes of the [sphere](Grid::sphere).
    pub has_sphere: bool,
}

/// A plane in which the report shows the responses on a circle.
#[derive(Clone, Copy)]
pub enum Plane {
    /// The circle runs from the front towards the left.
    Horizontal,
    /// The circle runs from the front upward.
    Median,
}

impl Grid {
    /// Rings of equal elevation, with points about as far apart on each. Every ring has a point in
    /// front, behind and to either side, and each pole is one point.
    pub fn even() -> Self {
        let mut points = Vec::new();
        for elevation in (-90..=90).step_by(RING_SPACING).map(f64::from) {
            let on_quarter = (POINTS_ON_QUARTER * elevation.to_radians().cos()).round();
            let is_pole = elevation.abs() == 90.0;
            let count = if is_pole { 1.0 } else { (4.0 * on_quarter).max(LEAST_ON_RING) };

            let azimuths = (0..count as u32).map(|k| 360.0 * f64::from(k) / count);
            points.extend(azimuths.map(|azimuth| cartesian(azimuth, elevation, RADIUS)));
        }
        Self { points, warnings: Vec::new(), has_sphere: false }
    }

    /// Reads a table, which is in metres unless its header names a unit. It may also be a grid of
    /// Mesh2HRTF, or the folder of one.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let refuse = |cause: &dyn Display| refused(format!("the grid {}: {cause}", path.display()));
        let file = if path.is_dir() { path.join(NODES) } else { path.to_owned() };
        let bytes = read_limited(&file, MOST_BYTES).map_err(|cause| refuse(&cause))?;
        let text = decode_text(&bytes);

        let count = count_of_nodes(&text);
        let columns = count.map(|_| &["", "x", "y", "z"][..]);
        let Points { points, reading, .. } =
            read_points(&text, columns).map_err(|cause| refuse(&cause))?;
        if let Some(count) = count.filter(|&count| count != points.len()) {
            return Err(refuse(&format_args!(
                "its first line counts {count} points, and it has {}: export it again",
                points.len()
            )));
        }

        let metres = reading.unit.unwrap_or(1.0);
        let points: Vec<Point> = points.into_iter().map(|point| scale(point, metres)).collect();

        let mut warnings: Vec<String> =
            reading.warnings.iter().map(|warning| format!("the grid: {warning}")).collect();
        if points.iter().all(|&point| norm(point) > SUSPECT_RADIUS) {
            warnings.push(format!(
                "the grid is read in metres, and lies over {SUSPECT_RADIUS} m away: \
                 if that is wrong, give its unit in its header, as in `x (mm)`"
            ));
        }
        Ok(Self { points, warnings, has_sphere: false })
    }

    /// The probes of the scene: the grid's points, then the circle of each [`Plane`], and then any
    /// [sphere](Grid::sphere).
    pub fn probes(&self) -> Vec<Point> {
        let radius = self.points.iter().copied().map(norm).fold(RADIUS, f64::max);
        let angles = (0..CIRCLE_POINTS).map(circle_angle);

        let mut probes = self.points.clone();
        probes.extend(angles.clone().map(|azimuth| cartesian(azimuth, 0.0, radius)));
        probes.extend(angles.map(|elevation| cartesian(0.0, elevation, radius)));
        probes.extend((0..self.sphere().len()).map(|index| on_spiral(index, radius)));
        probes
    }

    /// The indices of the [probes](Grid::probes) that each stand for an equal share of all
    /// directions. The grid itself may be uneven, or only one circle.
    pub fn sphere(&self) -> Range<usize> {
        let first = self.points.len() + 2 * CIRCLE_POINTS;
        first..first + if self.has_sphere { SPHERE_POINTS } else { 0 }
    }

    /// The angle in degrees and the index among the [probes](Grid::probes) of each point on the
    /// circle in a `plane`. The first point comes again at 360°.
    pub fn circle(&self, plane: Plane) -> impl Iterator<Item = (f64, usize)> + use<> {
        let first = match plane {
            Plane::Horizontal => self.points.len(),
            Plane::Median => self.points.len() + CIRCLE_POINTS,
        };
        (0..=CIRCLE_POINTS).map(move |k| (circle_angle(k), first + k % CIRCLE_POINTS))
    }
}

/// The angle in degrees of the point with this `index` on a circle.
pub fn circle_angle(index: usize) -> f64 {
    360.0 * index as f64 / CIRCLE_POINTS as f64
}

/// The point with this `index` on Fibonacci's spiral, which covers a sphere evenly.
fn on_spiral(index: usize, radius: f64) -> Point {
    let golden_angle = 180.0 * (3.0 - 5_f64.sqrt());
    let height = 1.0 - (2 * index + 1) as f64 / SPHERE_POINTS as f64;
    cartesian(golden_angle * index as f64, height.asin().to_degrees(), radius)
}

/// The count that a grid of Mesh2HRTF begins with. Each row after it is an id with x, y and z.
fn count_of_nodes(text: &str) -> Option<usize> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let count = lines.next()?.parse().ok()?;
    (lines.next()?.split_whitespace().count() == 4).then_some(count)
}

//! Whether probes and far-field directions can be used, and whether a probe lies at a wall.

use marching::largest;
use rayon::prelude::*;
use surface::vector::{add_scaled, distance, norm, sub, unit};
use surface::{Ball, Location, Point};

use crate::faults::{Fault, Refusal, Subject, Warning, finite};
use crate::problem::{Geometry, Problem};

/// A probe that is deeper inside a body than this fraction of its radius is not on its wall,
/// however few digits it has. This is a free choice: a longer move could hide a real mistake.
const DEEPEST: f64 = 1e-2;

/// A probe that is no deeper than this fraction of the radius is on the wall, however many digits
/// it has. This is a free choice, which allows for the rounding of a mesh's own vertices.
const SHALLOW: f64 = 1e-4;

/// A point is taken to have at least this many digits, or this many decimals. This is a free
/// choice: zeros at the end of a number do not show, so 0.5 may stand for 0.500.
const LEAST_DIGITS: i32 = 3;

/// A probe within this fraction of a body's radius is at its wall. This is a free choice: a wider
/// layer serves coarser grids, and costs a search of the wall for more probes.
const CLOSE: f64 = 0.03;

/// The most probes to which the patches adapt. This free choice bounds the time to tile.
const MOST_NEAR: usize = 500;

/// Checks the receivers, and moves probes that are within rounding of a wall onto it. The warning
/// tells of any such moves.
pub(super) fn check_receivers(
    problem: &mut Problem,
    geometry: &Geometry,
) -> Result<Option<Warning>, Refusal> {
    // The searches run in parallel, but the first probe at fault is the one to name.
    let places: Vec<_> =
        problem.probes.par_iter().map(|&own| in_fluid(own, problem, geometry)).collect();

    let mut moved = Vec::new();
    let mut farthest = 0.0_f64;
    for (index, (probe, place)) in problem.probes.iter_mut().zip(places).enumerate() {
        let place = place.map_err(|fault| Subject::Probe(index).refuse(fault))?;
        if place != *probe {
            moved.push(index);
            farthest = farthest.max(distance(*probe, place));
            *probe = place;
        }
    }

    for (index, &direction) in problem.far_field.iter().enumerate() {
        check_direction(direction, problem, geometry)
            .map_err(|fault| Subject::FarField(index).refuse(fault))?;
    }

    Ok(moved.first().map(|&first| Warning::ProbesMoved { first, count: moved.len(), farthest }))
}

/// Refuses a direction of the far field in which there is no fluid.
pub(super) fn check_direction(
    direction: Point,
    problem: &Problem,
    geometry: &Geometry,
) -> Result<(), Fault> {
    finite("direction", &direction)?;
    let direction = unit(direction).ok_or(Fault::NoDirection)?;

    if let Some(enclosure) = problem.enclosure() {
        return Err(Fault::Enclosed(enclosure));
    }
    if let Some(plane) = geometry.planes_ahead(direction).find(|&plane| !geometry.is_mirror[plane])
    {
        return Err(Fault::BehindPlane(plane));
    }
    Ok(())
}

/// The point of the fluid that a `probe` stands for: itself, or a point of a wall close by.
pub(super) fn in_fluid(
    probe: Point,
    problem: &Problem,
    geometry: &Geometry,
) -> Result<Point, Fault> {
    finite("position", &probe)?;
    if let Some(plane) = geometry.plane_before(probe) {
        return Err(Fault::BehindPlane(plane));
    }

    if let Some(body) = geometry.sheet_at(probe) {
        return Err(Fault::OnSheet(geometry.obstacle_near(body, geometry.folded(probe))));
    }
    if let Location::Inside(body) = geometry.locate(probe) {
        let fault = || geometry.buried_in(body, probe, &problem.obstacles);
        return onto_wall(probe, body, geometry).ok_or_else(fault);
    }
    if geometry.is_in_reach(probe) { Ok(probe) } else { Err(Fault::TooFar) }
}

/// The point of the wall that a `probe` inside `body` may have been rounded from.
fn onto_wall(probe: Point, body: usize, geometry: &Geometry) -> Option<Point> {
    let radius = geometry.radius(body);
    let reach = rounding_error(probe).clamp(SHALLOW * radius, DEEPEST * radius);
    let nearest = geometry.solids.nearest_point(geometry.folded(probe), body, reach)?;
    let wall = geometry.global(geometry.folding(geometry.local(probe)).point(nearest));

    // In the middle of a thin plate, either side may be meant. So the other side must be at least
    // twice as far away.
    let deeper = add_scaled(probe, 2.0, sub(probe, wall));
    (geometry.locate(deeper) == Location::Inside(body)).then_some(wall)
}

/// How far rounding to the digits that a point shows can have moved it.
fn rounding_error(point: Point) -> f64 {
    let places = point.map(last_place);

    // A coordinate that looks rounder than the others may only have lost its zeros.
    let leading_digit = largest(&point).log10().floor();
    let by_digits = 10_f64.powf(leading_digit - f64::from(LEAST_DIGITS - 1));
    let by_decimals = places.into_iter().fold(10_f64.powi(-LEAST_DIGITS), f64::min);
    let coarsest = by_digits.max(by_decimals);

    0.5 * norm(places.map(|place| place.min(coarsest)))
}

/// The value of the last decimal place in the shortest text that gives `number`.
fn last_place(number: f64) -> f64 {
    let decimals = number.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    0.1_f64.powi(decimals as i32)
}

/// A probe that is closer to a wall than nodes are likely to be to each other.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WallProbe {
    /// The index of the probe.
    pub probe: usize,
    /// The index of the body whose wall it is near.
    pub body: usize,
    /// Whether the wall is soft there.
    pub is_soft: bool,
    /// The nearest point of the wall, in the solver's coordinates and in front of all mirrors.
    pub foot: Point,
    /// The factor on the field from there to the probe's side of the mirrors.
    pub sign: f64,
    /// The distance from the wall to the probe.
    pub height: f64,
}

impl WallProbe {
    /// The `probe` with this index and `position`, if it lies at a wall.
    fn new(probe: usize, position: Point, problem: &Problem, geometry: &Geometry) -> Option<Self> {
        // Most probes are far from all bodies, and need no search.
        let ball = geometry.ball();
        if ball.gap(position) >= CLOSE * ball.radius {
            return None;
        }

        let point = geometry.folded(position);
        let at = |body, foot| Self {
            probe,
            body,
            is_soft: problem.obstacles[geometry.obstacle_near(body, foot)].is_soft(),
            foot,
            sign: geometry.folding(geometry.local(position)).sign(),
            height: distance(foot, point),
        };
        if let Location::OnWall(body) = geometry.locate(position) {
            return Some(at(body, point));
        }

        let (body, gap) = geometry.solids.nearest_body(point, None)?;
        let reach = CLOSE * geometry.radius(body);
        if gap >= reach {
            return None;
        }

        geometry.solids.nearest_point(point, body, reach).map(|foot| at(body, foot))
    }
}

/// The probes that lie at a wall, in order.
pub(super) fn wall_probes(problem: &Problem, geometry: &Geometry) -> Vec<WallProbe> {
    let probes = problem.probes.par_iter().enumerate();
    probes
        .filter_map(|(index, &position)| WallProbe::new(index, position, problem, geometry))
        .collect()
}

/// For those of some `points` that are nearest to the walls, the balls about them that just reach a
/// wall, in the solver's coordinates.
pub(super) fn nearest_probes(points: &[Point], geometry: &Geometry) -> Vec<Ball> {
    let around_all = geometry.solids.ball();
    let mut balls: Vec<Ball> = points
        .par_iter()
        .map(|&probe| geometry.folded(probe))
        .filter(|&point| around_all.gap(point) < around_all.radius)
        .filter_map(|centre| {
            let (_, radius) = geometry.solids.nearest_body(centre, None)?;
            Some(Ball { centre, radius })
        })
        .collect();

    balls.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    balls.truncate(MOST_NEAR);
    balls
}

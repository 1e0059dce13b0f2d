//! Whether a source fits the obstacles: where it lies, and which walls it drives.

use surface::vector::{scale, unit};
use surface::{Location, Point};

use super::parts::{cut_away, is_wetted};
use crate::faults::{Combination, Fault, finite};
use crate::formulation::Admittance;
use crate::problem::{
    Definition, FieldKind, Geometry, Obstacle, Problem, Region, Source, SourceKind, find_part,
};

const SOFT: &str = "soft";
const NOT_SOFT: &str = "hard or impedance";

pub(super) fn check_source(
    source: &Source,
    problem: &Problem,
    geometry: &Geometry,
) -> Result<(), Fault> {
    match &source.definition {
        Definition::Signal(kind, signal) => {
            signal.check()?;
            check_kind(kind, problem, geometry)
        }
        Definition::Field(FieldKind::WallValue, _) if !problem.has_soft_wall() => {
            Err(Fault::WrongWall(SOFT))
        }
        Definition::Field(FieldKind::NormalDerivative, _)
            if problem.obstacles.iter().all(Obstacle::is_soft) =>
        {
            Err(Fault::WrongWall(NOT_SOFT))
        }
        Definition::Field(..) => Ok(()),
    }
}

fn check_kind(kind: &SourceKind, problem: &Problem, geometry: &Geometry) -> Result<(), Fault> {
    match kind {
        SourceKind::Plane { direction, origin } => {
            check_plane_wave(*direction, *origin, problem, geometry)
        }
        SourceKind::Point(position) => match locate(*position, geometry)? {
            Some(body) => Err(geometry.buried_in(body, *position, &problem.obstacles)),
            None => Ok(()),
        },
        SourceKind::Interior(_) if !has_exact_interior_field(problem, geometry) => {
            Err(Combination::InteriorSource.into())
        }
        SourceKind::Interior(position) => match locate(*position, geometry)? {
            Some(_) => Ok(()),
            None if problem.enclosure().is_some() => Err(Fault::InRoom),
            None => Err(Fault::NotInside),
        },
        SourceKind::Velocity(region) | SourceKind::Acceleration(region) => {
            check_moving_wall(region, problem, geometry)
        }
    }
}

/// Whether the data of an interior source make its own field the answer, on every wall.
fn has_exact_interior_field(problem: &Problem, geometry: &Geometry) -> bool {
    let has_absorbing_sheet = |(index, obstacle): (usize, &Obstacle)| {
        let laws = obstacle.parts.iter().map(|part| &part.law).chain([&obstacle.law]);
        let mut admittances = laws.map(|law| law.admittance());

        geometry.has_sheet[geometry.members.body_of(index)]
            && admittances.any(|own| own.leaks() || own == Admittance::Dispersive)
    };

    geometry.chambers.is_empty() && !problem.obstacles.iter().enumerate().any(has_absorbing_sheet)
}

fn check_plane_wave(
    direction: Point,
    origin: Point,
    problem: &Problem,
    geometry: &Geometry,
) -> Result<(), Fault> {
    finite("direction", &direction)?;
    finite("origin", &origin)?;
    let upstream = scale(unit(direction).ok_or(Fault::NoDirection)?, -1.0);

    if let Some(enclosure) = problem.enclosure() {
        return Err(Fault::Enclosed(enclosure));
    }
    match geometry.planes_ahead(upstream).next() {
        Some(plane) => Err(Fault::FromBehind(plane)),
        None => Ok(()),
    }
}

/// The body whose solid holds a monopole, or `None` if that is in the fluid.
fn locate(position: Point, geometry: &Geometry) -> Result<Option<usize>, Fault> {
    finite("position", &position)?;
    if let Some(plane) = geometry.planes_before(position).next() {
        return Err(Fault::BehindPlane(plane));
    }

    match geometry.locate(position) {
        Location::OnWall(body) => {
            Err(Fault::OnWall { obstacle: geometry.obstacle_near(body, geometry.local(position)) })
        }
        Location::Inside(body) => Ok(Some(body)),
        Location::Outside => Ok(None),
    }
}

fn check_moving_wall(region: &Region, problem: &Problem, geometry: &Geometry) -> Result<(), Fault> {
    let index = region.obstacle;
    let obstacle = problem.obstacles.get(index).ok_or(Fault::NoSuchObstacle(index))?;
    if obstacle.is_soft() {
        return Err(Fault::WrongWall(NOT_SOFT));
    }
    if obstacle.law.fluid_behind().is_some() {
        return Err(Combination::MovingFluid.into());
    }

    let part = region.part.as_ref().map(|name| find_part(&*obstacle.surface, name)).transpose()?;
    if is_wetted(geometry.members.region(index, part), geometry) {
        return Ok(());
    }

    let (Some(name), Some(cut)) = (&region.part, cut_away(obstacle, index, part, geometry)) else {
        return Err(Fault::Covered);
    };
    let largest = cut.losses.iter().max_by(|one, other| one.area().total_cmp(&other.area()));
    let plane = largest.map_or(0, |loss| loss.plane);
    Err(Fault::PartCutAway { name: name.clone(), plane, area: cut.area })
}

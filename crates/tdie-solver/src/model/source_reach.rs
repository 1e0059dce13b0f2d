//! Where a source acts on the walls, when it reaches them, and how strongly.

use std::f64::consts::PI;
use std::ops::Range;

use surface::vector::{distance, dot, sub};
use surface::{Node, Patch, Point};

use crate::formulation::Admittance;
use crate::problem::{
    Definition, FieldKind, Geometry, Problem, Region, Signal, Source, SourceKind, WallRegion,
    position_of,
};

/// Points of the walls at which a closure is sampled, to learn its start and its frequencies.
///
/// Free choice: each point costs a search in time, and a few on all sides see any smooth field.
const SAMPLED_POINTS: usize = 12;

/// The walls whose boundary condition a source gives a right-hand side.
#[derive(Debug, Clone, Copy)]
pub(crate) enum DrivenWalls {
    None,
    All,
    Soft,
    NotSoft,
    /// A body that moves, or the one part of it that does.
    Moving {
        body: usize,
        part: Option<usize>,
    },
}

impl DrivenWalls {
    /// Whether the walls include a `patch` of the body with this index and `admittance`.
    pub fn include(self, body: usize, patch: &Patch, admittance: Admittance) -> bool {
        match self {
            Self::None => false,
            Self::All => true,
            Self::Soft => admittance.is_soft(),
            Self::NotSoft => !admittance.is_soft(),
            Self::Moving { body: moving, part } => {
                let holds_patch = |part| patch.body().surface().is_in_part(patch.chart(), part);
                body == moving && part.is_none_or(holds_patch)
            }
        }
    }
}

/// The index of a region's part among those of its obstacle, unless the region is all of that.
pub(super) fn own_part(region: &Region, geometry: &Geometry) -> Option<usize> {
    let name = region.part.as_deref()?;
    let body = &geometry.bodies[geometry.members.body_of(region.obstacle)];

    position_of(
        &body.surface().parts()[geometry.members.member(region.obstacle).parts.clone()],
        name,
    )
}

impl Source {
    /// The wall that the source moves, if it moves one.
    pub(crate) fn moving_region(&self) -> Option<&Region> {
        match &self.definition {
            Definition::Signal(
                SourceKind::Velocity(region) | SourceKind::Acceleration(region),
                _,
            ) => Some(region),
            _ => None,
        }
    }

    /// The point at which the source's field is singular, if it is a monopole.
    pub(crate) fn monopole(&self) -> Option<Point> {
        match self.definition {
            Definition::Signal(SourceKind::Point(position) | SourceKind::Interior(position), _) => {
                Some(position)
            }
            _ => None,
        }
    }

    pub(crate) fn driven_walls(&self, geometry: &Geometry) -> DrivenWalls {
        match &self.definition {
            Definition::Signal(
                SourceKind::Velocity(region) | SourceKind::Acceleration(region),
                _,
            ) => {
                let WallRegion { body, part } =
                    geometry.members.region(region.obstacle, own_part(region, geometry));
                DrivenWalls::Moving { body, part }
            }
            Definition::Signal(SourceKind::Interior(_), _) => DrivenWalls::All,
            Definition::Field(FieldKind::WallValue, _) => DrivenWalls::Soft,
            Definition::Field(FieldKind::NormalDerivative, _) => DrivenWalls::NotSoft,
            Definition::Signal(SourceKind::Plane { .. } | SourceKind::Point(_), _)
            | Definition::Field(FieldKind::Incident, _) => DrivenWalls::None,
        }
    }

    /// Bounds on the delay from the source's [signals](Source::signals) to the walls.
    pub(crate) fn delays(&self, geometry: &Geometry, sound_speed: f64) -> Range<f64> {
        let ball = geometry.ball();
        let around = |middle: f64| middle - ball.radius..middle + ball.radius;

        let paths = match &self.definition {
            Definition::Signal(SourceKind::Plane { direction, origin }, _) => {
                around(dot(*direction, sub(ball.centre, *origin)))
            }
            Definition::Signal(SourceKind::Point(position) | SourceKind::Interior(position), _) => {
                let paths = around(distance(ball.centre, *position));
                paths.start.max(0.0)..paths.end
            }
            Definition::Signal(SourceKind::Velocity(_) | SourceKind::Acceleration(_), _) => {
                0.0..0.0
            }
            // A closure is sampled on the walls, and may reach others a diameter sooner or later.
            Definition::Field(..) => -2.0 * ball.radius..2.0 * ball.radius,
        };

        let delay = |path: f64| self.drive.delay + path / sound_speed;
        delay(paths.start)..delay(paths.end)
    }

    /// The rough size of the pressure on the walls, for a signal of size 1.
    pub(crate) fn wall_pressure_scale(&self, problem: &Problem, geometry: &Geometry) -> f64 {
        let for_unit_gain = match &self.definition {
            Definition::Signal(SourceKind::Point(position) | SourceKind::Interior(position), _) => {
                let nearest = geometry.solids.nearest_body(geometry.local(*position), None);
                nearest.map_or(1.0, |(_, distance)| 1.0 / (4.0 * PI * distance))
            }
            Definition::Signal(SourceKind::Velocity(_), _) => problem.density * problem.sound_speed,
            Definition::Signal(SourceKind::Acceleration(region), _) => {
                problem.density * geometry.radius(geometry.members.body_of(region.obstacle))
            }
            Definition::Field(FieldKind::NormalDerivative, _) => geometry.ball().radius,
            Definition::Signal(SourceKind::Plane { .. }, _)
            | Definition::Field(FieldKind::Incident | FieldKind::WallValue, _) => 1.0,
        };
        self.drive.gain.abs() * for_unit_gain
    }

    /// The distance that the source's wave travels to `point`, if it starts at a plane or a point.
    pub(crate) fn path_to(&self, point: Point) -> Option<f64> {
        match self.definition {
            Definition::Signal(SourceKind::Plane { direction, origin }, _) => {
                Some(dot(direction, sub(point, origin)))
            }
            _ => self.monopole().map(|position| distance(position, point)),
        }
    }

    /// The time from the source's signal until its wave reaches `point`, if it has a
    /// [path](Source::path_to) there.
    pub(crate) fn delay_to(&self, point: Point, sound_speed: f64) -> Option<f64> {
        Some(self.drive.delay + self.path_to(point)? / sound_speed)
    }

    /// The source's functions of time: its signal, or its closure at some points of the walls.
    pub(crate) fn signals(&self, geometry: &Geometry) -> Vec<Signal> {
        match &self.definition {
            Definition::Signal(_, signal) => vec![signal.clone()],
            Definition::Field(_, field) => {
                let signal_at = |node: Node| {
                    let field = field.clone();
                    let point = geometry.global(node.position);
                    Signal::function(move |time| field(point, node.normal, time))
                };
                geometry.solids.scattered_nodes(SAMPLED_POINTS).map(signal_at).collect()
            }
        }
    }
}

//! What the solver must know of a source before a run.

use std::ops::Range;
use std::sync::Arc;

use surface::vector::{distance, dot, sub, unit};
use surface::{Location, Node};

use super::{Emitter, Kind, Region, Role, Source};
use crate::fault::finite;
use crate::geometry::Geometry;
use crate::wall::find_part;
use crate::{Fault, Point, Problem, Signal, Wall};

/// Points of the walls at which a closure is sampled, to learn its start and its frequencies.
const SAMPLED_POINTS: usize = 12;

impl Source {
    pub(crate) fn check(&self, problem: &Problem, geometry: &Geometry) -> Result<(), Fault> {
        let has = |soft: bool| {
            problem.obstacles.iter().any(|obstacle| (obstacle.wall == Wall::Soft) == soft)
        };
        match &self.0 {
            Kind::Driven(emitter, signal) => signal.check().and(emitter.check(problem, geometry)),
            Kind::Given(Role::WallValue, _) if !has(true) => Err(Fault::WrongWall("soft")),
            Kind::Given(Role::NormalDerivative, _) if !has(false) => {
                Err(Fault::WrongWall("hard or impedance"))
            }
            Kind::Given(..) => Ok(()),
        }
    }

    /// Where the source is singular.
    pub(crate) fn monopole(&self) -> Option<Point> {
        match self.0 {
            Kind::Driven(Emitter::Point(position) | Emitter::Interior(position), _) => {
                Some(position)
            }
            _ => None,
        }
    }

    /// Whether the source gives a flux on a body's chart, if the wall there is not soft.
    pub(crate) fn flux_region<'a>(
        &'a self,
        geometry: &'a Geometry,
    ) -> Box<dyn Fn(usize, usize) -> bool + 'a> {
        match &self.0 {
            Kind::Driven(Emitter::Velocity(region) | Emitter::Acceleration(region), _) => {
                let moving = &geometry.bodies[region.obstacle];
                let part = region.part.as_ref().and_then(|name| find_part(moving, name).ok());
                Box::new(move |body, chart| {
                    body == region.obstacle
                        && part.is_none_or(|part| moving.surface().is_in_part(chart, part))
                })
            }
            Kind::Driven(Emitter::Interior(_), _) | Kind::Given(Role::NormalDerivative, _) => {
                Box::new(|_, _| true)
            }
            _ => Box::new(|_, _| false),
        }
    }

    /// Bounds on how much later than its [signals](Source::signals) the walls feel the source.
    pub(crate) fn delays(&self, geometry: &Geometry, sound_speed: f64) -> Range<f64> {
        let ball = geometry.ball();
        let around = |middle: f64| middle - ball.radius..middle + ball.radius;
        let path = match &self.0 {
            Kind::Driven(Emitter::Plane { direction, origin }, _) => {
                around(dot(*direction, sub(ball.centre, *origin)))
            }
            Kind::Driven(Emitter::Point(position) | Emitter::Interior(position), _) => {
                let path = around(distance(ball.centre, *position));
                path.start.max(0.0)..path.end
            }
            Kind::Driven(..) => 0.0..0.0,
            Kind::Given(..) => -2.0 * ball.radius..2.0 * ball.radius,
        };
        path.start / sound_speed..path.end / sound_speed
    }

    /// The source's function of time. A closure is sampled at some points of the walls.
    pub(crate) fn signals(&self, geometry: &Geometry) -> Vec<Signal> {
        match &self.0 {
            Kind::Driven(_, signal) => vec![signal.clone()],
            Kind::Given(_, field) => {
                let at = |node: Node| {
                    let (field, point) = (field.clone(), geometry.global(node.position));
                    Signal::function(move |time| field(point, node.normal, time))
                };
                geometry.solids.scattered_nodes(SAMPLED_POINTS).map(at).collect()
            }
        }
    }

    /// The source with nothing before its own t = 0.
    pub(crate) fn switched_on(self) -> Self {
        Self(match self.0 {
            Kind::Driven(emitter, signal) => Kind::Driven(emitter, signal.switched_on()),
            Kind::Given(role, field) => Kind::Given(
                role,
                Arc::new(move |x, n, t| if t < 0.0 { 0.0 } else { field(x, n, t) }),
            ),
        })
    }
}

impl Emitter {
    fn check(&self, problem: &Problem, geometry: &Geometry) -> Result<(), Fault> {
        match self {
            Self::Plane { direction, origin } => {
                finite("direction", direction)?;
                finite("origin", origin)?;
                unit(*direction).map(drop).ok_or(Fault::NoDirection)
            }
            Self::Point(position) | Self::Interior(position) => {
                finite("position", position)?;
                match (geometry.locate(*position), self) {
                    (Location::OnWall(obstacle), _) => Err(Fault::OnWall { obstacle }),
                    (Location::Inside(obstacle), Self::Point(_)) => Err(Fault::Inside { obstacle }),
                    (Location::Outside, Self::Interior(_)) => Err(Fault::NotInside),
                    _ => Ok(()),
                }
            }
            Self::Velocity(Region { obstacle, part })
            | Self::Acceleration(Region { obstacle, part }) => {
                let wall =
                    problem.obstacles.get(*obstacle).ok_or(Fault::NoSuchObstacle(*obstacle))?.wall;
                wall.admittance().ok_or(Fault::WrongWall("hard or impedance"))?;
                part.iter()
                    .try_for_each(|name| find_part(&geometry.bodies[*obstacle], name).map(drop))
            }
        }
    }
}

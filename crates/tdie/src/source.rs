use std::f64::consts::PI;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use surface::vector::{distance, dot, sub, unit};

use crate::error::finite;
use crate::geometry::Geometry;
use crate::{Fault, Point, Signal};

type Field = Arc<dyn Fn(Point, f64) -> f64 + Send + Sync>;

/// What drives a problem. Several sources add.
#[derive(Clone)]
pub struct Source(Kind);

#[derive(Clone)]
enum Kind {
    Plane { direction: Point, origin: Point, signal: Signal },
    Point { position: Point, signal: Signal },
    Interior { position: Point, signal: Signal },
    Incident(Field),
    WallValue(Field),
}

/// Where a source is singular.
pub(crate) struct Monopole {
    pub position: Point,
    pub is_interior: bool,
}

impl Source {
    /// The plane wave T(t − d̂·x/c). `direction` may have any length.
    pub fn plane(direction: Point, signal: Signal) -> Self {
        Self::plane_through([0.0; 3], direction, signal)
    }

    /// The plane wave T(t − d̂·(x − `origin`)/c).
    pub fn plane_through(origin: Point, direction: Point, signal: Signal) -> Self {
        Self(Kind::Plane { direction: unit(direction).unwrap_or(direction), origin, signal })
    }

    /// The monopole T(t − r/c)/(4πr), outside every obstacle.
    pub fn point(position: Point, signal: Signal) -> Self {
        Self(Kind::Point { position, signal })
    }

    /// A test with a known answer. The walls take their data from a monopole inside an obstacle,
    /// so the scattered field equals that monopole. It adds nothing to the incident field.
    pub fn interior(position: Point, signal: Signal) -> Self {
        Self(Kind::Interior { position, signal })
    }

    /// Any incident field of (x, t). It must solve the wave equation in and around the obstacles.
    pub fn incident(field: impl Fn(Point, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self(Kind::Incident(Arc::new(field)))
    }

    /// Any boundary data g(x, t): the value of the scattered field on soft walls.
    pub fn wall_value(data: impl Fn(Point, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self(Kind::WallValue(Arc::new(data)))
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        match &self.0 {
            Kind::Plane { direction, origin, signal } => {
                finite("direction", direction)?;
                finite("origin", origin)?;
                unit(*direction).ok_or(Fault::NoDirection)?;
                signal.check()
            }
            Kind::Point { position, signal } | Kind::Interior { position, signal } => {
                finite("position", position)?;
                signal.check()
            }
            Kind::Incident(_) | Kind::WallValue(_) => Ok(()),
        }
    }

    pub(crate) fn monopole(&self) -> Option<Monopole> {
        match self.0 {
            Kind::Point { position, .. } => Some(Monopole { position, is_interior: false }),
            Kind::Interior { position, .. } => Some(Monopole { position, is_interior: true }),
            _ => None,
        }
    }

    /// Bounds on how much later than its [signals](Source::signals) the walls feel the source.
    pub(crate) fn delays(&self, geometry: &Geometry, sound_speed: f64) -> Range<f64> {
        let ball = geometry.ball();
        let (middle, least) = match self.0 {
            Kind::Plane { direction, origin, .. } => {
                (dot(direction, sub(ball.centre, origin)), f64::MIN)
            }
            Kind::Point { position, .. } | Kind::Interior { position, .. } => {
                (distance(ball.centre, position), 0.0)
            }
            _ => (0.0, f64::MIN),
        };
        (middle - ball.radius).max(least) / sound_speed..(middle + ball.radius) / sound_speed
    }

    /// The source's function of time. A closure is sampled at some points of the walls.
    pub(crate) fn signals(&self, geometry: &Geometry) -> Vec<Signal> {
        match &self.0 {
            Kind::Plane { signal, .. }
            | Kind::Point { signal, .. }
            | Kind::Interior { signal, .. } => vec![signal.clone()],
            Kind::Incident(field) | Kind::WallValue(field) => {
                let at = |node: surface::Node| {
                    let (field, point) = (field.clone(), geometry.global(node.position));
                    Signal::function(move |time| field(point, time))
                };
                geometry.solids.scattered_nodes(8).map(at).collect()
            }
        }
    }

    /// The source with nothing before its own t = 0.
    pub(crate) fn switched_on(self) -> Self {
        let gated = |field: Field| -> Field {
            Arc::new(move |x, t| if t < 0.0 { 0.0 } else { field(x, t) })
        };
        Self(match self.0 {
            Kind::Plane { direction, origin, signal } => {
                Kind::Plane { direction, origin, signal: signal.switched_on() }
            }
            Kind::Point { position, signal } => {
                Kind::Point { position, signal: signal.switched_on() }
            }
            Kind::Interior { position, signal } => {
                Kind::Interior { position, signal: signal.switched_on() }
            }
            Kind::Incident(field) => Kind::Incident(gated(field)),
            Kind::WallValue(field) => Kind::WallValue(gated(field)),
        })
    }

    /// The field that there would be without obstacles.
    pub(crate) fn incident_at(&self, point: Point, time: f64, sound_speed: f64) -> f64 {
        match &self.0 {
            Kind::Plane { direction, origin, signal } => {
                signal.value(time - dot(*direction, sub(point, *origin)) / sound_speed)
            }
            Kind::Point { position, signal } => {
                monopole(signal, distance(point, *position), time, sound_speed)
            }
            Kind::Incident(field) => field(point, time),
            Kind::Interior { .. } | Kind::WallValue(_) => 0.0,
        }
    }

    /// The value that the scattered field must take on a soft wall.
    pub(crate) fn soft_data(&self, point: Point, time: f64, sound_speed: f64) -> f64 {
        match &self.0 {
            Kind::Interior { position, signal } => {
                monopole(signal, distance(point, *position), time, sound_speed)
            }
            Kind::WallValue(data) => data(point, time),
            _ => -self.incident_at(point, time, sound_speed),
        }
    }
}

fn monopole(signal: &Signal, range: f64, time: f64, sound_speed: f64) -> f64 {
    signal.value(time - range / sound_speed) / (4.0 * PI * range)
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Source").finish_non_exhaustive()
    }
}

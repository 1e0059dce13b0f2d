//! Incident waves and moving walls.

use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use surface::Point;
use surface::vector::unit;

use super::drive::{Drive, Motion};
use super::pattern::Pattern;
use super::signal::Signal;

/// A function of a point, the wall's normal there if it is on a wall, and time.
pub(crate) type FieldFunction = Arc<dyn Fn(Point, Point, f64) -> f64 + Send + Sync>;

/// A wave, or a motion of the walls. Several sources add.
#[derive(Clone)]
pub struct Source {
    pub(crate) definition: Definition,
    /// The part of the source's field that each of its images has. It is ½ for one in a mirror.
    pub(crate) share: f64,
    pub(crate) drive: Drive,
    /// The level that stands for the drive's gain, until the fluid is known.
    pub(crate) level: Option<f64>,
    pub(crate) motion: Motion,
    pub(crate) name: Option<String>,
}

/// A source is either a fixed pattern in space times a signal, or any closure of space and time.
#[derive(Clone)]
pub(crate) enum Definition {
    Signal(SourceKind, Signal),
    Field(FieldKind, FieldFunction),
}

/// What a signal drives.
#[derive(Debug, Clone)]
pub(crate) enum SourceKind {
    Plane { direction: Point, origin: Point },
    Point(Point),
    Interior(Point),
    Velocity(Region),
    Acceleration(Region),
}

/// What a closure gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FieldKind {
    Incident,
    WallValue,
    NormalDerivative,
}

/// The wall of one obstacle, or a part of it. Obstacles count from 0 in the order given.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Region {
    pub(crate) obstacle: usize,
    pub(crate) part: Option<String>,
}

impl Region {
    /// The whole wall.
    pub fn obstacle(obstacle: usize) -> Self {
        Self { obstacle, part: None }
    }

    /// One of the surface's [parts](surface::Surface::parts).
    pub fn part(obstacle: usize, name: impl Into<String>) -> Self {
        Self { obstacle, part: Some(name.into()) }
    }
}

impl Source {
    fn new(definition: Definition) -> Self {
        Self {
            definition,
            share: 1.0,
            drive: Drive::PLAIN,
            level: None,
            motion: Motion::default(),
            name: None,
        }
    }

    /// The plane wave T(t − d̂·x/c). `direction` may have any length.
    pub fn plane(direction: Point, signal: Signal) -> Self {
        Self::plane_through([0.0; 3], direction, signal)
    }

    /// The plane wave T(t − d̂·(x − `origin`)/c).
    pub fn plane_through(origin: Point, direction: Point, signal: Signal) -> Self {
        // A direction without a length stays as it is, and is refused when the problem is checked.
        let direction = unit(direction).unwrap_or(direction);

        Self::new(Definition::Signal(SourceKind::Plane { direction, origin }, signal))
    }

    /// The monopole T(t − r/c)/(4πr), outside every obstacle.
    pub fn point(position: Point, signal: Signal) -> Self {
        Self::new(Definition::Signal(SourceKind::Point(position), signal))
    }

    /// A test with a known answer. The walls take their data from a monopole inside an obstacle,
    /// so the scattered field equals that monopole. It adds nothing to the incident field.
    pub fn interior(position: Point, signal: Signal) -> Self {
        Self::new(Definition::Signal(SourceKind::Interior(position), signal))
    }

    /// A wall that moves into the fluid at the velocity T(t). It must not be soft.
    pub fn velocity(region: Region, signal: Signal) -> Self {
        Self::new(Definition::Signal(SourceKind::Velocity(region), signal))
    }

    /// A wall that moves into the fluid with the acceleration T(t). It must not be soft.
    pub fn acceleration(region: Region, signal: Signal) -> Self {
        Self::new(Definition::Signal(SourceKind::Acceleration(region), signal))
    }

    /// Any incident field of (x, t). It must solve the wave equation in and around the obstacles.
    pub fn incident(field: impl Fn(Point, f64) -> f64 + Send + Sync + 'static) -> Self {
        let field: FieldFunction = Arc::new(move |point, _, time| field(point, time));
        Self::new(Definition::Field(FieldKind::Incident, field))
    }

    /// Any boundary data g(x, t): the value of the scattered field on soft walls.
    pub fn wall_value(data: impl Fn(Point, f64) -> f64 + Send + Sync + 'static) -> Self {
        let data: FieldFunction = Arc::new(move |point, _, time| data(point, time));
        Self::new(Definition::Field(FieldKind::WallValue, data))
    }

    /// Any boundary data g(x, n, t) for the walls that are not soft: ∂u/∂n = (β/c) ∂u/∂t + g.
    ///
    /// The unit normal n points into the fluid. A wall's acceleration a gives g = −ρa.
    pub fn normal_derivative(
        data: impl Fn(Point, Point, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::new(Definition::Field(FieldKind::NormalDerivative, Arc::new(data)))
    }

    /// A factor on the signal, in place of any [level](Source::level).
    ///
    /// The transfer function includes it, so sources that share a signal may differ in it.
    pub fn gain(self, gain: f64) -> Self {
        Self { drive: Drive { gain, ..self.drive }, level: None, ..self }
    }

    /// A delay of the signal, which the transfer function includes.
    pub fn delay(self, delay: f64) -> Self {
        Self { drive: Drive { delay, ..self.drive }, ..self }
    }

    /// The level in decibels of a plane wave, or of a point source at 1 m in free field, in place
    /// of any [gain](Source::gain).
    ///
    /// It is for SI units, and for a signal whose root mean square is 1. It counts from the
    /// problem's [reference](crate::Problem::reference_pressure).
    pub fn level(self, decibels: f64) -> Self {
        Self { level: Some(decibels), ..self }
    }

    /// Moves a wall rigidly along a `direction` of any length, and not along its normals.
    pub fn direction(self, direction: Point) -> Self {
        // A direction without a length stays as it is, and is refused when the problem is checked.
        let direction = Some(unit(direction).unwrap_or(direction));
        Self { motion: Motion { direction, ..self.motion }, ..self }
    }

    /// Gives a wall's motion an amplitude that changes from place to place.
    pub fn pattern(self, pattern: Pattern) -> Self {
        Self { motion: Motion { pattern: Some(pattern), ..self.motion }, ..self }
    }

    /// What reports and tables call the source.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The source's [name](Source::named), if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The source with the gain that its level stands for, over this `reference` pressure.
    pub(crate) fn with_gain_for_level(&self, reference: f64) -> Self {
        let Some(level) = self.level else { return self.clone() };

        let is_point = matches!(self.definition, Definition::Signal(SourceKind::Point(_), _));
        let spreading = if is_point { 4.0 * PI } else { 1.0 };
        self.clone().gain(spreading * reference * 10_f64.powf(level / 20.0))
    }

    /// The source with another signal. A closure stays as it is.
    pub(crate) fn with_signal(&self, signal: Signal) -> Self {
        match &self.definition {
            Definition::Signal(kind, _) => {
                Self { definition: Definition::Signal(kind.clone(), signal), ..self.clone() }
            }
            Definition::Field(..) => self.clone(),
        }
    }

    /// The source with nothing before its own t = 0.
    pub(crate) fn switched_on(self) -> Self {
        let definition = match self.definition {
            Definition::Signal(kind, signal) => Definition::Signal(kind, signal.switched_on()),
            Definition::Field(kind, field) => {
                let switched = move |point, normal, time: f64| {
                    if time < 0.0 { 0.0 } else { field(point, normal, time) }
                };
                Definition::Field(kind, Arc::new(switched))
            }
        };
        Self { definition, ..self }
    }

    /// The position of a point source.
    pub(crate) fn position_in_fluid(&self) -> Option<Point> {
        match self.definition {
            Definition::Signal(SourceKind::Point(position), _) => Some(position),
            _ => None,
        }
    }

    /// The source's function of time, unless it is a closure.
    pub fn signal(&self) -> Option<&Signal> {
        match &self.definition {
            Definition::Signal(_, signal) => Some(signal),
            Definition::Field(..) => None,
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.definition {
            Definition::Signal(kind, _) => kind.fmt(formatter),
            Definition::Field(kind, _) => kind.fmt(formatter),
        }
    }
}

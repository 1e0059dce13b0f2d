//! The incident field and the boundary data of sources, in the problem's coordinates.

use std::f64::consts::{PI, TAU};
use std::iter::Sum;
use std::ops::Mul;

use num_complex::Complex64;
use surface::vector::{distance, dot, norm, sub};
use surface::{Image, Node, Point};

use super::domain::Domain;
use super::sources::Sources;
use crate::formulation::Condition;
use crate::problem::{Definition, FieldKind, Signal, Source, SourceKind};

/// What a closure is given as the normal, at a point where none applies.
const NO_NORMAL: Point = [0.0; 3];

/// Two monopoles that are so few radians of a wave apart count as one.
///
/// Derived: the part of their field that does work then differs from its limit by 2e-9.
const COINCIDENT_PHASE: f64 = 1e-4;

/// A node of a wall at one step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WallEvent {
    /// The node, in the problem's coordinates.
    pub node: Node,
    pub condition: Condition,
    pub time: f64,
    /// The time step, which scales the difference that gives a signal's rate.
    pub step: f64,
}

impl Source {
    /// The field that the source would have without obstacles. That of an interior one is zero.
    fn incident_at(&self, point: Point, time: f64, domain: &Domain) -> f64 {
        let speed = domain.fluid.sound_speed;
        let time = time - self.drive.delay;

        self.reflected(domain, point, |point| match &self.definition {
            Definition::Signal(SourceKind::Plane { direction, origin }, signal) => {
                signal.value(time - dot(*direction, sub(point, *origin)) / speed)
            }
            Definition::Signal(SourceKind::Point(position), signal) => {
                monopole(signal, distance(point, *position), time, speed)
            }
            Definition::Field(FieldKind::Incident, field) => field(point, NO_NORMAL, time),
            _ => 0.0,
        })
    }

    /// The field of an interior source, and zero for any other.
    fn interior_at(&self, point: Point, time: f64, domain: &Domain) -> f64 {
        let Definition::Signal(SourceKind::Interior(position), signal) = &self.definition else {
            return 0.0;
        };

        let speed = domain.fluid.sound_speed;
        self.reflected(domain, point, |point| {
            monopole(signal, distance(point, *position), time - self.drive.delay, speed)
        })
    }

    /// The source's share of the right-hand side g of a boundary condition, on a wall that it
    /// [drives](Source::driven_walls). That of a moving wall lacks the shape of its motion.
    pub(crate) fn wall_data(&self, event: WallEvent, domain: &Domain) -> f64 {
        let event = WallEvent { time: event.time - self.drive.delay, ..event };
        let WallEvent { node, condition, time, step } = event;

        // By Euler's equation, a wall's acceleration a gives ∂u/∂n = −ρa.
        let moving = |acceleration: f64| -condition.slope * domain.fluid.density * acceleration;

        let for_unit_gain = match &self.definition {
            Definition::Signal(SourceKind::Interior(position), signal) => {
                let speed = domain.fluid.sound_speed;
                let of_image = |image| interior_data(signal, *position, image, event, speed);
                self.share * domain.images.iter().map(of_image).sum::<f64>()
            }
            Definition::Signal(SourceKind::Velocity(_), signal) => moving(signal.rate(time, step)),
            Definition::Signal(SourceKind::Acceleration(_), signal) => moving(signal.value(time)),
            Definition::Field(FieldKind::WallValue, data) => {
                condition.value * data(node.position, NO_NORMAL, time)
            }
            Definition::Field(FieldKind::NormalDerivative, data) => {
                condition.slope * data(node.position, node.normal, time)
            }
            Definition::Signal(SourceKind::Plane { .. } | SourceKind::Point(_), _)
            | Definition::Field(FieldKind::Incident, _) => 0.0,
        };
        self.drive.gain * for_unit_gain
    }

    /// The source's plane or spherical wave over its signal, also if it starts inside a body.
    fn wave_transfer(&self, point: Point, frequency: f64, domain: &Domain) -> Complex64 {
        let along = |path: f64| {
            let size = if self.monopole().is_some() { 1.0 / (4.0 * PI * path) } else { 1.0 };
            let delay = self.drive.delay + path / domain.fluid.sound_speed;
            Complex64::from_polar(size, -TAU * frequency * delay)
        };

        self.reflected(domain, point, |point| self.path_to(point).map_or(Complex64::ZERO, along))
    }

    /// A `field` of the source in free space, with its reflections in the planes of a `domain`.
    fn reflected<T: Sum + Mul<f64, Output = T>>(
        &self,
        domain: &Domain,
        point: Point,
        field: impl Fn(Point) -> T,
    ) -> T {
        domain.reflected(point, field) * (self.drive.gain * self.share)
    }

    fn is_interior(&self) -> bool {
        matches!(self.definition, Definition::Signal(SourceKind::Interior(_), _))
    }
}

impl Sources {
    /// The field that there would be without obstacles.
    pub fn incident_at(&self, point: Point, time: f64) -> f64 {
        self.direct_at(point, time, &self.domain)
    }

    /// The waves of the sources that lie in a `domain`, before they meet any wall.
    pub fn direct_at(&self, point: Point, time: f64, domain: &Domain) -> f64 {
        (0..self.list.len()).map(|source| self.direct_of(source, point, time, domain)).sum()
    }

    /// The share of one `source` in the [direct](Self::direct_at) field.
    pub fn direct_of(&self, source: usize, point: Point, time: f64, domain: &Domain) -> f64 {
        let is_at_home = self.homes[source] == domain.id;
        if is_at_home { self.list[source].incident_at(point, time, domain) } else { 0.0 }
    }

    /// The incident field over the sources' signal, at a `frequency`.
    pub fn incident_transfer(&self, point: Point, frequency: f64) -> Complex64 {
        let in_main =
            self.list.iter().zip(&self.homes).filter(|&(_, &home)| home == self.domain.id);
        let incident = in_main.map(|(source, _)| source).filter(|source| !source.is_interior());
        incident.map(|source| source.wave_transfer(point, frequency, &self.domain)).sum()
    }

    /// Whether any wave would be there without the obstacles.
    pub fn have_incident_field(&self) -> bool {
        let mut homes = self.list.iter().zip(&self.homes);
        homes.any(|(source, &home)| {
            home == self.domain.id && source.path_to([0.0; 3]).is_some() && !source.is_interior()
        })
    }

    /// The far field of the point sources in a unit `direction` over their signal, at a
    /// `frequency`.
    pub fn far_transfer(&self, direction: Point, frequency: f64) -> Complex64 {
        let wavenumber = TAU * frequency / self.domain.fluid.sound_speed;
        let wave = |from: Point| Complex64::cis(wavenumber * dot(direction, from));

        self.of_point_sources(&self.domain, frequency, wave)
    }

    /// The field of the point sources in a `domain` at a `point` of it, over their signal. Of one
    /// that lies at the point it has the finite part, which is all that does work on it.
    pub fn finite_transfer(&self, point: Point, frequency: f64, domain: &Domain) -> Complex64 {
        let wavenumber = TAU * frequency / domain.fluid.sound_speed;
        let wave = |from: Point| {
            let range = distance(point, from);
            let phase = wavenumber * range;

            if phase > COINCIDENT_PHASE {
                Complex64::cis(-phase) / range
            } else {
                Complex64::new(0.0, -wavenumber)
            }
        };

        self.of_point_sources(domain, frequency, wave)
    }

    /// The sum of `wave`(position)/4π over the point sources in a `domain` and their images, each
    /// times its drive at a `frequency`.
    fn of_point_sources(
        &self,
        domain: &Domain,
        frequency: f64,
        wave: impl Fn(Point) -> Complex64,
    ) -> Complex64 {
        let at_home = self.list.iter().zip(&self.homes).filter(|&(_, &home)| home == domain.id);
        let of_source = |source: &Source| {
            let waves = domain.reflected(source.position_in_fluid()?, &wave);
            Some(waves * source.drive.at(frequency) * source.share / (4.0 * PI))
        };
        at_home.filter_map(|(source, _)| of_source(source)).sum()
    }

    /// The field of the interior sources, which is the exact scattered field of such a test.
    pub fn interior_at(&self, point: Point, time: f64) -> f64 {
        self.list.iter().map(|source| source.interior_at(point, time, &self.domain)).sum()
    }

    /// The total pressure that the sources prescribe at a point of a soft wall.
    pub fn soft_wall_pressure(&self, point: Point, time: f64) -> f64 {
        let prescribed = |source: &Source| match &source.definition {
            Definition::Field(FieldKind::WallValue, data) => {
                source.drive.gain * data(point, NO_NORMAL, time - source.drive.delay)
            }
            _ => source.interior_at(point, time, &self.domain),
        };

        self.list.iter().map(prescribed).sum()
    }

    /// The [pressure on a soft wall](Self::soft_wall_pressure) over the sources' signal.
    pub fn soft_wall_transfer(&self, point: Point, frequency: f64) -> Complex64 {
        let interior = self.list.iter().filter(|source| source.is_interior());
        interior.map(|source| source.wave_transfer(point, frequency, &self.domain)).sum()
    }
}

/// The spherical wave T(t − r/c)/(4πr), at the distance `range`.
fn monopole(signal: &Signal, range: f64, time: f64, sound_speed: f64) -> f64 {
    signal.value(time - range / sound_speed) / (4.0 * PI * range)
}

/// The boundary condition, applied to one `image` of the spherical wave from `position`.
///
/// That wave is φ = T(t − r/c)/(4πr), so ∂φ/∂n = −(n·r̂)(T/r + T′/c)/(4πr).
fn interior_data(
    signal: &Signal,
    position: Point,
    image: &Image,
    event: WallEvent,
    sound_speed: f64,
) -> f64 {
    let WallEvent { node, condition, time, step } = event;
    let offset = sub(image.point(node.position), position);
    let range = norm(offset);
    let emitted = time - range / sound_speed;

    let value = signal.value(emitted);
    let mut sum = condition.value * value;

    // The rate of a formula takes several more of its values, so it is found only if it counts.
    if condition.rate != 0.0 || condition.slope != 0.0 {
        let rate = signal.rate(emitted, step) / sound_speed;
        let facing = dot(image.vector(node.normal), offset) / range;
        sum += condition.rate * rate - condition.slope * facing * (value / range + rate);
    }

    image.sign() * sum / (4.0 * PI * range)
}

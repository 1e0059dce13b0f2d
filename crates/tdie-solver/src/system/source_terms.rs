//! The incident field and the boundary data of a source, in the problem's coordinates.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use surface::vector::{distance, dot, sub};
use surface::{Node, Point};

use crate::problem::{Definition, FieldKind, Problem, Signal, Source, SourceKind};

/// A node of a wall that is not soft.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WallPoint {
    pub node: Node,
    pub admittance: f64,
}

impl Source {
    /// The field that there would be without obstacles.
    pub(crate) fn incident_at(&self, point: Point, time: f64, sound_speed: f64) -> f64 {
        match &self.0 {
            Definition::Signal(SourceKind::Plane { direction, origin }, signal) => {
                signal.value(time - dot(*direction, sub(point, *origin)) / sound_speed)
            }
            Definition::Signal(SourceKind::Point(position), signal) => {
                monopole(signal, distance(point, *position), time, sound_speed)
            }
            Definition::Field(FieldKind::Incident, field) => field(point, [0.0; 3], time),
            _ => 0.0,
        }
    }

    /// The incident field over the signal, at `frequency`.
    pub(crate) fn incident_transfer(
        &self,
        point: Point,
        frequency: f64,
        sound_speed: f64,
    ) -> Complex64 {
        match self.0 {
            Definition::Signal(SourceKind::Interior(_), _) => Complex64::ZERO,
            _ => self.wave_transfer(point, frequency, sound_speed),
        }
    }

    /// The same for the source's plane or spherical wave, also if it starts inside a body.
    pub(crate) fn wave_transfer(
        &self,
        point: Point,
        frequency: f64,
        sound_speed: f64,
    ) -> Complex64 {
        self.path_to(point).map_or(Complex64::ZERO, |path| {
            let size = if self.monopole().is_some() { 1.0 / (4.0 * PI * path) } else { 1.0 };
            Complex64::from_polar(size, -TAU * frequency * path / sound_speed)
        })
    }

    /// The value that the scattered field must take on a soft wall.
    pub(crate) fn soft_data(&self, point: Point, time: f64, sound_speed: f64) -> f64 {
        match &self.0 {
            Definition::Signal(SourceKind::Interior(position), signal) => {
                monopole(signal, distance(point, *position), time, sound_speed)
            }
            Definition::Field(FieldKind::WallValue, data) => data(point, [0.0; 3], time),
            _ => -self.incident_at(point, time, sound_speed),
        }
    }

    /// The known part of ∂u/∂n, at a point that the source [drives](Source::flux_region).
    pub(crate) fn flux(&self, at: WallPoint, time: f64, problem: &Problem, step: f64) -> f64 {
        let (node, speed) = (at.node, problem.sound_speed);
        match &self.0 {
            Definition::Signal(SourceKind::Interior(position), signal) => {
                let range = distance(node.position, *position);
                let facing = dot(node.normal, sub(node.position, *position)) / range;
                let emitted = time - range / speed;
                let (value, rate) = (signal.value(emitted), signal.rate(emitted, step) / speed);
                -(facing * (value / range + rate) + at.admittance * rate) / (4.0 * PI * range)
            }
            Definition::Signal(SourceKind::Velocity(_), signal) => {
                -problem.density * signal.rate(time, step)
            }
            Definition::Signal(SourceKind::Acceleration(_), signal) => {
                -problem.density * signal.value(time)
            }
            Definition::Field(FieldKind::NormalDerivative, data) => {
                data(node.position, node.normal, time)
            }
            _ => 0.0,
        }
    }
}

fn monopole(signal: &Signal, range: f64, time: f64, sound_speed: f64) -> f64 {
    signal.value(time - range / sound_speed) / (4.0 * PI * range)
}

//! How a source is driven, beyond its signal: its strength, its delay and the shape of its motion.

use std::f64::consts::TAU;

use num_complex::Complex64;
use surface::vector::dot;
use surface::{Node, Point};

use super::pattern::{Amplitude, Pattern};

/// The factor and the delay on a source's signal, which the transfer function includes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Drive {
    pub gain: f64,
    pub delay: f64,
}

impl Drive {
    /// The drive that leaves a signal as it is.
    pub const PLAIN: Self = Self { gain: 1.0, delay: 0.0 };

    /// What the drive does to a signal at a `frequency`.
    pub fn at(self, frequency: f64) -> Complex64 {
        Complex64::from_polar(self.gain, -TAU * frequency * self.delay)
    }
}

/// The shape of a wall's motion. Without either part, the wall moves evenly along its normals.
#[derive(Debug, Clone, Default)]
pub(crate) struct Motion {
    /// The unit vector along which the wall moves rigidly.
    pub direction: Option<Point>,
    pub pattern: Option<Pattern>,
}

impl Motion {
    pub fn is_plain(&self) -> bool {
        self.direction.is_none() && self.pattern.is_none()
    }

    /// The part of the motion that goes into the fluid, at a `node` in the problem's coordinates.
    pub fn at(&self, node: Node) -> f64 {
        let facing = self.direction.map_or(1.0, |direction| dot(direction, node.normal));

        match self.pattern.as_ref().map(|pattern| pattern.at(node.position, node.normal)) {
            None => facing,
            Some(Amplitude::Factor(factor)) => factor * facing,
            Some(Amplitude::Vector(vector)) => dot(vector, node.normal),
        }
    }
}

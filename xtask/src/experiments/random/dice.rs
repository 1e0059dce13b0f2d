//! Seeded random numbers, directions and rotations.

use std::f64::consts::TAU;
use std::ops::Range;

use tdie::Point;
use tdie::surface::vector::{add, add_scaled, cross, dot, norm, scale, unit};

pub const Z_AXIS: Point = [0.0, 0.0, 1.0];

pub struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn within(&mut self, range: Range<f64>) -> f64 {
        range.start + self.0.f64() * (range.end - range.start)
    }

    /// A number whose logarithm is spread evenly.
    pub fn log_within(&mut self, range: Range<f64>) -> f64 {
        self.within(range.start.ln()..range.end.ln()).exp()
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.f64() < probability
    }

    /// One of the `choices`, each of which comes after its weight.
    pub fn pick<T: Copy>(&mut self, choices: &[(usize, T)]) -> T {
        let tickets =
            choices.iter().flat_map(|&(weight, choice)| std::iter::repeat_n(choice, weight));
        let tickets: Vec<T> = tickets.collect();
        tickets[self.0.u32(..tickets.len() as u32) as usize]
    }

    /// A point in the cube whose coordinates lie in the `range`.
    pub fn point(&mut self, range: Range<f64>) -> Point {
        [(); 3].map(|()| self.within(range.clone()))
    }

    pub fn direction(&mut self) -> Point {
        let z = self.within(-1.0..1.0);
        let (sin, cos) = self.within(0.0..TAU).sin_cos();
        let across = (1.0 - z * z).sqrt();
        [across * cos, across * sin, z]
    }

    pub fn rotation_about(&mut self, axis: Point) -> Rotation {
        let (sin, cos) = (0.5 * self.within(0.0..TAU)).sin_cos();
        Rotation { real: cos, vector: scale(axis, sin) }
    }

    pub fn rotation(&mut self) -> Rotation {
        let axis = self.direction();
        self.rotation_about(axis)
    }
}

/// A unit quaternion.
#[derive(Debug, Clone, Copy)]
pub struct Rotation {
    real: f64,
    vector: Point,
}

impl Rotation {
    pub const NONE: Self = Self { real: 1.0, vector: [0.0; 3] };

    pub fn axis(self) -> Point {
        unit(self.vector).unwrap_or(Z_AXIS)
    }

    pub fn radians(self) -> f64 {
        2.0 * norm(self.vector).atan2(self.real)
    }

    pub fn of(self, point: Point) -> Point {
        let twice = scale(cross(self.vector, point), 2.0);
        add(add_scaled(point, self.real, twice), cross(self.vector, twice))
    }

    /// This rotation after an `earlier` one.
    pub fn after(self, earlier: Self) -> Self {
        let mixed = add_scaled(scale(earlier.vector, self.real), earlier.real, self.vector);
        Self {
            real: self.real * earlier.real - dot(self.vector, earlier.vector),
            vector: add(mixed, cross(self.vector, earlier.vector)),
        }
    }

    /// The rotation as it looks in a mirror at z = 0.
    pub fn mirrored(self) -> Self {
        let [x, y, z] = self.vector;
        Self { vector: [-x, -y, z], ..self }
    }
}

//! Evenly spaced points on a slice or in a box.

use surface::Point;
use surface::vector::{add_scaled, cross, norm};

use crate::faults::{Counted, Fault, finite, positive, within};

const MAX_POINTS: f64 = 1e7;

/// The points of a slice or a box, for [`Evaluator::field`](crate::Evaluator::field).
#[derive(Debug, Clone, PartialEq)]
pub struct Lattice {
    corner: Point,
    sides: Vec<Point>,
    counts: Vec<usize>,
}

impl Lattice {
    /// The parallelogram with two `sides` from `corner`, and `counts` points along them.
    pub fn slice(corner: Point, sides: [Point; 2], counts: [usize; 2]) -> Result<Self, Fault> {
        Self { corner, sides: sides.into(), counts: counts.into() }.checked()
    }

    /// The box with sides of this `size` along x, y and z, and `counts` points along them.
    pub fn cuboid(corner: Point, size: [f64; 3], counts: [usize; 3]) -> Result<Self, Fault> {
        let [x, y, z] = size.map(|length| positive("size", length));
        let sides = vec![[x?, 0.0, 0.0], [0.0, y?, 0.0], [0.0, 0.0, z?]];
        Self { corner, sides, counts: counts.into() }.checked()
    }

    fn checked(self) -> Result<Self, Fault> {
        finite("corner", &self.corner)?;
        finite("sides", self.sides.as_flattened())?;
        if let Some(&count) = self.counts.iter().find(|&&count| count < 2) {
            return Err(Fault::TooFewPoints(count));
        }
        let points = self.counts.iter().map(|&count| count as f64).product();
        within(Counted::Points, points, MAX_POINTS, "take fewer")?;
        if norm(cross(self.sides[0], self.sides[1])).is_normal() {
            Ok(self)
        } else {
            Err(Fault::NoArea)
        }
    }

    /// The points, with the first side running fastest.
    pub fn points(&self) -> Vec<Point> {
        self.sides.iter().zip(&self.counts).fold(vec![self.corner], |lower, (&side, &count)| {
            let layer = |k: usize| {
                lower
                    .iter()
                    .map(move |&point| add_scaled(point, k as f64 / (count - 1) as f64, side))
            };
            (0..count).flat_map(layer).collect()
        })
    }

    /// The number of points along each side: two numbers for a slice, and three for a box.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }
}

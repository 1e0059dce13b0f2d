//! The reference square and triangle.

use crate::sample::Point;

/// A reference shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    /// [−1, 1]².
    Square,
    /// The triangle with corners (−1, −1), (1, −1) and (−1, 1).
    Triangle,
}

impl Shape {
    /// The corners, anticlockwise from (−1, −1).
    pub fn corners(self) -> &'static [Point] {
        match self {
            Self::Square => &[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]],
            Self::Triangle => &[[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0]],
        }
    }

    /// The ends of each side, anticlockwise.
    pub fn sides(self) -> impl Iterator<Item = [Point; 2]> {
        let corners = self.corners();
        (0..corners.len()).map(|k| [corners[k], corners[(k + 1) % corners.len()]])
    }

    /// The centroid.
    pub fn centre(self) -> Point {
        match self {
            Self::Square => [0.0, 0.0],
            Self::Triangle => [-1.0 / 3.0, -1.0 / 3.0],
        }
    }
}

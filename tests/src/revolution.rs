//! Bodies of revolution, as a user's own surface.

use std::f64::consts::{FRAC_PI_4, PI};

use tdie::Point;
use tdie::surface::{Chart, Edge, Parameter, Surface};

/// The charts around the axis.
const QUARTERS: usize = 4;

/// A piece of a body's section, from one radius and height to another.
#[derive(Debug, Clone, Copy)]
pub enum Stroke {
    /// Straight.
    Line([f64; 2], [f64; 2]),
    /// Along the unit circle, from one polar angle to another.
    Arc(f64, f64),
}

impl Stroke {
    fn at(self, fraction: f64) -> [f64; 2] {
        match self {
            Self::Line(from, to) => [0, 1].map(|k| from[k] + fraction * (to[k] - from[k])),
            Self::Arc(from, to) => (from + fraction * (to - from)).sin_cos().into(),
        }
    }
}

/// The strokes of a section, from the bottom of the axis to its top, turned about it.
#[derive(Debug, Clone)]
pub struct Revolution(pub Vec<Stroke>);

impl Revolution {
    /// With straight strokes between these corners.
    pub fn of(corners: &[[f64; 2]]) -> Self {
        Self(corners.windows(2).map(|pair| Stroke::Line(pair[0], pair[1])).collect())
    }
}

impl Surface for Revolution {
    fn point(&self, Parameter { chart, u, v }: Parameter) -> Point {
        let [radius, z] = self.0[chart / QUARTERS].at(0.5 * (v + 1.0));
        let (sin, cos) = (FRAC_PI_4 * (u + 2.0 * (chart % QUARTERS) as f64)).sin_cos();
        [radius * cos, radius * sin, z]
    }

    fn charts(&self) -> Vec<Chart> {
        vec![Chart::Square; QUARTERS * self.0.len()]
    }

    fn may_cross_itself(&self) -> bool {
        false
    }

    /// The rims are found without this. A tip at the top is a side that shrinks to a point.
    fn edges(&self) -> Vec<Edge> {
        let Some(&Stroke::Line(from, to)) = self.0.last() else { return Vec::new() };
        let angle = PI - 2.0 * from[0].atan2(to[1] - from[1]);
        (0..QUARTERS).map(|k| Edge::new(QUARTERS * (self.0.len() - 1) + k, 2, angle)).collect()
    }
}

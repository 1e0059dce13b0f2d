//! The two kinds of receiver, which the report shows alike.

use tdie_solver::surface::vector::unit;
use tdie_solver::{Complex64, Point, Solution, Transfer};

use crate::scene::Scene;
use crate::units;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Probe,
    Direction,
}

impl Kind {
    pub fn count(self, solution: &Solution) -> usize {
        match self {
            Self::Probe => solution.probes(),
            Self::Direction => solution.directions(),
        }
    }

    /// The probes, or the directions as unit vectors.
    pub fn points(self, scene: &Scene) -> Vec<Point> {
        match self {
            Self::Probe => scene.problem.probe_points().to_vec(),
            Self::Direction => {
                scene.problem.far_field_directions().iter().map(|&d| unit(d).unwrap_or(d)).collect()
            }
        }
    }

    /// The name of each, with its place.
    pub fn names(self, scene: &Scene) -> Vec<String> {
        let name = |(index, point): (usize, Point)| {
            let size = point.iter().fold(0.0, |size, x| x.abs().max(size));
            let place = point
                .map(|x| units::number(if x.abs() < 1e-12 * size { 0.0 } else { x }))
                .join(", ");
            match self {
                Self::Probe => format!("{} ({place})", scene.probe_name(index)),
                Self::Direction => format!("direction {index} ({place})"),
            }
        };
        self.points(scene).into_iter().enumerate().map(name).collect()
    }

    pub fn signal(self, solution: &Solution, index: usize) -> &[f64] {
        match self {
            Self::Probe => solution.total(index),
            Self::Direction => solution.far_field(index),
        }
    }

    pub fn response(self, transfer: &Transfer, index: usize) -> &[Complex64] {
        match self {
            Self::Probe => transfer.probe(index),
            Self::Direction => transfer.far_field(index),
        }
    }
}

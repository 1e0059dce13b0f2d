//! Runs of the automatic scheme that start with a burst of noise, to see whether it decays.

use anyhow::Result;
use serde::{Deserialize, Serialize};
use tdie::{Obstacle, Problem, Resolution, Settings, Wall};
use tdie_tests::faceted;
use tdie_tests::shapes::{Cavity, Shape, growth_rate};
use tdie_tests::surroundings::{FAST_TOLERANCE, NoiseRun, Surroundings};

use super::refinement::Refinement;
use crate::lab::Experiment;

/// The tolerance that grades and merges patches. A free choice: a smaller one grades more deeply,
/// at the price of more nodes.
pub const GRADING_TOLERANCE: f64 = 3e-3;

/// How the density of a run on noise ended.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Growth {
    /// The logarithm of the density grew by this much in each step. Decay is negative.
    Rate(f64),
    BlewUp,
}

impl Growth {
    pub(super) fn from_rate(rate: f64) -> Self {
        if rate.is_finite() { Self::Rate(rate) } else { Self::BlewUp }
    }

    /// The growth in each step, which is infinite if the run blew up.
    pub fn rate(self) -> f64 {
        match self {
            Self::Rate(rate) => rate,
            Self::BlewUp => f64::INFINITY,
        }
    }
}

/// The body of a run on noise.
#[derive(Debug, Clone, Copy)]
pub enum Body {
    Solid(Shape),
    Hollow(Cavity),
    /// A rough sphere of 3,072 facets, as a scanner would give it.
    Scan,
    /// A cylinder of slivers, as a CAD program would give it.
    Prism,
}

impl Body {
    pub fn name(self) -> String {
        match self {
            Self::Solid(shape) => format!("{shape:?}"),
            Self::Hollow(cavity) => format!("{cavity:?}"),
            Self::Scan | Self::Prism => format!("{self:?}"),
        }
    }

    fn obstacles(self, wall: Wall) -> Vec<Obstacle> {
        match self {
            Self::Solid(shape) => shape.obstacles(wall),
            Self::Hollow(cavity) => vec![cavity.obstacle(wall)],
            Self::Scan => vec![Obstacle::new(faceted::sphere(16, 2e-3)).wall(wall)],
            Self::Prism => vec![Obstacle::new(faceted::cylinder(128)).wall(wall)],
        }
    }
}

/// The patches of a run on noise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Patches {
    /// Even patches of this order, with the direct sum.
    Even(usize),
    /// Patches of this order, with strips along the edges.
    Graded(usize),
    /// Patches as a tolerance has them: graded, merged and of several orders, with the shortest
    /// step that they allow.
    Adapted,
    /// Even patches of this order, with the fast sum at its largest error.
    Fast(usize),
}

/// A run on noise around a body in open space.
#[derive(Debug, Clone, Copy)]
pub struct Noise {
    pub body: Body,
    pub wall: Wall,
    pub patches: Patches,
    /// The least number of nodes.
    pub nodes: usize,
    pub steps: usize,
}

impl Noise {
    /// The step that the solver chooses.
    pub fn step(&self) -> Result<f64> {
        Ok(self.resolution(self.settings()?)?.step)
    }

    /// What the solver would choose for this body with these `settings`.
    fn resolution(&self, settings: Settings) -> Result<Resolution> {
        let obstacles = self.body.obstacles(self.wall);
        let problem = obstacles.into_iter().fold(Problem::until(1.0), Problem::obstacle);
        Ok(problem.settings(settings).forecast()?.remove(0).resolution)
    }

    fn settings(&self) -> Result<Settings> {
        // Any order tells the area well enough, and a low one does so soonest.
        let area = self.resolution(Settings::default().order(2))?.area;
        let spacing = (area / self.nodes as f64).sqrt();

        let grid = |order| Refinement::Grid { order, spacing }.settings();
        Ok(match self.patches {
            Patches::Even(order) => grid(order).fast_sum(false),
            Patches::Graded(order) => grid(order).tolerance(GRADING_TOLERANCE),
            Patches::Adapted => Settings::default().tolerance(GRADING_TOLERANCE).step(spacing),
            Patches::Fast(order) => {
                grid(order).tolerance(FAST_TOLERANCE).grade_edges(false).fast_sum(true)
            }
        })
    }
}

impl Experiment for Noise {
    type Outcome = Growth;

    fn perform(&self) -> Result<Growth> {
        let obstacles = self.body.obstacles(self.wall);
        Ok(Growth::from_rate(growth_rate(&obstacles, self.wall, self.settings()?, self.steps)?))
    }
}

/// A run on noise in a room, over a floor or on a lining.
#[derive(Debug, Clone, Copy)]
pub struct NoiseAmong {
    pub surroundings: Surroundings,
    pub run: NoiseRun,
}

impl Experiment for NoiseAmong {
    type Outcome = Growth;

    fn perform(&self) -> Result<Growth> {
        Ok(Growth::from_rate(self.surroundings.growth_rate(self.run)?))
    }
}

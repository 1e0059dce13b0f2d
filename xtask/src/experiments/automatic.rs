//! Runs of the automatic scheme.

use anyhow::Result;
use serde::{Deserialize, Serialize};
use surface::Point;
use tdie::{Obstacle, Problem, Settings, Solution, Source, Wall};
use tdie_tests::shapes::{Cavity, Shape, growth_rate};
use tdie_tests::sphere::{Listener, Pulse, scattered};
use tdie_tests::{faceted, monopole, relative_error};

use crate::lab::Experiment;

const PROBES: [Point; 2] = [[1.3, 0.1, 0.8], [0.0, 0.0, -1.5]];

pub const WALLS: [(&str, Wall); 3] = [
    ("soft", Wall::Soft),
    ("hard", Wall::Hard),
    ("absorbing", Wall::Impedance { admittance: 0.5 }),
];

/// How fine a run is.
#[derive(Debug, Clone, Copy)]
pub enum Refinement {
    Grid { order: usize, spacing: f64 },
    Tolerance(f64),
}

impl Refinement {
    pub fn settings(self) -> Settings {
        match self {
            Self::Grid { order, spacing } => Settings::default().order(order).spacing(spacing),
            Self::Tolerance(tolerance) => Settings::default().tolerance(tolerance),
        }
    }
}

/// What a run is compared with.
#[derive(Debug, Clone, Copy)]
pub enum Reference {
    /// The series for a plane pulse on the unit sphere.
    Mie,
    /// The field of a monopole at this point inside the body.
    Monopole(Point),
}

/// A Gaussian pulse on a shape, until the pulse has passed.
#[derive(Debug, Clone, Copy)]
pub struct Scatter {
    pub shape: Shape,
    pub wall: Wall,
    pub width: f64,
    pub refinement: Refinement,
    pub reference: Reference,
}

#[derive(Serialize, Deserialize)]
pub struct Scattered {
    pub spacing: f64,
    /// Over the largest scattered value.
    pub error: f64,
    pub estimate: Option<f64>,
}

impl Scatter {
    fn pulse(&self) -> Pulse {
        Pulse { delay: 1.5 + 7.5 * self.width, width: self.width }
    }

    pub fn sample_step(&self) -> f64 {
        0.125 * self.width
    }

    pub fn problem(&self) -> Problem {
        let pulse = self.pulse();
        let source = match self.reference {
            Reference::Monopole(position) => Source::interior(position, pulse.signal()),
            Reference::Mie => Source::plane([0.0, 0.0, -1.0], pulse.signal()),
        };
        let settings = self.refinement.settings();
        let problem = self.shape.problem(self.wall, pulse.delay + 2.5 * self.width + 2.0);
        problem.source(source).probes(PROBES).sample_step(self.sample_step()).settings(settings)
    }

    /// The largest error at the probes over the largest scattered value.
    pub fn error(&self, solution: &Solution) -> f64 {
        relative_error(solution, &PROBES.map(|probe| self.exact(solution, probe)))
    }

    fn exact(&self, solution: &Solution, probe: Point) -> Vec<f64> {
        match self.reference {
            Reference::Mie => self
                .pulse()
                .through(solution.times(), |k| scattered(self.wall, k, Listener::At(probe))),
            Reference::Monopole(position) => {
                monopole(solution, &self.pulse().signal(), position, probe)
            }
        }
    }
}

impl Experiment for Scatter {
    type Outcome = Scattered;

    fn perform(&self) -> Result<Scattered> {
        let solution = self.problem().solve()?;
        Ok(Scattered {
            spacing: solution.resolution().spacing,
            error: self.error(&solution),
            estimate: solution.error_estimate(),
        })
    }
}

/// A solid shape or a hollow one.
#[derive(Debug, Clone, Copy)]
pub enum Body {
    Solid(Shape),
    Hollow(Cavity),
    /// A noisy sphere of 3,072 facets.
    Scan,
    /// A cylinder of slivers.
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
    /// All of this order.
    Even(usize),
    /// The same, with strips along the edges.
    Graded(usize),
    /// As a tolerance has them: graded, merged and of several orders, with the shortest step that they allow.
    Adapted,
    /// All of this order, with the fast sum at its largest error.
    Fast(usize),
}

/// The outcome is the growth for each step from a noisy start, or none if the run blew up.
#[derive(Debug, Clone, Copy)]
pub struct Noise {
    pub body: Body,
    pub wall: Wall,
    pub patches: Patches,
    /// Replaces the solver's choice.
    pub spline_degree: Option<usize>,
    /// The least number of nodes.
    pub nodes: usize,
    pub steps: usize,
}

impl Noise {
    fn problem(&self) -> Problem {
        self.body.obstacles(self.wall).into_iter().fold(Problem::until(1.0), Problem::obstacle)
    }

    fn settings(&self) -> Result<Settings> {
        let area =
            self.problem().settings(Settings::default().order(2)).forecast()?[0].resolution.area;
        let spacing = (area / self.nodes as f64).sqrt();
        let settings = match self.patches {
            Patches::Even(order) => Refinement::Grid { order, spacing }.settings().fast_sum(false),
            Patches::Graded(order) => {
                Refinement::Grid { order, spacing }.settings().tolerance(3e-3)
            }
            Patches::Fast(order) => Refinement::Grid { order, spacing }
                .settings()
                .tolerance(0.03)
                .grade_edges(false)
                .fast_sum(true),
            Patches::Adapted => Refinement::Tolerance(3e-3).settings().step(spacing),
        };
        Ok(self.spline_degree.into_iter().fold(settings, Settings::spline_degree))
    }

    /// The step that the solver chooses.
    pub fn step(&self) -> Result<f64> {
        Ok(self.problem().settings(self.settings()?).forecast()?[0].resolution.step)
    }
}

impl Experiment for Noise {
    type Outcome = Option<f64>;

    fn perform(&self) -> Result<Option<f64>> {
        let obstacles = self.body.obstacles(self.wall);
        let rate = growth_rate(&obstacles, self.wall, self.settings()?, self.steps)?;
        Ok(rate.is_finite().then_some(rate))
    }
}

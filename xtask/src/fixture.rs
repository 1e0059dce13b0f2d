//! Operators to be timed. Their history is full, so that every step costs what a late one does.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use assembly::{BoundaryOperator, Coupling, FastSum, Form, Layers, NearRule, SumTimings, Target};
use dspline::Degree;
use marching::{History, March, Method, Solver, System};
use surface::mesh::Mesh;
use surface::vector::norm;
use surface::{Body, Grid, Order, Placement, Sizing, Tiling};
use tdie::{Obstacle, Problem, Settings, Signal, Source, Wall};

use crate::experiments::published::{Panels, PaperShape};

/// A whole number of every block length.
pub const STEPS: usize = 96;
/// n_r on the cruller at order 6.
pub const RADIAL: usize = 16;

/// The published equation, or that of the automatic scheme on a soft or a hard wall.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Formulation {
    Published,
    Soft,
    Hard,
}

/// What the solver asks of the fast sum in the run that gives a result of so many digits, at order 6.
#[derive(Debug, Clone, Copy)]
pub enum Digits {
    Three,
    Six,
}

impl Digits {
    /// The error, and the band in radians a step.
    fn accuracy(self) -> (f64, f64) {
        match self {
            Self::Three => (4e-5, 0.5),
            Self::Six => (1e-7, 0.16),
        }
    }
}

pub struct Fixture {
    pub grid: Grid,
    pub degree: Degree,
    step: f64,
    formulation: Formulation,
    digits: Option<Digits>,
}

/// A [`Fixture`] with its operator.
pub struct Assembled {
    pub operator: BoundaryOperator,
    pub solver: Solver,
    pub seconds: f64,
}

/// What one step takes, on average.
#[derive(Debug, Clone, Copy)]
pub struct StepTiming {
    pub seconds: f64,
    /// Of the whole pool.
    pub far_seconds: f64,
    pub near_seconds: f64,
    pub near_weights: f64,
}

/// A history of `depth` steps that remembers `window` of them. `follow` sees it after each.
pub fn full_history(
    nodes: usize,
    [depth, window]: [usize; 2],
    mut follow: impl FnMut(&History),
) -> History {
    let mut history = History::new(nodes, window);
    let state: Vec<f64> = (0..nodes).map(|node| (node as f64).sin()).collect();
    for _ in 0..depth {
        history.push(&state);
        follow(&history);
    }
    history
}

/// The unit sphere as an octahedron with `cuts`² flat triangles on each face.
pub fn faceted_sphere(cuts: i32) -> Result<Mesh> {
    let mut corners = Vec::new();
    for signs in (0..8).map(|face| [1, 2, 4].map(|bit| if face & bit == 0 { 1 } else { -1 })) {
        for (i, j) in (0..cuts).flat_map(|i| (0..cuts - i).map(move |j| (i, j))) {
            let facets =
                [[(i, j), (i + 1, j), (i, j + 1)], [(i + 1, j), (i + 1, j + 1), (i, j + 1)]];
            for facet in facets.iter().take(if i + j + 1 < cuts { 2 } else { 1 }) {
                for &(i, j) in facet {
                    let at = [i, j, cuts - i - j];
                    // The sine evens out the sizes of the facets.
                    let angle = |k: usize| f64::from(signs[k] * at[k]) / f64::from(cuts);
                    let point = [0, 1, 2].map(|k| (std::f64::consts::FRAC_PI_2 * angle(k)).sin());
                    corners.push(point.map(|coordinate| coordinate / norm(point)));
                }
            }
        }
    }
    let triangles: Vec<_> = (0..corners.len()).step_by(3).map(|k| [k, k + 1, k + 2]).collect();
    Ok(Mesh::from_polygons(&corners, &triangles)?)
}

/// A slight change in each patch's coupling. Congruent patches then share no weights, so a regular shape costs what a
/// scanned one does.
fn mark(patch: usize) -> f64 {
    1e-8 * patch as f64
}

impl Fixture {
    pub fn new(grid: Grid, step: f64, degree: Degree, formulation: Formulation) -> Self {
        Self { grid, degree, step, formulation, digits: None }
    }

    /// At order 6, with Δt = h.
    pub fn cruller(around: usize, formulation: Formulation) -> Result<Self> {
        let grid = Panels { shape: PaperShape::Cruller, order: 6, around }.grid()?;
        let step = grid.spacing();
        Ok(Self::new(grid, step, Degree::new(4)?, formulation))
    }

    /// A rigid cruller with the solver's own degree, and the fast sum if there are `digits`.
    pub fn rigid_cruller(around: usize, digits: Option<Digits>) -> Result<Self> {
        Ok(Self { degree: Degree::new(6)?, digits, ..Self::cruller(around, Formulation::Hard)? })
    }

    /// 20,000 flat triangles at order 1, with the step that the solver would choose for a short pulse.
    pub fn rigid_mesh() -> Result<Self> {
        let mesh = faceted_sphere(50)?;
        let problem = Problem::until(1.0)
            .obstacle(Obstacle::new(mesh.clone()).wall(Wall::Hard))
            .source(Source::plane([0.0, 0.0, 1.0], Signal::gaussian(4.0, 0.5)))
            .settings(Settings::default().order(1).spacing(1.0));
        let body = Body::new(Arc::new(mesh), Placement::default())?;
        let grid =
            Grid::new(vec![Tiling::new(&body, &Sizing::new(Order::LOWEST))?], Order::LOWEST)?;
        let step = problem.forecast()?[0].resolution.step;
        Ok(Self::new(grid, step, Degree::new(2)?, Formulation::Hard))
    }

    pub fn nodes(&self) -> f64 {
        self.grid.nodes().len() as f64
    }

    pub fn layers(&self) -> Result<Layers<'_>> {
        let layers = |rule| Layers::new(&self.grid, self.step, self.degree, rule);
        let automatic = || -> Result<Layers<'_>> {
            let layers = layers(NearRule::Adaptive)?
                .low_pass()
                .wide_start(self.degree.get().saturating_sub(3))?;
            let Some((error, band)) = self.digits.map(Digits::accuracy) else { return Ok(layers) };
            Ok(layers.fast_sum(FastSum::new(error, band)?).near_error(0.5 * error))
        };
        Ok(match self.formulation {
            Formulation::Published => {
                layers(NearRule::Polar { radial: RADIAL })?.coupling(Coupling::combined(1.0, 2.0))
            }
            Formulation::Soft => {
                automatic()?.coupling_by(|patch, _| Coupling::combined(1.0 - mark(patch), 1.0))
            }
            Formulation::Hard => {
                automatic()?.coupling_by(|patch, _| Coupling::combined(mark(patch), 0.0))
            }
        })
    }

    pub fn equations(&self) -> Vec<Target> {
        let equation = |node| match self.formulation {
            Formulation::Published | Formulation::Soft => Target::node(node),
            Formulation::Hard => Target::dual(node, 0.5 * self.step, 0.85),
        };
        (0..self.grid.nodes().len()).map(|k| equation(k).jump(0.5)).collect()
    }

    pub fn build(&self, form: Form) -> Result<Assembled> {
        let equations = self.equations();
        let started = Instant::now();
        let operator = self.layers()?.form(form).boundary(&equations)?;
        let system = operator.start();
        let method = match self.formulation {
            Formulation::Published => Method::published(self.degree),
            _ => Method::fastest(&system, self.degree),
        };
        let solver = Solver::new(&system, method)?;
        Ok(Assembled { seconds: started.elapsed().as_secs_f64(), solver, operator })
    }
}

impl Assembled {
    /// The seconds of each step, and where they went.
    pub fn time_steps(&self, steps: usize) -> (Vec<f64>, SumTimings) {
        let mut system = self.operator.start();
        let (size, depths) = (system.size(), [system.depth(), system.window()]);
        let (data, history) =
            (vec![1.0; size], full_history(size, depths, |history| system.follow(history)));
        let mut march = March::from_history(system, &self.solver, history).windowed(0);
        let time = |_| {
            let started = Instant::now();
            march.step(&data);
            started.elapsed().as_secs_f64()
        };
        // As in the program, the steps are taken on a thread of the pool.
        (rayon::scope(|_| (0..steps).map(time).collect()), march.system().tally())
    }

    pub fn step_timing(&self, steps: usize) -> StepTiming {
        let (times, SumTimings { far_seconds, near_seconds, near_weights_read, .. }) =
            self.time_steps(steps);
        let seconds = times.iter().sum::<f64>() / steps as f64;
        let thread_steps = (steps * rayon::current_num_threads()) as f64;
        StepTiming {
            seconds,
            far_seconds: far_seconds / thread_steps,
            near_seconds: near_seconds / thread_steps,
            near_weights: near_weights_read / steps as f64,
        }
    }
}

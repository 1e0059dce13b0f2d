//! The grids and equations whose operators the benchmarks and the calibrations time.

use std::sync::Arc;

use anyhow::Result;
use assembly::{BoundarySystem, Coupling, FastSum, Layers, NearRule, Target};
use dspline::Degree;
use marching::Method;
use surface::{Body, Grid, Order, Placement, Sizing, Tiling};
use tdie::{Obstacle, Problem, Settings, Signal, Source, Wall};

use crate::experiments::paper::{COUPLING, Panels, PaperShape};
use crate::experiments::solver_constants::{
    INNER_DEPTH, INNER_WEIGHT, NEAR_ERROR_SHARE, wide_start,
};
use crate::meshes::octahedral_sphere;

/// p on the cruller, as in the paper's largest run.
const ORDER: usize = 6;

/// n_r on the cruller, which the paper takes as 2p + 4.
pub const RADIAL: usize = 2 * ORDER + 4;

/// The coupling differs by this much from each patch to the next. Congruent patches then share no
/// weights, so a regular shape costs what a scanned one does. A free choice: far above rounding,
/// and too small to change the equation.
const COUPLING_DRIFT: f64 = 1e-8;

/// The equation whose operator is timed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Formulation {
    /// The paper's equation.
    Published,
    /// The automatic scheme's equation on a soft wall.
    Soft,
    /// The automatic scheme's equation on a rigid wall.
    Hard,
}

/// The correct digits of the result that a fast sum serves.
#[derive(Debug, Clone, Copy)]
pub enum Digits {
    Three,
    Six,
}

impl Digits {
    /// The error that the solver asks of the fast sum for such a result, at order 6.
    fn error(self) -> f64 {
        match self {
            Self::Three => 4e-5,
            Self::Six => 1e-7,
        }
    }

    /// The band in which the solver asks for that error, in radians a step.
    fn band(self) -> f64 {
        match self {
            Self::Three => 0.5,
            Self::Six => 0.16,
        }
    }
}

/// A grid and an equation on it, as the solver would set them up.
pub struct Fixture {
    pub grid: Grid,
    pub degree: Degree,
    step: f64,
    formulation: Formulation,
    /// The accuracy of the fast sum. Without one, the sum is direct.
    digits: Option<Digits>,
}

impl Fixture {
    /// A fixture with the direct sum.
    pub fn new(grid: Grid, step: f64, degree: Degree, formulation: Formulation) -> Self {
        Self { grid, degree, step, formulation, digits: None }
    }

    /// The paper's cruller with so many panels `around` its ring, with 2q = p − 2 and Δt = h.
    pub fn cruller(around: usize, formulation: Formulation) -> Result<Self> {
        let grid = Panels { shape: PaperShape::Cruller, order: ORDER, around }.grid()?;
        let step = grid.spacing();
        Ok(Self::new(grid, step, Degree::new(ORDER - 2)?, formulation))
    }

    /// A rigid cruller with the solver's own degree, and the fast sum if there are `digits`.
    pub fn rigid_cruller(around: usize, digits: Option<Digits>) -> Result<Self> {
        let cruller = Self::cruller(around, Formulation::Hard)?;
        Ok(Self { degree: Degree::new(ORDER)?, digits, ..cruller })
    }

    /// A rigid sphere of 20,000 flat triangles at order 1, with the step that the solver would
    /// choose for a short pulse.
    pub fn rigid_mesh() -> Result<Self> {
        let mesh = octahedral_sphere(50)?;
        let problem = Problem::until(1.0)
            .obstacle(Obstacle::new(mesh.clone()).wall(Wall::Hard))
            .source(Source::plane([0.0, 0.0, 1.0], Signal::gaussian(4.0, 0.5)))
            .settings(Settings::default().order(1).spacing(1.0));
        let step = problem.forecast()?[0].resolution.step;

        let body = Body::new(Arc::new(mesh), Placement::default())?;
        let tiling = Tiling::new(&body, &Sizing::new(Order::LOWEST))?;
        let grid = Grid::new(vec![tiling], Order::LOWEST)?;
        Ok(Self::new(grid, step, Degree::new(2)?, Formulation::Hard))
    }

    /// N, the number of nodes.
    pub fn nodes(&self) -> f64 {
        self.grid.nodes().len() as f64
    }

    /// The potential of the fixture's density.
    pub fn layers(&self) -> Result<Layers<'_>> {
        let drift = |patch: usize| COUPLING_DRIFT * patch as f64;
        Ok(match self.formulation {
            Formulation::Published => {
                Layers::new(&self.grid, self.step, self.degree, NearRule::Polar { radial: RADIAL })?
                    .coupling(Coupling::combined(COUPLING.a, COUPLING.b))
            }
            Formulation::Soft => self
                .automatic_layers()?
                .coupling_by(move |patch, _| Coupling::combined(1.0 - drift(patch), 1.0)),
            Formulation::Hard => self
                .automatic_layers()?
                .coupling_by(move |patch, _| Coupling::combined(drift(patch), 0.0)),
        })
    }

    /// The potential of the automatic scheme, before its coupling is set.
    fn automatic_layers(&self) -> Result<Layers<'_>> {
        let layers = Layers::new(&self.grid, self.step, self.degree, NearRule::Adaptive)?
            .narrow_confined_start()
            .low_pass()
            .wide_start(wide_start(self.degree))?;

        let Some(digits) = self.digits else { return Ok(layers) };
        let accuracy = FastSum::new(digits.error(), digits.band())?;
        Ok(layers.fast_sum(accuracy).near_error(NEAR_ERROR_SHARE * digits.error()))
    }

    /// The equation at each node.
    pub fn equations(&self) -> Vec<Target> {
        let target = |node| match self.formulation {
            Formulation::Published | Formulation::Soft => Target::node(node),
            Formulation::Hard => Target::dual(node, INNER_DEPTH * self.step, INNER_WEIGHT),
        };
        (0..self.grid.nodes().len()).map(|node| target(node).jump(0.5)).collect()
    }

    /// The method that solves the current step of the fixture's `system`.
    pub fn method(&self, system: &BoundarySystem) -> Method {
        match self.formulation {
            Formulation::Published => Method::published(self.degree),
            Formulation::Soft | Formulation::Hard => Method::fastest(system, self.degree),
        }
    }
}

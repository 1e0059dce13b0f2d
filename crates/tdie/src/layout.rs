//! The solver's choices for a problem: its grid, its step and its couplings.

use std::sync::Arc;

use assembly::{Layers, NearRule};
use dspline::Degree;
use surface::{Grid, Node, Order, Torus};

use crate::accuracy::COURANT;
use crate::drive::Drive;
use crate::error::not_negative;
use crate::geometry::Geometry;
use crate::settings::CouplingChoice;
use crate::tiling::{Goal, Tiler};
use crate::wall::Walls;
use crate::{Coupling, Error, Fault, Problem, Scheme, Subject, Wall};

/// The damping of a sawtooth in time. In a scan over close spheres, parallel plates and the
/// cruller, half of it left some growth, and three times as much began to excite lower frequencies.
const DAMPING: f64 = 0.15;
/// Extra samples at the start of the spline, for 2q = 2, 4, 6 and 8: the fewest with which two
/// parallel walls are stable at every gap below q steps.
const WIDE_START: [usize; 4] = [0, 1, 3, 5];

/// The discretisation of a plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Resolution {
    /// The scheme.
    pub scheme: Scheme,
    /// The order in space (p).
    pub order: usize,
    /// The degree of the spline in time (2q).
    pub spline_degree: usize,
    /// Patches on all walls.
    pub patches: usize,
    /// Nodes on all walls (N).
    pub nodes: usize,
    /// The mean spacing of the nodes (h).
    pub spacing: f64,
    /// The largest spacing of the nodes, in any patch and direction.
    pub longest_spacing: f64,
    /// The time step (Δt).
    pub step: f64,
    /// The coupling of each obstacle that is soft, or would be, unless it is a function of position.
    pub couplings: Option<Vec<Coupling>>,
    /// The damping of a sawtooth in time (γ).
    pub damping: f64,
    /// The area of the walls.
    pub area: f64,
    /// The volume of the obstacles.
    pub volume: f64,
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub problem: Problem,
    pub geometry: Arc<Geometry>,
    pub drive: Drive,
    pub grid: Grid,
    /// The wall of each patch.
    pub walls: Vec<Wall>,
    pub degree: Degree,
    pub resolution: Resolution,
}

fn spline_degree(problem: &Problem, order: Order) -> Result<Degree, Error> {
    let degree =
        problem.settings.spline_degree.unwrap_or((order.get().max(4) - 2).next_multiple_of(2));
    let available =
        Degree::new(degree).ok().filter(|degree| degree.half_width() <= WIDE_START.len());
    available.ok_or_else(|| Subject::SplineDegree.refuse(assembly::Error::Degree(degree)))
}

impl Layout {
    pub fn new(
        problem: &Problem,
        geometry: &Arc<Geometry>,
        drive: &Drive,
        goal: Goal,
    ) -> Result<Self, Error> {
        let settings = &problem.settings;
        let degree = spline_degree(problem, goal.order)?;
        let tiled = Tiler { problem, geometry, drive, goal }.tile()?;
        let grid = Grid::new(tiled.tilings, goal.order)
            .map_err(|error| Subject::Obstacles.refuse(error))?;
        let published = settings.scheme == Scheme::Published;
        let natural = match (published, settings.spacing) {
            (true, _) => grid.spacing(),
            (false, Some(_)) => COURANT * tiled.longest,
            // A mesh that is finer than the signal needs can take longer steps.
            (false, None) => {
                COURANT * (0.5 * tiled.allowed).clamp(tiled.longest, 2.0 * tiled.longest)
            }
        };
        let step = settings.step.unwrap_or(natural / problem.sound_speed);
        let bodies = 0..geometry.bodies.len();
        let couplings = match settings.coupling {
            None => Some(
                bodies.map(|body| Coupling { a: 1.0, b: 1.0 / geometry.radius(body) }).collect(),
            ),
            Some(CouplingChoice::Constant(coupling)) => Some(vec![coupling; bodies.len()]),
            Some(CouplingChoice::Varying(_)) => None,
        };
        let resolution = Resolution {
            scheme: settings.scheme,
            order: goal.order.get(),
            spline_degree: degree.get(),
            patches: grid.patches().len(),
            nodes: grid.nodes().len(),
            spacing: grid.spacing(),
            longest_spacing: tiled.longest,
            step,
            couplings,
            damping: if published { 0.0 } else { DAMPING },
            area: grid.area(),
            volume: grid.volume(),
        };
        let walls = Walls::of_patches(&geometry.walls, &geometry.bodies, &grid);
        let (problem, geometry, drive) = (problem.clone(), geometry.clone(), drive.clone());
        let layout = Self { problem, geometry, drive, grid, walls, degree, resolution };
        layout.check_couplings().map_err(|fault| Subject::Coupling.refuse(fault))?;
        Ok(layout)
    }

    /// The distance that sound travels in a step.
    pub fn step_length(&self) -> f64 {
        self.resolution.step * self.problem.sound_speed
    }

    /// The potential of the unknown density.
    pub fn layers(&self) -> Result<Layers<'_>, assembly::Error> {
        let new = |rule| Layers::new(&self.grid, self.step_length(), self.degree, rule);
        let layers = if self.resolution.scheme == Scheme::Published {
            let plain_tori =
                self.geometry.bodies.iter().all(|body| body.surface_as::<Torus>().is_some());
            new(NearRule::Polar {
                radial: 2 * self.resolution.order + if plain_tori { 0 } else { 4 },
            })?
        } else {
            new(NearRule::Adaptive)?.wide_start(WIDE_START[self.degree.half_width() - 1])?
        };
        Ok(layers.form(self.problem.settings.form).coupling_by(|patch, node| {
            let coupling = match self.walls[patch].admittance() {
                Some(admittance) => Coupling { a: -admittance, b: 0.0 },
                None => self.coupling(patch, node),
            };
            assembly::Coupling::combined(coupling.a, coupling.b)
        }))
    }

    fn coupling(&self, patch: usize, node: &Node) -> Coupling {
        match (&self.problem.settings.coupling, &self.resolution.couplings) {
            (Some(CouplingChoice::Varying(coupling)), _) => {
                coupling(self.geometry.global(node.position))
            }
            (_, couplings) => couplings.as_deref().unwrap_or_default()[self.grid.body_of(patch)],
        }
    }

    fn check_couplings(&self) -> Result<(), Fault> {
        for (index, node) in self.grid.nodes().iter().enumerate() {
            let Coupling { a, b } = self.coupling(self.grid.patch_of(index), node);
            not_negative("weight a", a)?;
            not_negative("weight b", b)?;
        }
        Ok(())
    }
}

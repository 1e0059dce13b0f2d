//! A discretisation laid on its problem: the grid, the walls and the potentials.

use std::sync::Arc;

use assembly::{Layers, NearRule};
use dspline::Degree;
use serde::Serialize;
use surface::{Grid, Node, Order, Torus};

use crate::accuracy::{COURANT, ErrorModel};
use crate::drive::Drive;
use crate::fault::not_negative;
use crate::settings::CouplingChoice;
use crate::setup::Setup;
use crate::wall::Walls;
use crate::{
    Coupling, Discretisation, Error, Fault, Point, Problem, Scheme, Subject, Wall, Warning,
};

/// A frequency is resolved if the error expected of it is below this. It leaves 0.01 dB some room.
const RESOLVED: f64 = 1e-4;
/// A grid whose expected error is above this draws a warning.
const TOO_COARSE: f64 = 0.03;

/// The sizes of a discretisation.
#[derive(Debug, Clone, PartialEq, Serialize)]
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
    /// The coupling that each obstacle has if it is soft, unless it is a function of position.
    pub couplings: Option<Vec<Coupling>>,
    /// The damping of a sawtooth in time on soft walls (γ).
    pub damping: f64,
    /// The highest frequency, in cycles, that is expected to keep four digits on smooth walls.
    pub highest_frequency: f64,
    /// The area of the walls.
    pub area: f64,
    /// The volume of the obstacles.
    pub volume: f64,
}

/// What a potential is evaluated for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Role {
    Equations,
    /// Probes and far fields.
    Signals,
    /// Many points, at any distance from the walls whatever the scheme.
    Picture,
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub setup: Arc<Setup>,
    pub discretisation: Discretisation,
    pub grid: Grid,
    /// The wall of each patch.
    pub walls: Vec<Wall>,
    pub degree: Degree,
    pub resolution: Resolution,
}

impl Layout {
    pub fn new(setup: &Arc<Setup>, discretisation: Discretisation) -> Result<Self, Error> {
        let Discretisation {
            scheme, spline_degree, step, damping, ref couplings, ref covers, ..
        } = discretisation;
        let (geometry, speed) = (&setup.geometry, setup.problem.sound_speed);
        let order =
            Order::new(discretisation.order).map_err(|error| Subject::Order.refuse(error))?;
        let degree = Degree::new(spline_degree)
            .map_err(|_| Subject::SplineDegree.refuse(assembly::Error::Degree(spline_degree)))?;
        let counts = [Some(covers.len()), couplings.as_ref().map(Vec::len)];
        let tilings: Vec<_> = (covers
            .iter()
            .zip(&geometry.bodies)
            .map(|(cover, body)| cover.tiling(body))
            .collect::<Option<_>>())
        .filter(|_| counts.iter().flatten().all(|&count| count == geometry.bodies.len()))
        .ok_or(Subject::Obstacles.refuse(Fault::OtherProblem))?;
        let longest_spacing =
            tilings.iter().map(|tiling| tiling.longest_spacing(order)).fold(0.0, f64::max);
        let grid = Grid::new(tilings, order)
            .map_err(|error| Subject::Obstacles.refuse(error.moved(geometry.origin)))?;
        let resolution = Resolution {
            scheme,
            order: order.get(),
            spline_degree,
            patches: grid.patches().len(),
            nodes: grid.nodes().len(),
            spacing: grid.spacing(),
            longest_spacing,
            step,
            couplings: couplings.clone(),
            damping,
            highest_frequency: 0.0,
            area: grid.area(),
            volume: grid.volume(),
        };
        let walls = Walls::of_patches(&geometry.walls, &geometry.bodies, &grid);
        let mut layout =
            Self { setup: setup.clone(), discretisation, grid, walls, degree, resolution };
        let limits =
            layout.error_models().map(|(model, length)| model.phase(RESOLVED) * speed / length);
        layout.resolution.highest_frequency = limits[0].min(limits[1]) / std::f64::consts::TAU;
        layout.check_couplings().map_err(|fault| Subject::Coupling.refuse(fault))?;
        layout.layers(Role::Equations)?;
        Ok(layout)
    }

    pub fn problem(&self) -> &Problem {
        &self.setup.problem
    }

    /// The distance that sound travels in a step.
    pub fn step_length(&self) -> f64 {
        self.resolution.step * self.problem().sound_speed
    }

    /// The models of the error in space and in time, each with the length that it applies to.
    fn error_models(&self) -> [(ErrorModel, f64); 2] {
        let in_time = Order::new(self.degree.taps().min(Order::MAX)).unwrap_or(Order::LOWEST);
        let spacing = self.resolution.spacing.max(0.7 * self.resolution.longest_spacing);
        [
            (ErrorModel::of(self.grid.order(), &self.setup), spacing),
            (ErrorModel::of(in_time, &self.setup), self.step_length() / (1.1 * COURANT)),
        ]
    }

    /// The relative error that smooth walls would give.
    pub fn expected_error(&self, drive: &Drive) -> f64 {
        let speed = self.problem().sound_speed;
        let [space, time] =
            self.error_models().map(|(model, length)| model.error(&drive.spectra, length / speed));
        space.max(time)
    }

    pub fn warnings(&self, drive: &Drive) -> Vec<Warning> {
        let expected_error = self.expected_error(drive);
        let coarse = Warning::TooCoarse {
            expected_error,
            highest_frequency: self.resolution.highest_frequency,
        };
        let coarse =
            (expected_error > TOO_COARSE && self.problem().tolerance().is_none()).then_some(coarse);
        let geometry = &self.setup.geometry;
        let is_near = |&probe: &Point| {
            (0..geometry.bodies.len()).any(|body| {
                geometry.solids.distance(geometry.local(probe), body)
                    < 2.0 * self.resolution.spacing
            })
        };
        let near = (self.resolution.scheme == Scheme::Published)
            .then(|| self.problem().probes.iter().position(is_near));
        drive
            .warnings
            .iter()
            .cloned()
            .chain(coarse)
            .chain(near.flatten().map(Warning::ProbeNearWall))
            .collect()
    }

    /// Refuses a stored density that has not one value for each node.
    pub fn check_density(&self, density: &[f64]) -> Result<(), Error> {
        if density.len() == self.resolution.nodes {
            Ok(())
        } else {
            Err(Subject::Obstacles.refuse(Fault::OtherProblem))
        }
    }

    /// The degree of the spline for fields. Nothing feeds back there, so it can be the highest, which
    /// keeps its error below that of the density.
    pub fn field_degree(&self) -> Degree {
        Degree::new(8)
            .ok()
            .filter(|_| self.resolution.scheme == Scheme::Auto)
            .unwrap_or(self.degree)
    }

    /// The potential of the unknown density.
    pub fn layers(&self, role: Role) -> Result<Layers<'_>, Error> {
        let plain_tori =
            self.setup.geometry.bodies.iter().all(|body| body.surface_as::<Torus>().is_some());
        let rule = match (self.resolution.scheme, role) {
            (Scheme::Auto, _) | (_, Role::Picture) => NearRule::Adaptive,
            (Scheme::Published, _) => NearRule::Polar {
                radial: 2 * self.resolution.order + if plain_tori { 0 } else { 4 },
            },
        };
        let (degree, wide_start) = match role {
            Role::Equations => (self.degree, self.discretisation.wide_start),
            Role::Signals => (self.field_degree(), 0),
            Role::Picture => (self.degree, 0),
        };
        let layers = Layers::new(&self.grid, self.step_length(), degree, rule)
            .and_then(|layers| layers.wide_start(wide_start))
            .map_err(Error::from_assembly)?;
        let layers = layers.form(self.problem().settings.form).team(self.problem().team.clone());
        Ok(layers.coupling_by(|patch, node| {
            let coupling = match self.walls[patch].admittance() {
                Some(admittance) => Coupling { a: -admittance, b: 0.0 },
                None => self.coupling(patch, node),
            };
            assembly::Coupling::combined(coupling.a, coupling.b)
        }))
    }

    fn coupling(&self, patch: usize, node: &Node) -> Coupling {
        match (&self.resolution.couplings, &self.problem().settings.coupling) {
            (Some(couplings), _) => couplings[self.grid.body_of(patch)],
            (None, Some(CouplingChoice::Varying(coupling))) => {
                coupling(self.setup.geometry.global(node.position))
            }
            (None, _) => Coupling { a: f64::NAN, b: f64::NAN },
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

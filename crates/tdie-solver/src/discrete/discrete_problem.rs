//! A model on its grid: the nodes, and the formulation of the wall at each.

use std::sync::{Arc, OnceLock};

use dspline::{Degree, Tuning};
use rayon::prelude::*;
use surface::{Grid, Node, Order, Role};

use super::discretisation::{Discretisation, Summation};
use super::expected_error::ExpectedError;
use super::layout::{Departure, PatchLayout};
use super::linings::Linings;
use super::sizes::Resolution;
use super::unknowns::Unknowns;
use super::wall_grid::WallGrid;
use crate::faults::{Fault, Refusal, Subject, not_negative};
use crate::formulation::{Coupling, CouplingField, Formulation, Setting, flush_with_plane};
use crate::materials::Recurrence;
use crate::model::{Domain, DomainId, DrivenWalls, Interface, Model, Sources};
use crate::problem::{Problem, Source};
use crate::recipe::{GridRule, Recipe, Start};

/// The part of the tolerance that is left to the end of a record. The rest is the grid's.
///
/// Free choice: the record's length grows only as the logarithm of this, so a small part is cheap.
const TAIL_SHARE: f64 = 0.15;

/// Without a tolerance, the end of a record follows the grid's expected error within these bounds.
///
/// Free choice: the upper one is the default tolerance, and the lower the best that grids reach.
const TAIL_BOUNDS: [f64; 2] = [1e-9, 1e-3];

/// The least c Δt of a long step, over the obstacles' diameter.
///
/// Free choice: from about here the spline of degree 4 couples most nodes in the current step.
pub(crate) const LONG_STEP: f64 = 0.25;

/// The most unknowns for which a full matrix is factorised.
///
/// Derived: that takes 2500³ = 1.6e10 operations, or about a second.
const MOST_FACTORISED: usize = 2500;

/// A model with all that its [`Discretisation`] implies. It does not change once it is built.
#[derive(Debug, Clone)]
pub(crate) struct DiscreteProblem {
    pub model: Arc<Model>,
    pub discretisation: Discretisation,
    /// The recipe of the discretisation's scheme, which for a stored run may not be the problem's.
    pub recipe: &'static Recipe,
    pub grid: Arc<Grid>,
    pub degree: Degree,
    pub tuning: Option<Tuning>,
    pub unknowns: Arc<Unknowns>,
    pub resolution: Resolution,
    /// The error to expect of the grid and the step, if all sums were exact.
    pub grid_error: ExpectedError,
    /// The materials as this run has them.
    pub linings: Linings,
    /// For each patch, the index of its interface.
    interfaces: Arc<[usize]>,
    /// The formulation of each interface.
    formulations: Arc<[Formulation]>,
    /// For each node, whether it is confined. That is found when it is first asked for.
    pub(super) confined: Arc<OnceLock<Vec<bool>>>,
    /// The same for whether it is pinched.
    pub(super) pinched: Arc<OnceLock<Vec<bool>>>,
}

impl DiscreteProblem {
    /// The model on a `discretisation`, which is checked since it may come from a file.
    pub fn new(model: &Arc<Model>, discretisation: Discretisation) -> Result<Self, Refusal> {
        let model = &model.as_assembled(discretisation.assembling)?;
        let order =
            Order::new(discretisation.order).map_err(|error| Subject::Order.refuse(error))?;
        let walls = WallGrid::new(model, &discretisation.patches, order)?;

        Self::on_grid(model, discretisation, walls)
    }

    /// As [`DiscreteProblem::new`], if the grid of the `discretisation` is built already.
    pub fn on_grid(
        model: &Arc<Model>,
        discretisation: Discretisation,
        walls: WallGrid,
    ) -> Result<Self, Refusal> {
        let Discretisation { spline_degree, step, .. } = discretisation;
        let degree = Degree::new(spline_degree)
            .map_err(|_| Subject::SplineDegree.refuse(assembly::Error::Degree(spline_degree)))?;
        let tuning = discretisation.tuning.map(Tuning::new).transpose();
        let tuning = tuning.map_err(|error| Subject::Step.refuse(assembly::Error::from(error)))?;
        let recurrences = discretisation.recurrences_in_use();
        if [discretisation.linings.len(), recurrences.len()] != [model.materials.len(); 2] {
            return Err(Subject::Obstacles.refuse(Fault::OtherProblem));
        }

        let couplings = couplings(model, &discretisation)?;
        check_couplings(model, &walls.grid, &couplings)
            .map_err(|fault| Subject::Coupling.refuse(fault))?;
        let formulations = formulate(model, &recurrences, &couplings, step);
        let unknowns_at = |patch: usize| formulations[walls.interfaces[patch]].rows.len();
        let unknowns = Unknowns::new(&walls.grid, unknowns_at);
        let grid_error = ExpectedError::new(model, &walls, spline_degree, step);

        Ok(Self {
            model: model.clone(),
            recipe: Recipe::of(discretisation.scheme),
            degree,
            tuning,
            resolution: resolution(model, &discretisation, &walls, &unknowns, grid_error),
            unknowns: Arc::new(unknowns),
            grid_error,
            linings: Linings::new(model, recurrences, step),
            discretisation,
            grid: walls.grid,
            interfaces: walls.interfaces,
            formulations,
            confined: Arc::default(),
            pinched: Arc::default(),
        })
    }

    /// This discretisation of another `model` with the same walls.
    pub fn with_model(&self, model: Arc<Model>) -> Self {
        Self { model, ..self.clone() }
    }

    /// This grid and step with another `summation`.
    pub fn with_summation(&self, summation: Summation) -> Self {
        let Summation { fast, near_error } = summation;
        let same = self.clone();

        Self {
            discretisation: Discretisation { fast_sum: fast, near_error, ..same.discretisation },
            resolution: Resolution {
                fast_sum_error: fast.map(|fast| fast.error),
                ..same.resolution
            },
            ..same
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.model.problem
    }

    /// The interface that a patch lies on.
    pub fn interface(&self, patch: usize) -> &Interface {
        &self.model.boundaries.interfaces[self.interfaces[patch]]
    }

    /// The equations of the wall that a patch lies on.
    pub fn formulation(&self, patch: usize) -> &Formulation {
        &self.formulations[self.interfaces[patch]]
    }

    /// Whether a patch is soft. On any other, the first unknown is the total pressure, or its
    /// jump across a sheet.
    pub fn is_soft(&self, patch: usize) -> bool {
        self.interface(patch).law.admittance().is_soft()
    }

    /// For each patch, whether it is among the `walls` that a source drives.
    pub fn patches_driven(&self, walls: DrivenWalls) -> Vec<bool> {
        let is_driven = |(index, patch)| {
            let interface = self.interface(index);
            walls.include(interface.body, patch, interface.law.admittance())
        };

        self.grid.patches().iter().enumerate().map(is_driven).collect()
    }

    /// The normal motion of each node, for a unit of the signal of a `source` that moves a wall.
    pub fn motion_of(&self, source: &Source) -> Vec<f64> {
        let moves = self.patches_driven(source.driven_walls(&self.model.geometry));
        let motion = |node: usize| {
            if moves[self.grid.patch_of(node)] { source.motion.at(self.node(node)) } else { 0.0 }
        };
        (0..self.resolution.nodes).into_par_iter().map(motion).collect()
    }

    /// Whether the run starts at t = 0, whatever has arrived by then.
    pub fn starts_at_zero(&self) -> bool {
        self.recipe.start == Start::AtZero
    }

    /// The node with this index, in the problem's coordinates.
    pub fn node(&self, index: usize) -> Node {
        let node = self.grid.nodes()[index];
        Node { position: self.model.geometry.global(node.position), ..node }
    }

    /// All nodes, in the problem's coordinates.
    pub fn nodes(&self) -> Vec<Node> {
        (0..self.resolution.nodes).map(|index| self.node(index)).collect()
    }

    /// The distance that sound travels in a step, in the problem's own fluid.
    pub fn step_length(&self) -> f64 {
        self.resolution.step * self.problem().sound_speed
    }

    /// For each node, whether it passes a `test`. That is found once, and kept in a `cache`.
    pub(super) fn nodes_where<'a>(
        &self,
        cache: &'a OnceLock<Vec<bool>>,
        test: impl Fn(usize) -> bool + Send + Sync,
    ) -> &'a [bool] {
        if let Some(known) = cache.get() {
            return known;
        }

        // A thread that waits for others may take up a task that asks too, so no lock is held.
        let found = (0..self.resolution.nodes).into_par_iter().map(test).collect();
        cache.get_or_init(|| found)
    }

    pub fn domain(&self, id: DomainId) -> &Domain {
        self.model.boundaries.domain(id)
    }

    /// The distance that sound travels in a step, in the fluid of a `domain`.
    pub fn step_length_in(&self, domain: DomainId) -> f64 {
        self.resolution.step * self.domain(domain).fluid.sound_speed
    }

    /// The longest distance from the ball around the obstacles to a probe.
    pub fn farthest_probe(&self) -> f64 {
        let ball = self.model.geometry.ball();
        self.problem().probes.iter().map(|&probe| ball.gap(probe)).fold(0.0, f64::max)
    }

    /// The relative error that smooth walls would give for these `sources`, with any fast sum's.
    pub fn expected_error(&self, sources: &Sources) -> f64 {
        let of_sum = match self.discretisation.fast_sum {
            Some(fast) => fast.error_of(&sources.carried, self.resolution.step),
            None => 0.0,
        };

        self.grid_error.of(sources).max(of_sum)
    }

    /// The relative error that the end of a record may cause.
    pub fn tail_tolerance(&self) -> f64 {
        let [least, most] = TAIL_BOUNDS;
        let expected = || self.expected_error(&self.model.sources).clamp(least, most);

        TAIL_SHARE * self.problem().tolerance().unwrap_or_else(expected)
    }

    /// Whether the end of a record alone causes more error than is tolerated of the whole run.
    pub fn exceeds_tolerance(&self, tail_error: f64) -> bool {
        tail_error > self.tail_tolerance() / TAIL_SHARE
    }

    /// Whether the matrix of the current step is factorised.
    ///
    /// That pays if the step is so long that it couples all nodes, and they are few.
    pub fn is_solved_directly(&self) -> bool {
        let has_long_step = self.recipe.grid == GridRule::Adapted
            && self.step_length() >= LONG_STEP * self.model.geometry.diameter();

        has_long_step && self.unknowns.count() <= MOST_FACTORISED
    }

    /// Refuses a stored step that has not one value for each unknown.
    pub fn check_density(&self, density: &[f64]) -> Result<(), Refusal> {
        if density.len() == self.unknowns.count() {
            Ok(())
        } else {
            Err(Subject::Obstacles.refuse(Fault::OtherProblem))
        }
    }
}

/// The coupling of each body. A function of position cannot be stored, so it is the problem's.
fn couplings(model: &Model, stored: &Discretisation) -> Result<Vec<CouplingField>, Refusal> {
    let bodies = model.geometry.bodies.len();

    match (&stored.couplings, &model.problem.settings.coupling) {
        (Some(constants), _) if constants.len() == bodies => {
            Ok(constants.iter().copied().map(CouplingField::Constant).collect())
        }
        (Some(_), _) => Err(Subject::Obstacles.refuse(Fault::OtherProblem)),
        (None, Some(varying @ CouplingField::Varying(_))) => Ok(vec![varying.clone(); bodies]),
        (None, _) => Err(Subject::Coupling.refuse(Fault::OtherProblem)),
    }
}

/// A negative weight would feed the field inside a body.
fn check_couplings(model: &Model, grid: &Grid, couplings: &[CouplingField]) -> Result<(), Fault> {
    for patch in 0..grid.patches().len() {
        for node in &grid.nodes()[grid.nodes_of(patch)] {
            let position = model.geometry.global(node.position);
            let Coupling { a, b } = couplings[grid.body_of(patch)].at(position);
            not_negative("weight a", a)?;
            not_negative("weight b", b)?;
        }
    }
    Ok(())
}

/// The formulation of each interface.
fn formulate(
    model: &Model,
    recurrences: &[Recurrence],
    couplings: &[CouplingField],
    step: f64,
) -> Arc<[Formulation]> {
    let boundaries = &model.boundaries;
    let rigid = Recurrence::default();

    let formulate_one = |(interface, material): (&Interface, Option<usize>)| {
        let setting = Setting {
            coupling: couplings[interface.body].clone(),
            recurrence: material.map_or(&rigid, |index| &recurrences[index]),
            fluid: boundaries.domain(interface.front).fluid,
            step,
        };
        let law = &interface.law;
        let is_flush = matches!(interface.role, Role::Flush(_))
            || model.geometry.bodies[interface.body].flush_plane().is_some();

        // A soft wall in a plane makes a soft sheet with its own image.
        if interface.role == Role::Sheet || (is_flush && law.admittance().is_soft()) {
            law.formulate_sheet(&setting)
        } else if is_flush {
            flush_with_plane(law.formulate(&setting))
        } else {
            law.formulate(&setting)
        }
    };

    boundaries.interfaces.iter().zip(boundaries.material_indices()).map(formulate_one).collect()
}

fn resolution(
    model: &Model,
    discretisation: &Discretisation,
    walls: &WallGrid,
    unknowns: &Unknowns,
    error: ExpectedError,
) -> Resolution {
    let grid = &walls.grid;
    let departure = |(body, layout): (usize, &PatchLayout)| {
        let Departure { deviation, error } = layout.departure();
        let making = model.geometry.members.making(body);
        Departure { deviation: deviation + making.sag, error: error + making.error }
    };
    let departures = || discretisation.patches.iter().enumerate().map(departure);

    Resolution {
        scheme: discretisation.scheme,
        order: discretisation.order,
        spline_degree: discretisation.spline_degree,
        patches: grid.patches().len(),
        nodes: grid.nodes().len(),
        unknowns: unknowns.count(),
        spacing: grid.spacing(),
        longest_spacing: walls.longest_spacing,
        step: discretisation.step,
        couplings: discretisation.couplings.clone(),
        damping: discretisation.damping,
        highest_frequency: error.highest_frequency(),
        area: grid.area(),
        volume: grid.volume().abs(),
        geometric_deviation: departures().map(|departure| departure.deviation).fold(0.0, f64::max),
        geometric_error: departures().map(|departure| departure.error).fold(0.0, f64::max),
        lift: discretisation.patches.iter().map(PatchLayout::lift).fold(0.0, f64::max),
        fast_sum_error: discretisation.fast_sum.map(|fast| fast.error),
    }
}

//! The model of a problem: all that is known of it before a grid is chosen.

use std::sync::Arc;

use assembly::Form;
use surface::Ball;

use super::bodies::geometry_for;
use super::hints::Adviser;
use super::instruments::Instruments;
use super::interfaces::Boundaries;
use super::lost_walls::lost_walls;
use super::materials::{band_of_interest, fit_materials};
use super::probes::{WallProbe, check_receivers, nearest_probes, wall_probes};
use super::ranges::{check_ranges, check_scope};
use super::result_size::check_results_fit;
use super::room::Room;
use super::sources::Sources;
use super::wanted::{check_wanted, hold_bands};
use crate::faults::{Refusal, Warning};
use crate::formulation::Admittance;
use crate::materials::MaterialFit;
use crate::problem::{Assembling, Geometry, Problem};
use crate::recipe::{Quadrature, Recipe};

/// A problem that has passed all checks, compiled into domains, interfaces and sources.
#[derive(Debug, Clone)]
pub(crate) struct Model {
    /// The problem, with any probes that were just inside a wall moved onto it.
    pub problem: Problem,
    pub recipe: &'static Recipe,
    pub geometry: Arc<Geometry>,
    pub boundaries: Arc<Boundaries>,
    pub sources: Sources,
    pub instruments: Arc<Instruments>,
    /// The probes that lie on a wall, or closer to it than its nodes are to each other.
    pub wall_probes: Vec<WallProbe>,
    /// For the probes that are nearest to the walls, the balls about them that just reach a wall.
    pub near_probes: Vec<Ball>,
    /// The notice of probes that were moved onto a wall.
    pub moved: Option<Warning>,
    /// For each body, the problem's sound speed over that of the slowest fluid that touches it.
    pub slownesses: Arc<[f64]>,
    /// The warnings about the obstacles. Those of moving walls are with the sources.
    pub warnings: Vec<Warning>,
    /// The fit of each interface that has a material, in the order of the interfaces.
    pub materials: Vec<MaterialFit>,
    pub room: Option<Room>,
}

impl Model {
    pub fn new(problem: &Problem) -> Result<Arc<Self>, Refusal> {
        let recipe = Recipe::of(problem.settings.scheme);
        check_ranges(problem)?;
        check_scope(problem, recipe)?;
        check_wanted(problem, recipe)?;
        check_results_fit(problem)?;

        let geometry = geometry_for(problem)?;
        let boundaries = Arc::new(Boundaries::new(problem, &geometry)?);

        // A model for fewer frequencies, or for one of the sources, must have the same bodies.
        let mut problem = problem.clone();
        problem.assembling = Some(geometry.assembling);
        let moved = check_receivers(&mut problem, &geometry)?;
        let wall_probes = wall_probes(&problem, &geometry);
        hold_bands(&mut problem);

        let sources = Sources::new(&problem, &geometry, recipe, &problem.sources)?;
        let instruments = Arc::new(Instruments::new(&problem, &geometry, &boundaries)?);
        let points: Vec<_> =
            problem.probes.iter().copied().chain(instruments.polar_points()).collect();
        let near_probes = nearest_probes(&points, &geometry);
        let slownesses = boundaries.slownesses();

        let mut warnings = [lost_walls(&problem, &geometry), boundaries.covered.clone()].concat();
        if let Some(tolerance) = problem.tolerance() {
            let wavenumbers = slownesses.iter().map(|own| own * sources.wavenumber()).collect();
            let adviser =
                Adviser { geometry: &geometry, boundaries: &boundaries, wavenumbers, tolerance };
            warnings.extend(adviser.hints());
        }

        let band = band_of_interest(&problem, &sources);
        let materials = fit_materials(&problem, &boundaries, band);
        let room = match problem.enclosure() {
            Some(_) => Some(Room::new(&geometry, &boundaries, &materials, band)?),
            None => None,
        };

        let model = Self {
            slownesses: slownesses.into(),
            problem,
            recipe,
            geometry,
            boundaries,
            sources,
            instruments,
            wall_probes,
            near_probes,
            moved,
            warnings,
            materials,
            room,
        };
        Ok(Arc::new(model))
    }

    /// The model of a `problem` that differs from this one only in its sources and its far field.
    pub fn with_sources(&self, problem: Problem) -> Result<Arc<Self>, Refusal> {
        let sources = Sources::new(&problem, &self.geometry, self.recipe, &problem.sources)?;

        // A whole clone would copy all the sources of a sweep, for each one of them.
        Ok(Arc::new(Self {
            problem,
            recipe: self.recipe,
            geometry: self.geometry.clone(),
            boundaries: self.boundaries.clone(),
            sources,
            instruments: self.instruments.clone(),
            wall_probes: self.wall_probes.clone(),
            near_probes: self.near_probes.clone(),
            moved: self.moved.clone(),
            slownesses: self.slownesses.clone(),
            warnings: self.warnings.clone(),
            materials: self.materials.clone(),
            room: self.room,
        }))
    }

    /// This model on the bodies of a stored run, which were assembled as it `recorded`.
    pub fn as_assembled(
        self: &Arc<Self>,
        recorded: Option<Assembling>,
    ) -> Result<Arc<Self>, Refusal> {
        if self.geometry.assembling_in_use() == recorded {
            return Ok(self.clone());
        }

        let mut problem = self.problem.clone();
        problem.assembling = Some(recorded.unwrap_or(Assembling::UNUSED));
        Self::new(&problem)
    }

    pub fn is_all_soft(&self) -> bool {
        self.boundaries.admittances().all(Admittance::is_soft)
    }

    pub fn is_all_rigid(&self) -> bool {
        self.boundaries.admittances().all(Admittance::is_rigid)
    }

    /// Whether the operators can sum through skeletons. Stored ones and the polar rule cannot.
    pub fn can_sum_fast(&self) -> bool {
        let is_stored = matches!(self.problem.settings.form, Form::Stored);
        self.recipe.quadrature == Quadrature::Adaptive && !is_stored
    }

    /// The root mean square of the wavenumbers that the grid must carry.
    pub fn wavenumber(&self) -> f64 {
        self.sources.wavenumber()
    }

    /// The [wavenumber](Model::wavenumber) in the slowest fluid that touches a body.
    pub fn wavenumber_at(&self, body: usize) -> f64 {
        self.wavenumber() * self.slownesses[body]
    }

    /// The time that sound takes across the obstacles and their images.
    pub fn crossing_time(&self) -> f64 {
        let speed = self.problem.sound_speed;
        let solids = &self.geometry.solids;

        // Sound is held up in a slower fluid.
        let chambers = self.geometry.chambers.iter();
        let detours = chambers.map(|own| {
            2.0 * solids.closed_ball(own.body).radius * (self.slownesses[own.body] - 1.0)
        });
        (self.geometry.diameter() + detours.fold(0.0, f64::max)) / speed
    }

    /// Whether the fluid is all one domain.
    pub fn has_one_domain(&self) -> bool {
        self.geometry.chambers.is_empty()
    }

    pub fn has_sheets(&self) -> bool {
        self.geometry.has_sheet.contains(&true)
    }

    /// The `value` that the first member of the team has.
    ///
    /// Members may round differently, and must still decide alike.
    pub fn agreed(&self, value: f64) -> f64 {
        self.problem.team.gather(&[value])[0]
    }
}

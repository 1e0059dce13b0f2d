use std::sync::{Arc, OnceLock};

use crate::geometry::Geometry;
use crate::layout::Layout;
use crate::refinement::{self, Rung};
use crate::setup::Setup;
use crate::{
    Alone, Discretisation, Error, Evaluator, Forecast, Observer, Obstacle, Plan, Point, Settings,
    Solution, Source, Team,
};

/// A scattering problem, and the output wanted from it. It is checked when it is planned.
#[derive(Debug, Clone)]
pub struct Problem {
    pub(crate) end: f64,
    pub(crate) sound_speed: f64,
    pub(crate) density: f64,
    pub(crate) obstacles: Vec<Obstacle>,
    /// The obstacles once they are checked, which takes a second on a large mesh. Clones share it.
    geometry: Arc<OnceLock<Arc<Geometry>>>,
    pub(crate) sources: Vec<Source>,
    pub(crate) probes: Vec<Point>,
    pub(crate) far_field: Vec<Point>,
    pub(crate) sample_step: Option<f64>,
    pub(crate) settings: Settings,
    pub(crate) team: Arc<dyn Team>,
}

impl Problem {
    /// An empty problem that runs from time 0 to `end`, with sound speed and density 1.
    pub fn until(end: f64) -> Self {
        Self {
            end,
            sound_speed: 1.0,
            density: 1.0,
            obstacles: Vec::new(),
            geometry: Arc::default(),
            sources: Vec::new(),
            probes: Vec::new(),
            far_field: Vec::new(),
            sample_step: None,
            settings: Settings::default(),
            team: Arc::new(Alone),
        }
    }

    /// The speed of sound (c).
    pub fn sound_speed(self, sound_speed: f64) -> Self {
        Self { sound_speed, ..self }
    }

    /// The density of the fluid (ρ), which turns the motion of a wall into pressure.
    pub fn density(self, density: f64) -> Self {
        Self { density, ..self }
    }

    /// Adds an obstacle.
    pub fn obstacle(mut self, obstacle: Obstacle) -> Self {
        self.obstacles.push(obstacle);
        self.geometry = Arc::default();
        self
    }

    /// Adds a source.
    pub fn source(mut self, source: Source) -> Self {
        self.sources.push(source);
        self
    }

    /// Adds points at which the field is recorded.
    pub fn probes(mut self, points: impl IntoIterator<Item = Point>) -> Self {
        self.probes.extend(points);
        self
    }

    /// Adds directions x̂, of any length, in which the limit of r u(r x̂, t + r/c) is recorded.
    pub fn far_field(mut self, directions: impl IntoIterator<Item = Point>) -> Self {
        self.far_field.extend(directions);
        self
    }

    /// Records at t = 0, s, 2s, … instead of at the solver's own steps.
    pub fn sample_step(self, step: f64) -> Self {
        Self { sample_step: Some(step), ..self }
    }

    /// Replaces the settings.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Divides the work, and the stored weights, among a team. Every member must make the same calls
    /// on the same problem, and its observer must give the same answers.
    pub fn team(self, team: Arc<dyn Team>) -> Self {
        Self { team, ..self }
    }

    pub(crate) fn geometry(&self) -> Result<Arc<Geometry>, Error> {
        if let Some(geometry) = self.geometry.get() {
            return Ok(geometry.clone());
        }
        let geometry = Geometry::new(&self.obstacles)?;
        Ok(self.geometry.get_or_init(|| Arc::new(geometry)).clone())
    }

    /// The tolerance in force.
    pub fn tolerance(&self) -> Option<f64> {
        let has_panels = self.obstacles.iter().any(|obstacle| obstacle.panels.is_some());
        let is_resolved =
            self.settings.order.is_some() || self.settings.spacing.is_some() || has_panels;
        self.settings.tolerance.or((!is_resolved).then_some(1e-3))
    }

    /// Checks the problem, and tells the cost of the runs that [`Problem::solve`] makes if nothing
    /// goes amiss: one, and with a tolerance a finer one if that fits. Nothing large is allocated.
    pub fn forecast(&self) -> Result<Vec<Forecast>, Error> {
        let setup = Setup::new(self)?;
        let first = Rung::first_within_reach(&setup)?;
        let finer = self.tolerance().and_then(|_| first.finer(&setup, 1.0).ok());
        [Some(first), finer]
            .iter()
            .flatten()
            .map(|rung| Forecast::new(&rung.layout, &rung.work))
            .collect()
    }

    /// Checks the problem, discretises it for its sources and tolerance, and builds its operators.
    pub fn plan(&self) -> Result<Plan, Error> {
        let plan = Plan::new(Rung::first(&Setup::new(self)?)?.layout)?;
        plan.boundary()?;
        Ok(plan)
    }

    /// Solves the problem. With a tolerance, the result has an estimate of its error that meets it.
    /// A run that grows is made again with steadier settings.
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_observed(&mut ())
    }

    /// The problem on the `discretisation` that an [observer](Observer::begin) of it was shown. Its
    /// probes, far field and end may differ from those that it had then.
    pub fn evaluator(&self, discretisation: Discretisation) -> Result<Evaluator, Error> {
        Ok(Evaluator { layout: Layout::new(&Setup::new(self)?, discretisation)? })
    }

    /// As [`Problem::solve`], under the eye of `observer`.
    pub fn solve_observed(&self, observer: &mut impl Observer) -> Result<Solution, Error> {
        refinement::solve(&Setup::new(self)?, observer)
    }
}

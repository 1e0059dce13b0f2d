//! A scattering problem as the user gives it.

use std::f64::consts::TAU;
use std::sync::{Arc, Mutex, PoisonError};

use assembly::{Alone, Team};
use surface::Point;
use surface::vector::is_finite;

use super::assembling::Assembling;
use super::geometry::Geometry;
use super::obstacle::Obstacle;
use super::planes::GivenPlane;
use super::polars::Polars;
use super::settings::Settings;
use super::source::Source;
use super::wall::Wall;
use super::wanted::Wanted;
use crate::faults::Refusal;

/// The tolerance of signals in time, unless the user gives one or fixes the grid.
///
/// Free choice: three digits are finer than a plot shows.
const SIGNAL_TOLERANCE: f64 = 1e-3;

/// The default tolerance at each frequency of a response.
///
/// Free choice: 3% is a quarter of a decibel, which is below what measurements repeat to.
const RESPONSE_TOLERANCE: f64 = 3e-2;

/// A fluid is a gas if its density is below this, in kg/m³.
///
/// Free choice: air at 80 bar has less, and liquid methane four times as much.
const DENSEST_GAS: f64 = 100.0;

/// The pressures from which levels count in a gas and in a liquid, in pascals, by ISO 1683.
const REFERENCE_IN_GAS: f64 = 2e-5;
const REFERENCE_IN_LIQUID: f64 = 1e-6;

/// A scattering problem, and the output wanted from it. It is checked when it is planned.
#[derive(Debug, Clone)]
pub struct Problem {
    pub(crate) end: Option<f64>,
    /// The frequencies of the response, in increasing order.
    pub(crate) frequencies: Vec<f64>,
    pub(crate) sound_speed: f64,
    pub(crate) density: f64,
    pub(crate) obstacles: Vec<Obstacle>,
    pub(crate) planes: Vec<GivenPlane>,
    /// The checked obstacles, which clones share, since checking a large mesh takes a second.
    geometries: Arc<Mutex<Vec<Arc<Geometry>>>>,
    /// How the obstacles are assembled, once a model or a stored run has settled that.
    pub(crate) assembling: Option<Assembling>,
    pub(crate) sources: Vec<Source>,
    /// How many solutions are held at once: one, or in a sweep one for each source.
    pub(crate) solutions: usize,
    pub(crate) probes: Vec<Point>,
    pub(crate) far_field: Vec<Point>,
    pub(crate) wanted: Wanted,
    pub(crate) resolves_walls: bool,
    pub(crate) sample_step: Option<f64>,
    pub(crate) settings: Settings,
    pub(crate) team: Arc<dyn Team>,
}

impl Problem {
    /// An empty problem that runs from time 0 to `end`, with sound speed and density 1.
    pub fn until(end: f64) -> Self {
        Self { end: Some(end), ..Self::until_silent() }
    }

    /// An empty problem that runs until what remains cannot change the result by the tolerance.
    pub fn until_silent() -> Self {
        Self {
            end: None,
            frequencies: Vec::new(),
            sound_speed: 1.0,
            density: 1.0,
            obstacles: Vec::new(),
            planes: Vec::new(),
            geometries: Arc::default(),
            assembling: None,
            sources: Vec::new(),
            solutions: 1,
            probes: Vec::new(),
            far_field: Vec::new(),
            wanted: Wanted::default(),
            resolves_walls: false,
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
        self.geometries = Arc::default();
        self
    }

    /// Adds an infinite plane through `point`, whose `normal` points into the fluid.
    ///
    /// Its `wall` is hard or soft. There may be three planes, at right angles. What lies in one or
    /// behind it is dropped from the obstacles, and a mesh that lies wholly in a hard one is flush
    /// with it. The incident field includes its reflections.
    ///
    /// [`Problem::walls`] tells the area that is dropped, and there is a
    /// [warning](crate::Warning::LostWall) if it may be missed.
    pub fn plane(self, point: Point, normal: Point, wall: Wall) -> Self {
        self.with_plane(GivenPlane { point, normal, wall, is_mirror: false })
    }

    /// Adds a plane of symmetry: a [plane](Problem::plane) behind which the scene goes on as its
    /// mirror image. With a soft `wall`, the field there has the other sign.
    ///
    /// Probes and the far field may lie on both sides. A point source in the mirror, or a plane
    /// wave along it, is its own image and counts once. Any other source has a twin.
    pub fn mirror(self, point: Point, normal: Point, wall: Wall) -> Self {
        self.with_plane(GivenPlane { point, normal, wall, is_mirror: true })
    }

    fn with_plane(mut self, plane: GivenPlane) -> Self {
        self.planes.push(plane);
        self.geometries = Arc::default();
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

    /// Adds frequencies, in cycles, at which the [transfer functions](crate::Solution::transfer)
    /// are wanted.
    ///
    /// The tolerance then holds at each, and is 3e-2 by default. The sources must share one signal,
    /// which may be [left to the solver](crate::Signal::automatic).
    pub fn frequencies(mut self, frequencies: impl IntoIterator<Item = f64>) -> Self {
        self.frequencies.extend(frequencies);
        self.frequencies.sort_by(f64::total_cmp);
        self.frequencies.dedup();
        self
    }

    /// Asks for the [levels in bands](crate::Quantities::band_levels), with so many `per_octave`.
    ///
    /// The tolerance then also holds at frequencies within each band.
    pub fn bands(mut self, per_octave: usize) -> Self {
        self.wanted.bands = Some(per_octave);
        self
    }

    /// Asks for the sources' [power and impedance](crate::Quantities::radiation), and for their
    /// directivity index along an `axis`.
    pub fn radiation(mut self, axis: Point) -> Self {
        self.wanted.radiation = Some(axis);
        self
    }

    /// Asks for the [responses on two circles](crate::Quantities::polars).
    pub fn polars(mut self, polars: Polars) -> Self {
        self.wanted.polars = Some(polars);
        self
    }

    /// Sizes the grid so that most points on and beside the walls meet the tolerance too.
    ///
    /// That takes more nodes than probes do, which average the density's error. The estimate stays
    /// that of the probes.
    pub fn resolve_walls(self) -> Self {
        Self { resolves_walls: true, ..self }
    }

    /// Records at t = 0, s, 2s, … instead of at the solver's own steps.
    pub fn sample_step(self, step: f64) -> Self {
        Self { sample_step: Some(step), ..self }
    }

    /// Replaces the settings.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Divides the work, and the stored weights, among a team.
    ///
    /// Every member must make the same calls on the same problem, and its observer must give the
    /// same answers.
    pub fn team(self, team: Arc<dyn Team>) -> Self {
        Self { team, ..self }
    }

    /// The obstacles as they are assembled for the frequencies that the problem lists.
    pub(crate) fn geometry(&self) -> Result<Arc<Geometry>, Refusal> {
        let wavenumber = TAU * self.frequencies.last().unwrap_or(&0.0) / self.sound_speed;
        let assembling = self.assembling.unwrap_or(Assembling::new(self.tolerance(), wavenumber));

        let known = || self.geometries.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(geometry) = known().iter().find(|own| own.assembling == assembling) {
            return Ok(geometry.clone());
        }

        let geometry = Geometry::new(&self.obstacles, &self.planes, assembling, &self.witnesses())?;
        let geometry = Arc::new(geometry);
        known().push(geometry.clone());
        Ok(geometry)
    }

    /// Points that are meant to lie in the fluid.
    fn witnesses(&self) -> Vec<Point> {
        let sources = self.sources.iter().filter_map(Source::position_in_fluid);
        sources.chain(self.probes.iter().copied()).filter(|&point| is_finite(point)).collect()
    }

    /// Whether the user cut any obstacle into panels.
    pub(crate) fn has_given_panels(&self) -> bool {
        self.obstacles.iter().any(|obstacle| obstacle.panels.is_some())
    }

    /// The tolerance in force.
    pub fn tolerance(&self) -> Option<f64> {
        let settings = &self.settings;
        if settings.tolerance.is_some() {
            return settings.tolerance;
        }

        if settings.order.is_some() || settings.spacing.is_some() || self.has_given_panels() {
            None
        } else if self.frequencies.is_empty() {
            Some(SIGNAL_TOLERANCE)
        } else {
            Some(RESPONSE_TOLERANCE)
        }
    }

    /// The time at which the output ends, which is infinite if [left open](Problem::until_silent).
    pub fn end(&self) -> f64 {
        self.end.unwrap_or(f64::INFINITY)
    }

    /// The [frequencies](Problem::frequencies), in increasing order.
    pub fn frequency_list(&self) -> &[f64] {
        &self.frequencies
    }

    /// The pressure from which levels count, in SI units: 20 µPa in a gas, and 1 µPa in a liquid.
    pub fn reference_pressure(&self) -> f64 {
        if self.density < DENSEST_GAS { REFERENCE_IN_GAS } else { REFERENCE_IN_LIQUID }
    }

    /// The [sources](Problem::source), in order.
    pub fn source_list(&self) -> &[Source] {
        &self.sources
    }

    /// The [probes](Problem::probes), in order.
    pub fn probe_points(&self) -> &[Point] {
        &self.probes
    }

    /// The directions of the [far field](Problem::far_field), in order.
    pub fn far_field_directions(&self) -> &[Point] {
        &self.far_field
    }

    /// The [sample step](Problem::sample_step), if one is given.
    pub fn sample_interval(&self) -> Option<f64> {
        self.sample_step
    }

    /// The index of the obstacle that holds the fluid, if [one does](Obstacle::enclosure).
    pub fn enclosure(&self) -> Option<usize> {
        self.obstacles.iter().position(Obstacle::is_enclosure)
    }

    /// Whether any obstacle is sound-soft. Elsewhere the density is the pressure on the wall.
    pub fn has_soft_wall(&self) -> bool {
        self.obstacles.iter().any(Obstacle::is_soft)
    }

    /// Refuses any run that is expected to need more than this many bytes. It is
    /// [`Settings::memory`] for a problem whose other settings are already made.
    pub fn memory(self, bytes: u64) -> Self {
        Self { settings: self.settings.memory(bytes), ..self }
    }
}

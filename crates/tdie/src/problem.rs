use std::sync::Arc;

use surface::Order;

use crate::drive::Drive;
use crate::geometry::Geometry;
use crate::layout::Layout;
use crate::tiling::Goal;
use crate::{
    Error, Fault, Obstacle, Plan, Point, Scheme, Settings, Source, Subject, Wall, receivers,
};

/// A scattering problem, and the output wanted from it. It is checked when it is planned.
#[derive(Debug, Clone)]
pub struct Problem {
    pub(crate) end: f64,
    pub(crate) sound_speed: f64,
    pub(crate) density: f64,
    pub(crate) obstacles: Vec<Obstacle>,
    pub(crate) sources: Vec<Source>,
    pub(crate) probes: Vec<Point>,
    pub(crate) far_field: Vec<Point>,
    pub(crate) sample_step: Option<f64>,
    pub(crate) settings: Settings,
}

impl Problem {
    /// An empty problem that runs from time 0 to `end`, with sound speed and density 1.
    pub fn until(end: f64) -> Self {
        Self {
            end,
            sound_speed: 1.0,
            density: 1.0,
            obstacles: Vec::new(),
            sources: Vec::new(),
            probes: Vec::new(),
            far_field: Vec::new(),
            sample_step: None,
            settings: Settings::default(),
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

    /// Checks the problem, discretises it and builds its operators.
    pub fn plan(&self) -> Result<Plan, Error> {
        self.check()?;
        let geometry = Arc::new(Geometry::new(&self.obstacles)?);
        receivers::check(self, &geometry)?;
        let drive = Drive::new(self, &geometry, &self.sources)?;
        let order =
            Order::new(self.settings.order.unwrap_or(6)).map_err(|e| Subject::Order.refuse(e))?;
        let error = [1e-2, 1e-2, 3e-3, 1e-3, 1e-4, 1e-4, 1e-5, 1e-5][order.get() - 1];
        Plan::new(Layout::new(self, &geometry, &drive, Goal { order, error })?)
    }

    fn check(&self) -> Result<(), Error> {
        Subject::SoundSpeed.positive(self.sound_speed)?;
        Subject::Density.positive(self.density)?;
        if self.settings.scheme == Scheme::Published
            && self.obstacles.iter().any(|o| o.wall != Wall::Soft)
        {
            return Err(Subject::Scheme.refuse(Fault::OnlySoft));
        }
        Subject::End.positive(self.end)?;
        let optional = [
            (Subject::SampleStep, self.sample_step),
            (Subject::Step, self.settings.step),
            (Subject::Spacing, self.settings.spacing),
        ];
        for (subject, value) in optional {
            value.map(|value| subject.positive(value)).transpose()?;
        }
        Ok(())
    }
}

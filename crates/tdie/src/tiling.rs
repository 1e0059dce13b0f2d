//! The patches and the step that a problem needs.

use surface::{Ball, Order, Sizing, Tiling};

use crate::accuracy::ErrorModel;
use crate::drive::Drive;
use crate::geometry::Geometry;
use crate::{Error, Fault, Problem, Scheme, Subject};

pub(crate) const MAX_NODES: f64 = 5e6;
/// With a given step, patches are split until the step is at least this many times the time
/// between their nodes.
pub(crate) const LEAST_COURANT: f64 = 0.6;
/// Patches whose nodes lie this many mean spacings apart would force a step that couples too many
/// small patches at once.
const MAX_SPREAD: f64 = 3.1;

/// What a grid is asked to achieve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Goal {
    pub order: Order,
    /// The relative error to aim for.
    pub error: f64,
}

pub(crate) struct Tiler<'a> {
    pub problem: &'a Problem,
    pub geometry: &'a Geometry,
    pub drive: &'a Drive,
    pub goal: Goal,
}

pub(crate) struct Tiled {
    pub tilings: Vec<Tiling>,
    /// The longest spacing of nodes.
    pub longest: f64,
    /// The spacing that the signals would allow.
    pub allowed: f64,
}

impl Tiler<'_> {
    pub fn tile(&self) -> Result<Tiled, Error> {
        let (settings, order) = (&self.problem.settings, self.goal.order);
        let allowed = match settings.spacing {
            Some(spacing) => spacing,
            None => {
                self.problem.sound_speed
                    * ErrorModel::of(order).interval(&self.drive.spectra, self.goal.error)
            }
        };
        let stable = settings
            .step
            .map_or(f64::INFINITY, |step| step * self.problem.sound_speed / LEAST_COURANT);
        let mut tilings = self.tile_all(allowed, stable)?;
        let longest = |tilings: &[Tiling]| {
            tilings.iter().map(|t| t.longest_spacing(order)).fold(0.0, f64::max)
        };
        let nodes: usize = tilings.iter().map(|tiling| tiling.nodes(order)).sum();
        let even = MAX_SPREAD * (self.geometry.area() / nodes as f64).sqrt();
        let mut found = longest(&tilings);
        if found > even {
            tilings = self.tile_all(allowed, stable.min(even))?;
            found = longest(&tilings);
        }
        Ok(Tiled { tilings, longest: found, allowed })
    }

    fn tile_all(&self, mean: f64, longest: f64) -> Result<Vec<Tiling>, Error> {
        let free = |body: &usize| self.problem.obstacles[*body].panels.is_none();
        let bodies = 0..self.geometry.bodies.len();
        let free_area: f64 =
            bodies.clone().filter(free).map(|body| self.geometry.solids.area(body)).sum();
        let (subject, cure) = match (self.problem.settings.spacing, self.problem.settings.step) {
            (_, Some(_)) if longest < mean => (Subject::Step, "take a larger step"),
            (Some(_), _) => (Subject::Spacing, "take a larger spacing"),
            _ => (Subject::Obstacles, "lower the signal's frequencies, or check the sound speed"),
        };
        subject.within("nodes", free_area / mean.min(longest).powi(2), MAX_NODES, cure)?;
        bodies
            .map(|body| {
                self.tile_one(body, mean, longest)
                    .map_err(|fault| Subject::Obstacle(body).refuse(fault))
            })
            .collect()
    }

    fn tile_one(&self, index: usize, mean: f64, longest: f64) -> Result<Tiling, Fault> {
        let (body, order) = (&self.geometry.bodies[index], self.goal.order);
        let panels = match (self.problem.obstacles[index].panels, self.problem.settings.scheme) {
            (None, Scheme::Published) => Some(body.panels_for(order, mean.min(longest))?),
            (panels, _) => panels,
        };
        if let Some([around, across]) = panels {
            let count = around as f64 * across as f64 * order.get().pow(2) as f64;
            crate::error::within("nodes", count, MAX_NODES, "take fewer panels")?;
            return Ok(body.panels([around, across])?);
        }
        let phase = ErrorModel::of(order).phase(self.goal.error);
        let local =
            |ball: &Ball| phase.max(0.5 / order.get() as f64) * self.feature_size(index, ball);
        // The normal must not turn so far on one patch that the rule about a node fails.
        let turn = (2.0 * phase).clamp(0.3 / order.get() as f64, 2.4 / order.get() as f64);
        let sizing = Sizing::new(order)
            .longest(longest.min(2.0 * mean))
            .turn(turn)
            .local(&local)
            .max_patches(MAX_NODES as usize / order.get().pow(2));
        // Only the mean is bounded, so single patches may be somewhat coarser.
        let area = self.geometry.solids.area(index);
        let mut tiling = Tiling::new(body, &sizing.mean(1.49 * mean))?;
        for slack in [1.31, 1.17, 1.07, 1.0, 0.9] {
            if area <= 1.000_001 * tiling.nodes(order) as f64 * mean * mean {
                break;
            }
            tiling = Tiling::new(body, &sizing.mean(slack * mean))?;
        }
        Ok(tiling)
    }

    /// The length over which nearby monopoles and other bodies make the density vary.
    fn feature_size(&self, body: usize, ball: &Ball) -> f64 {
        let geometry = self.geometry;
        let monopoles = self.drive.sources.iter().filter_map(|source| source.monopole());
        let ranges = monopoles.map(|monopole| {
            let position = geometry.local(monopole);
            (ball.gap(position) + 0.5 * ball.radius).max(geometry.solids.distance(position, body))
        });
        // Across a gap g to a wall of radius R, the field changes over the root of 2gR.
        let gaps = (0..geometry.bodies.len()).filter(|&other| other != body).map(|other| {
            let radius = geometry.radius(other).min(geometry.radius(body));
            (2.0 * radius * geometry.solids.distance(ball.centre, other).max(0.02 * radius)).sqrt()
        });
        ranges.chain(gaps).fold(f64::INFINITY, f64::min)
    }
}

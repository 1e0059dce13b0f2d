//! Cutting the bodies into patches that resolve the signals, the curvature, gaps and nearby sources.

use surface::{Ball, Grid, Sizing, Tiling};

use super::error_model::ErrorModel;
use super::memory::check_memory;
use super::target::AccuracyTarget;
use crate::checks::CheckedProblem;
use crate::faults::{Counted, Fault, Refusal, Subject, within};
use crate::problem::Scheme;

pub(crate) const MAX_NODES: f64 = 5e6;
/// With a given step, patches are split until c Δt over their node spacing is at least this.
/// `cargo xtask calibrate courant` measures the limit of stability.
pub(crate) const LEAST_COURANT: f64 = 0.6;
/// The longest node spacing over the mean, at most. The step follows the longest, and a longer step
/// couples more small patches in its implicit system.
const MAX_SPREAD: f64 = 3.1;

pub(crate) struct Tiler<'a> {
    pub checked: &'a CheckedProblem,
    pub target: AccuracyTarget,
}

pub(crate) struct Tiled {
    pub tilings: Vec<Tiling>,
    /// The mean spacing of nodes.
    pub mean: f64,
    /// The longest spacing of nodes.
    pub longest: f64,
    /// The spacing that the signals would allow.
    pub allowed: f64,
}

impl Tiler<'_> {
    pub fn tile(&self) -> Result<Tiled, Refusal> {
        let (settings, order) = (&self.checked.problem.settings, self.target.order);
        let allowed = match settings.spacing {
            Some(spacing) => spacing,
            None => {
                self.checked.problem.sound_speed
                    * ErrorModel::of(order, self.checked)
                        .interval(&self.checked.sources.carried, self.target.error)
            }
        };
        let allowed = allowed.min(self.target.mean_spacing);
        let stable = settings
            .step
            .map_or(f64::INFINITY, |step| {
                step / self.target.refinement * self.checked.problem.sound_speed / LEAST_COURANT
            })
            .min(self.target.longest_spacing);
        let mut tilings = self.tile_all(allowed, stable)?;
        let longest = |tilings: &[Tiling]| {
            tilings.iter().map(|t| t.longest_spacing(order)).fold(0.0, f64::max)
        };
        let nodes: usize = tilings.iter().map(|tiling| tiling.nodes(order)).sum();
        let even = MAX_SPREAD * (self.checked.geometry.area() / nodes as f64).sqrt();
        let mut found = longest(&tilings);
        if found > even {
            tilings = self.tile_all(allowed, stable.min(even))?;
            found = longest(&tilings);
        }
        let grid =
            Grid::new(tilings.clone(), order).map_err(|error| Subject::Obstacles.refuse(error))?;
        Ok(Tiled { tilings, mean: grid.spacing(), longest: found, allowed })
    }

    fn tile_all(&self, mean: f64, longest: f64) -> Result<Vec<Tiling>, Refusal> {
        let free = |body: &usize| self.checked.problem.obstacles[*body].panels.is_none();
        let bodies = 0..self.checked.geometry.bodies.len();
        let free_area: f64 =
            bodies.clone().filter(free).map(|body| self.checked.geometry.solids.area(body)).sum();
        let (subject, cure) =
            match (self.checked.problem.settings.spacing, self.checked.problem.settings.step) {
                (_, Some(_)) if longest < mean => (Subject::Step, "take a larger step"),
                (Some(_), _) => (Subject::Spacing, "take a larger spacing"),
                _ => {
                    (Subject::Obstacles, "lower the signal's frequencies, or check the sound speed")
                }
            };
        let nodes = free_area / mean.min(longest).powi(2);
        subject.within(Counted::Nodes, nodes, MAX_NODES, cure)?;
        // A lower bound on the memory, which refuses a hopeless grid before it is built.
        check_memory(
            nodes * 500.0 * self.target.order.get().pow(2) as f64
                / self.checked.problem.team.members() as f64,
            nodes,
            &self.checked.problem,
        )?;
        bodies
            .map(|body| {
                self.tile_one(body, mean, longest)
                    .map_err(|fault| Subject::Obstacle(body).refuse(fault))
            })
            .collect()
    }

    fn tile_one(&self, index: usize, mean: f64, longest: f64) -> Result<Tiling, Fault> {
        let (body, order) = (&self.checked.geometry.bodies[index], self.target.order);
        let panels = match (
            self.checked.problem.obstacles[index].panels,
            self.checked.problem.settings.scheme,
        ) {
            (None, Scheme::Published) => Some(body.panels_for(order, mean.min(longest))?),
            (panels, _) => panels.map(|counts| {
                counts.map(|count| {
                    if self.target.refinement > 1.0 {
                        (count as f64 * self.target.refinement).ceil() as usize
                    } else {
                        count
                    }
                })
            }),
        };
        if let Some([around, across]) = panels {
            let count = around as f64 * across as f64 * order.get().pow(2) as f64;
            within(Counted::Nodes, count, MAX_NODES, "take fewer panels")?;
            return Ok(body.panels([around, across])?);
        }
        let phase = ErrorModel::for_features(order).phase(self.target.error);
        let monopoles = self.monopoles(index);
        let local = |ball: &Ball| {
            phase.max(0.5 / order.get() as f64) * self.feature_size(index, &monopoles, ball)
        };
        // The singular quadrature fails if the normal turns by many more radians across one patch.
        // With a given spacing, that is the only bound.
        let steepest = (4.7 / order.get() as f64).min(0.9);
        let is_given = self.checked.problem.settings.spacing.is_some()
            && self.checked.problem.tolerance().is_none();
        let turn = if is_given {
            steepest
        } else {
            (2.5 * phase).clamp(0.4 / order.get() as f64, steepest)
        };
        // The step follows the longest spacing, and sets most of the error.
        let unevenness = if self.checked.problem.settings.spacing.is_some() { 2.0 } else { 1.37 };
        let sizing = Sizing::new(order)
            .longest(longest.min(unevenness * mean))
            .turn(turn)
            .local(&local)
            .max_patches(MAX_NODES as usize / order.get().pow(2));
        // Only the mean is bounded, so single patches may be somewhat coarser.
        let area = self.checked.geometry.solids.area(index);
        let mut tiling = Tiling::new(body, &sizing.mean(1.49 * mean))?;
        for slack in [1.31, 1.17, 1.07, 1.0, 0.9] {
            if area <= 1.000_001 * tiling.nodes(order) as f64 * mean * mean {
                break;
            }
            tiling = Tiling::new(body, &sizing.mean(slack * mean))?;
        }
        Ok(tiling)
    }

    /// For each monopole, the ball about it that just reaches a body's wall.
    fn monopoles(&self, body: usize) -> Vec<Ball> {
        let geometry = &self.checked.geometry;
        let centres = self
            .checked
            .sources
            .list
            .iter()
            .filter_map(|source| source.monopole())
            .map(|at| geometry.local(at));
        centres
            .map(|centre| Ball { centre, radius: geometry.solids.distance(centre, body) })
            .collect()
    }

    /// The length over which nearby monopoles and other bodies make the density vary.
    fn feature_size(&self, body: usize, monopoles: &[Ball], ball: &Ball) -> f64 {
        let geometry = &self.checked.geometry;
        let ranges = monopoles
            .iter()
            .map(|monopole| (ball.gap(monopole.centre) + 0.5 * ball.radius).max(monopole.radius));
        // Across a gap g to a wall of radius R, the field changes over the root of 2gR.
        let gaps = geometry.solids.nearest_body(ball.centre, Some(body)).map(|(other, gap)| {
            let radius = geometry.radius(other).min(geometry.radius(body));
            (2.0 * radius * gap.max(0.02 * radius)).sqrt()
        });
        ranges.chain(gaps).fold(f64::INFINITY, f64::min)
    }
}

//! From an accuracy target to a discretisation: the step, the spline and the couplings.

use std::sync::Arc;

use surface::Side;
use surface::vector::are_opposite;

use super::discrete_problem::DiscreteProblem;
use super::discretisation::{Discretisation, PatchLayout};
use super::error_model::COURANT;
use super::schedule::Schedule;
use super::target::AccuracyTarget;
use super::tiling::Tiler;
use crate::checks::CheckedProblem;
use crate::faults::Refusal;
use crate::problem::{Coupling, CouplingChoice, Scheme};

/// The damping (γ) of the Nyquist frequency in time, on soft walls. Too little leaves growth, and too
/// much excites lower frequencies. `cargo xtask calibrate damping` measures both limits.
const DAMPING: f64 = 0.15;
/// Extra samples at the start of the spline, for 2q = 2, 4, 6 and 8: the fewest with which two
/// parallel soft walls are stable at every gap below a step. `cargo xtask calibrate wide-start`
/// finds them.
const WIDE_START: [usize; 4] = [0, 1, 3, 5];

impl AccuracyTarget {
    /// The problem on the patches, and with the step, that this target needs.
    pub fn discretise(self, checked: &Arc<CheckedProblem>) -> Result<DiscreteProblem, Refusal> {
        let settings = &checked.problem.settings;
        let tiled = Tiler { checked, target: self }.tile()?;
        let natural = match (settings.scheme, settings.spacing) {
            (Scheme::Published, _) => tiled.mean,
            (_, Some(_)) => COURANT * tiled.longest,
            // A mesh that is finer than the signal needs can take longer steps.
            (_, None) => COURANT * (0.5 * tiled.allowed).clamp(tiled.longest, 2.0 * tiled.longest),
        };
        // At orders 1 and 2 a wave at the Nyquist frequency in time aliases, on the even nodes of a flat
        // wall, to one that grazes it, unless the step is longer than their spacing.
        let least = if self.order.get() <= 2 && settings.scheme == Scheme::Auto {
            1.5 * COURANT * tiled.longest
        } else {
            0.0
        };
        let chosen = self.caution.step_factor() * natural.max(least) / checked.problem.sound_speed;
        let step = settings.step.map_or(chosen, |step| step / self.refinement);
        self.discretise_on(checked, tiled.tilings.iter().map(PatchLayout::of).collect(), step)
    }

    /// The problem on given patches and with a given step.
    pub fn discretise_on(
        self,
        checked: &Arc<CheckedProblem>,
        patches: Vec<PatchLayout>,
        step: f64,
    ) -> Result<DiscreteProblem, Refusal> {
        let settings = &checked.problem.settings;
        let published = settings.scheme == Scheme::Published;
        let bodies = 0..checked.geometry.bodies.len();
        let couplings = match settings.coupling {
            None => Some(
                bodies
                    .map(|body| Coupling { a: 1.0, b: 1.0 / checked.geometry.radius(body) })
                    .collect(),
            ),
            Some(CouplingChoice::Constant(coupling)) => Some(vec![coupling; bodies.len()]),
            Some(CouplingChoice::Varying(_)) => None,
        };
        let with_degree = |spline_degree: usize, patches| {
            let wide_start =
                WIDE_START.get((spline_degree / 2).wrapping_sub(1)).filter(|_| !published);
            let discretisation = Discretisation {
                scheme: settings.scheme,
                order: self.order.get(),
                spline_degree,
                wide_start: wide_start.copied().unwrap_or(0),
                step,
                early_steps: Schedule::early_steps(&checked.sources, settings.scheme, step)?,
                damping: if published { 0.0 } else { DAMPING },
                couplings: couplings.clone(),
                patches,
            };
            DiscreteProblem::new(checked, discretisation)
        };
        let following =
            (self.order.get().max(4) - 2).next_multiple_of(2).min(self.caution.greatest_degree());
        let discrete = with_degree(settings.spline_degree.unwrap_or(following), patches)?;
        if settings.spline_degree.is_none() && following > 4 && has_rigid_layer(&discrete) {
            return with_degree(4, discrete.discretisation.patches);
        }
        Ok(discrete)
    }
}

/// Whether much of some wall that is not soft faces another wall within a few steps. Such a layer
/// guides waves of every frequency, and those at a third of the highest grow with 2q = 6.
fn has_rigid_layer(discrete: &DiscreteProblem) -> bool {
    let (grid, reach) = (&discrete.grid, 3.0 * discrete.step_length());
    let mut areas = vec![[0.0; 2]; discrete.checked.geometry.bodies.len()];
    for (index, node) in grid.nodes().iter().enumerate().step_by(13) {
        let patch = grid.patch_of(index);
        let faces = |side| {
            grid.wall_ahead(index, side, reach)
                .is_some_and(|wall| are_opposite(wall.normal, node.normal))
        };
        let layered = discrete.condition(patch).admittance().is_some()
            && (faces(Side::Inward) || faces(Side::Outward));
        areas[grid.body_of(patch)][usize::from(layered)] += node.weight;
    }
    areas.iter().any(|[open, layered]| *layered > 0.101 * open)
}

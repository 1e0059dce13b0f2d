//! From an accuracy target to a discretised problem, with the direct sum.

use std::sync::Arc;

use super::freedom::Freedom;
use super::patches::{Cover, choose_patches};
use super::recurrences::choose_recurrences;
use super::spline::choose_spline;
use super::step::choose_step;
use super::summation::direct_summation;
use super::target::AccuracyTarget;
use crate::discrete::{
    DiscreteProblem, Discretisation, ExpectedError, MadeFor, StateOfRest, WallGrid,
};
use crate::faults::Refusal;
use crate::formulation::{Coupling, CouplingField};
use crate::model::Model;

/// The least weight (α) of the point behind a node.
///
/// Measured by `cargo xtask convergence materials`: with less, the waves inside a ball that is
/// nearly soft grow. With 0.21, those that graze a wide wall do.
const LEAST_PAIRED_WEIGHT: f64 = 0.12;

/// The model on the patches, and with the step, that a `target` needs.
pub(super) fn discretise(
    model: &Arc<Model>,
    target: AccuracyTarget,
) -> Result<DiscreteProblem, Refusal> {
    let patches = choose_patches(model, target)?;
    let step = choose_step(model, target, patches.spacings);

    let target = AccuracyTarget { order: patches.order, ..target };
    discretise_on(model, target, patches.cover, step)
}

/// The model on given patches and with a given `step`.
pub(super) fn discretise_on(
    model: &Arc<Model>,
    target: AccuracyTarget,
    Cover { layouts: patches, edges }: Cover,
    step: f64,
) -> Result<DiscreteProblem, Refusal> {
    let settings = &model.problem.settings;
    let rest = StateOfRest::before(&model.sources, model.recipe.start, step)?;
    let spline = choose_spline(model, target, step);

    let walls = WallGrid::new(model, &patches, target.order)?;
    let grid_error = ExpectedError::new(model, &walls, spline.degree, step);
    let summation = direct_summation(model, target, grid_error, step);

    // The fit of a pulse's end copes with a mode that grows slowly, and is more exact without
    // damping.
    let nodes = walls.grid.nodes().len();
    let pulse = target.pulse.or_else(|| target.marched.pulse(model, step, nodes, target.error));
    let trapped_damping = if pulse.is_some() { 0.0 } else { spline.trapped_damping };

    let discretisation = Discretisation {
        scheme: settings.scheme,
        order: target.order.get(),
        spline_degree: spline.degree,
        wide_start: spline.wide_start,
        has_narrow_confined_start: true,
        tuning: spline.tuning,
        step,
        early_steps: rest.early_steps,
        silent_steps: rest.silent_steps,
        pulse,
        damping: spline.damping,
        trapped_damping,
        least_paired_weight: LEAST_PAIRED_WEIGHT,
        yields_to_finer: settings.order.is_none() && Freedom::of(model).refines_grid,
        edges,
        fast_sum: summation.fast,
        near_error: summation.near_error,
        linings: model.materials.iter().map(|fit| fit.model.clone()).collect(),
        recurrences: choose_recurrences(model, &walls, step, spline.degree),
        made_for: Some(MadeFor::new(model, &patches)),
        assembling: model.geometry.assembling_in_use(),
        couplings: couplings(model),
        patches,
    };
    DiscreteProblem::on_grid(model, discretisation, walls)
}

/// The coupling of each body, unless the user's is a function of position.
///
/// By default a = 1 lets waves inside leave through the wall, and b = 1/radius makes the constant
/// mode decay as fast as they do.
fn couplings(model: &Model) -> Option<Vec<Coupling>> {
    let bodies = model.geometry.bodies.len();
    let usual = |body| Coupling { a: 1.0, b: 1.0 / model.geometry.radius(body) };

    match &model.problem.settings.coupling {
        None => Some((0..bodies).map(usual).collect()),
        Some(CouplingField::Constant(given)) => Some(vec![*given; bodies]),
        Some(CouplingField::Varying(_)) => None,
    }
}

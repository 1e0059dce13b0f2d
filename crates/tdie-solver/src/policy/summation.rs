//! How the potentials are summed: directly or fast, and to what accuracy.

use std::f64::consts::{PI, TAU};

use assembly::FastSum;

use super::target::AccuracyTarget;
use crate::discrete::{ExpectedError, FastAccuracy, RESOLVED, Summation};
use crate::materials::MaterialFit;
use crate::model::{Model, Spectrum};
use crate::recipe::Quadrature;

/// The part of the result's expected error that the fast sum may cause.
///
/// Free choice: its cost grows only as the logarithm of its error, so a small part is cheap.
const TOLERANCE_SHARE: f64 = 0.2;

/// The least error that is taken to be expected, over the tolerance.
///
/// Free choice: after a miss a target may name far less, but only to make up for the error model.
const LEAST_EXPECTED: f64 = 0.1;

/// The part that the fast sum may cause of the error that the model expects of a given grid.
///
/// Derived: it is [`TOLERANCE_SHARE`], if the model overstates the error tenfold, as it may.
const MODEL_SHARE: f64 = 0.02;

/// The largest error of the fast sum.
///
/// Free choice: a larger one saves little, since filters and stability then set the skeletons.
const MOST_ERROR: f64 = 1e-3;

/// The error of the near rules over that of the fast sum.
///
/// Free choice: it keeps the two together within a third of the expected error.
const NEAR_SHARE: f64 = 0.5;

/// The fast sum is taken only if the direct one would take more nominal seconds than this.
///
/// Free choice: nobody waits for less.
const LEAST_FAST_SECONDS: f64 = 5.0;

/// The direct sum on a grid for `target` with this `step`, of which `grid_error` is expected.
///
/// Without a tolerance it keeps the best near rules, since it then serves as the reference.
pub(super) fn direct_summation(
    model: &Model,
    target: AccuracyTarget,
    grid_error: ExpectedError,
    step: f64,
) -> Summation {
    let is_sized =
        model.recipe.quadrature == Quadrature::Adaptive && model.problem.tolerance().is_some();
    let error = operator_error(model, target, grid_error, step);

    Summation { fast: None, near_error: is_sized.then(|| near_error(model, error)) }
}

/// The fast sum on a grid for `target` with this `step`, unless the direct sum must serve.
pub(super) fn fast_summation(
    model: &Model,
    target: AccuracyTarget,
    grid_error: ExpectedError,
    step: f64,
) -> Option<Summation> {
    let wanted_error = operator_error(model, target, grid_error, step);
    let most_error = match model.problem.tolerance() {
        Some(tolerance) => TOLERANCE_SHARE * tolerance,
        None => wanted_error,
    };
    let is_wanted = model.problem.settings.fast_sum.unwrap_or(most_error >= FastSum::LEAST_ERROR);
    if !is_wanted || !model.can_sum_fast() {
        return None;
    }

    // The signals keep their error if it rises only above this frequency.
    let error = wanted_error.max(FastSum::LEAST_ERROR);
    let limit = |spectrum: &Spectrum| spectrum.limit_for(error, FastSum::ROLL_OFF);
    let of_signals = model.sources.carried.iter().map(limit).fold(0.0, f64::max)
        * error.powf(1.0 / f64::from(FastSum::ROLL_OFF));

    // A plan may be run with any other signals that its grid resolves.
    let band = of_signals.max(TAU * grid_error.highest_frequency()) * step;

    Some(Summation {
        fast: Some(FastAccuracy { error, band }),
        near_error: Some(near_error(model, wanted_error)),
    })
}

/// Whether the fast sum is worth a forecast, given the nominal seconds of the direct one.
pub(super) fn may_take_fast_sum(model: &Model, direct_seconds: f64) -> bool {
    model.problem.settings.fast_sum.unwrap_or(direct_seconds > LEAST_FAST_SECONDS)
}

/// Whether a run then takes the fast sum, given the nominal seconds of either.
pub(super) fn takes_fast_sum(model: &Model, direct_seconds: f64, fast_seconds: f64) -> bool {
    // The forecast leaves out that one polynomial serves two delays, so a close call is a gain too.
    model.problem.settings.fast_sum.unwrap_or(fast_seconds < direct_seconds)
}

/// The relative error that the operators may have at this `step`.
fn operator_error(
    model: &Model,
    target: AccuracyTarget,
    grid_error: ExpectedError,
    step: f64,
) -> f64 {
    let error = match model.problem.tolerance() {
        Some(tolerance) => {
            TOLERANCE_SHARE * target.expected_error().max(LEAST_EXPECTED * tolerance)
        }
        None if model.sources.carried.is_empty() => TOLERANCE_SHARE * target.error,
        None => (MODEL_SHARE * grid_error.of(&model.sources)).min(RESOLVED),
    };

    error.min(MOST_ERROR) / cancellation_in_materials(model, step)
}

/// The factor by which the walls of materials magnify the errors of their operators.
///
/// A wall that yields like a spring has a far larger admittance within one step than in its band.
/// The operator of its memory takes the excess away again, but has errors of its own.
fn cancellation_in_materials(model: &Model, step: f64) -> f64 {
    let cancellation = |fit: &MaterialFit| {
        let size = |frequency: f64| fit.model.at(frequency).norm();
        let [lowest, highest] = fit.band;
        size(1.0 / (PI * step)) / size(lowest).min(size(highest)).max(1.0)
    };
    model.materials.iter().map(cancellation).fold(1.0, f64::max)
}

/// The error that the near rules may have relative to the density, in operators with this `error`.
fn near_error(model: &Model, error: f64) -> f64 {
    let lowest_wavenumber = match model.problem.frequencies.first() {
        Some(lowest) => TAU * lowest / model.problem.sound_speed,
        None if model.sources.carried.is_empty() => f64::INFINITY,
        None => model.wavenumber(),
    };
    let radii = (0..model.geometry.bodies.len()).map(|body| model.geometry.radius(body));

    // The echo of a small body is weaker by a factor ka than what an error of its density radiates.
    let echo = (lowest_wavenumber * radii.fold(0.0, f64::max)).min(1.0);
    NEAR_SHARE * echo * error
}

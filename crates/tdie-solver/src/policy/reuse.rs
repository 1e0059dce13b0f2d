//! Whether a stored run can serve a problem whose output has changed.
//!
//! Most of what the output decides is checked by the estimate: the order, the patches, the step
//! and the summation all differ between its two runs. Three things do not. They are the fits of
//! the materials, the merged facets, and the sizing of the grid for values on the walls.

use std::sync::Arc;

use surface::vector::distance;

use super::features::Features;
use super::merging::{MERGING_SHARE, merged_body};
use super::target::AccuracyTarget;
use crate::discrete::{Discretisation, MadeFor, PatchLayout};
use crate::faults::Beyond;
use crate::materials::{MaterialFit, Rational};
use crate::model::Model;

/// The part of the tolerance by which a stored fit may differ from the one that a problem gets now.
///
/// Derived: a fit aims for a twentieth of the tolerance, so two good ones differ by up to a tenth.
const FIT_SHARE: f64 = 0.1;

/// The tolerance that a stored fit is held to if the problem has none.
///
/// Free choice: it is the error at which a new fit draws a warning.
const ASSUMED_TOLERANCE: f64 = 1e-2;

/// An admittance counts as at least this fraction of its peak, as it does in the error of a fit.
const LEAST_SIZE: f64 = 0.1;

/// The intervals in which two fits are compared over a band.
///
/// Free choice: over three decades they are 0.7% wide, a third of the sharpest resonance of a fit.
const COMPARED_INTERVALS: usize = 1000;

/// A probe is served by the facets that were merged for another within this part of its distance
/// from the wall.
///
/// Derived: no point of the wall is then a fifth nearer to it than to the other.
const SAME_PROBE: f64 = 0.25;

/// The most that merged facets may move over their distance from a probe, as in merging itself.
const MOST_OF_CLEARANCE: f64 = 0.2;

/// Why the `stored` run would give the `model` a wrong result that no estimate shows, if it would.
pub(crate) fn unseen_error(model: &Arc<Model>, stored: &Discretisation) -> Option<Beyond> {
    // A run whose bodies cannot be made again is refused when it is used.
    let model = &model.as_assembled(stored.assembling).ok()?;
    misfitted_material(model, stored).or_else(|| facets_near_probe(model, stored))
}

/// Whether the `model` wants values on the walls, and the `stored` grid was not sized for them.
///
/// Releases before 0.1.9 did not record that, so their runs are taken as they are.
pub(crate) fn lacks_wall_sizing(model: &Model, stored: &Discretisation) -> bool {
    // A grid that the user gives is the same either way.
    let is_sized_by_solver = model.problem.tolerance().is_some();
    let lacks_it = stored.made_for.as_ref().is_some_and(|made_for| !made_for.resolves_walls);

    model.problem.resolves_walls && is_sized_by_solver && lacks_it
}

fn misfitted_material(model: &Model, stored: &Discretisation) -> Option<Beyond> {
    let tolerance = model.problem.tolerance();

    // A run for the lower frequencies serves only those.
    let highest = stored.pulse.and_then(|pulse| pulse.highest);
    let highest = highest.filter(|_| model.sources.is_automatic).unwrap_or(f64::INFINITY);

    for (index, (fit, stored_fit)) in model.materials.iter().zip(&stored.linings).enumerate() {
        let [low, high] = fit.band;
        let band = [low, high.min(highest)];
        let is_recorded = |made_for| covers(made_for, index, band, tolerance);
        if low > highest || stored.made_for.as_ref().is_some_and(is_recorded) {
            continue;
        }

        // Where no passive wall fits the data well, two fits may differ by both their errors.
        let allowed = (FIT_SHARE * tolerance.unwrap_or(ASSUMED_TOLERANCE)).max(2.0 * fit.error);
        let Departure { frequency, error } = largest_departure(stored_fit, fit, band);
        if error > allowed {
            return Some(Beyond::MaterialFit { obstacle: fit.obstacle, frequency, error });
        }
    }
    None
}

/// Whether the material with this `index` was fitted over the `band`, for this `tolerance` or less.
fn covers(made_for: &MadeFor, index: usize, [low, high]: [f64; 2], tolerance: Option<f64>) -> bool {
    let holds_band = |&[lowest, highest]: &[f64; 2]| lowest <= low && high <= highest;

    // A problem without a tolerance gets the closest fit of all, and `None` is the least.
    made_for.material_bands.get(index).is_some_and(holds_band) && made_for.tolerance <= tolerance
}

/// How far one fit is from another, at the frequency where it is farthest.
struct Departure {
    frequency: f64,
    error: f64,
}

fn largest_departure(stored: &Rational, fresh: &MaterialFit, [low, high]: [f64; 2]) -> Departure {
    let frequency = |k: usize| low * (high / low).powf(k as f64 / COMPARED_INTERVALS as f64);
    let frequencies = || (0..=COMPARED_INTERVALS).map(frequency);
    let sizes = frequencies().map(|frequency| fresh.model.at(frequency).norm());
    let least_size = LEAST_SIZE * sizes.fold(f64::MIN_POSITIVE, f64::max);

    let mut largest = Departure { frequency: low, error: 0.0 };
    for frequency in frequencies() {
        let admittance = fresh.model.at(frequency);
        let error = (stored.at(frequency) - admittance).norm() / admittance.norm().max(least_size);
        if error > largest.error {
            largest = Departure { frequency, error };
        }
    }
    largest
}

fn facets_near_probe(model: &Model, stored: &Discretisation) -> Option<Beyond> {
    let tolerance = model.problem.tolerance()?;
    let served = stored.made_for.as_ref().map_or(&[][..], |made_for| &made_for.near_probes);

    for (body, layout) in stored.patches.iter().enumerate().take(model.geometry.bodies.len()) {
        let deviation = layout.departure().deviation;
        if deviation == 0.0 || !matches!(layout, PatchLayout::Merged { .. }) {
            continue;
        }

        // A displacement η changes the field by 2η over its scale. Only a probe within that scale
        // of the wall hears all of it.
        let scale = Features::new(model, body).scale;
        let is_small_anywhere = 2.0 * deviation / scale <= MERGING_SHARE * tolerance;

        for probe in &model.near_probes {
            let gap = model.geometry.solids.distance(probe.centre, body);
            let is_clear =
                deviation <= MOST_OF_CLEARANCE * gap && (gap >= scale || is_small_anywhere);
            let is_served =
                served.iter().any(|&old| distance(old, probe.centre) <= SAME_PROBE * gap);
            if is_clear || is_served {
                continue;
            }

            if is_merged_as_now(model, stored, body) {
                break;
            }
            let obstacle = model.geometry.obstacle_near(body, probe.centre);
            return Some(Beyond::MergedFacets { obstacle, deviation, distance: gap });
        }
    }
    None
}

/// Whether the `stored` facets of a body are those that the `model` would get now.
///
/// This also recognises the probes of a run from before 0.1.9, which has no record of them.
fn is_merged_as_now(model: &Model, stored: &Discretisation, body: usize) -> bool {
    let departure = stored.patches[body].departure();
    let Ok(target) = AccuracyTarget::first(model) else { return false };

    // The error is a mean over all facets, so it changes if any of them does.
    merged_body(model, body, target).is_some_and(|now| {
        now.merged.deviation == departure.deviation && now.merged.error == departure.error
    })
}

//! How far the facets of a mesh are merged before it is cut into patches.

use std::sync::Arc;

use surface::Ball;
use surface::mesh::Merging;

use super::features::Features;
use super::freedom::Freedom;
use super::target::AccuracyTarget;
use crate::model::Model;
use crate::problem::{MergeRequest, MergedBody};

/// The part of the tolerance that merging may take.
///
/// Free choice: a larger part saves few nodes, and both runs of an estimate share its error.
pub(super) const MERGING_SHARE: f64 = 0.25;

/// The error of merging that keeps the shape as it is, so that only facets in one plane are joined.
///
/// Free choice: it is below what any grid reaches.
const EXACT: f64 = 1e-9;

/// A curved mesh with no more facets than this is left as it is.
///
/// Measured: trying to merge a cylinder of 18 curved facets takes 3 s, and saves none. A patch on
/// each of so many facets is solved in less.
const FEW_CURVED_FACETS: usize = 64;

/// The body that stands for the mesh with this `index` in a grid for `target`, if any facets merge.
///
/// An assembled body always has one. Its own facets are only what the cutting left, and a later
/// release may cut otherwise, so a run must hold its facets itself.
pub(super) fn merged_body(
    model: &Model,
    index: usize,
    target: AccuracyTarget,
) -> Option<Arc<MergedBody>> {
    let body = &model.geometry.bodies[index];
    let making = model.geometry.members.making(index);
    let is_left_to_solver =
        model.problem.settings.merges_facets.is_none() && !making.is_assembled();
    let is_coarse = body.has_curved_facets() && body.charts().len() <= FEW_CURVED_FACETS;
    let may_merge =
        Freedom::of(model).merges_facets && body.is_mesh() && !(is_left_to_solver && is_coarse);
    if !may_merge && !making.is_assembled() {
        return None;
    }

    // Targets for fewer digits than the tolerance has share one mesh for each digit.
    let missing_digits =
        |tolerance: f64| (target.expected_error() / tolerance).log10().round().max(0.0);
    let shared = |tolerance| tolerance * 10_f64.powf(missing_digits(tolerance));
    let tolerance = model.problem.tolerance().map_or(model.geometry.assembling.tolerance(), shared);

    // A facet may be as long as a patch of the run that gives the result, which has one more order.
    let shared_target = AccuracyTarget::for_error(model, Some(target.margin * tolerance));
    let shared_target = shared_target.unwrap_or(target);
    let spacing = shared_target.spacing_for_waves(model) / model.slownesses[index];
    let features = Features::new(model, index);
    let request = MergeRequest {
        body: index,
        error: if may_merge || making.sag > 0.0 { MERGING_SHARE * tolerance } else { EXACT },
        longest: (shared_target.order.get() + 1) as f64 * spacing,
        wavenumber: model.wavenumber(),
        monopoles: features.monopoles.clone(),
        probes: model.near_probes.clone(),
    };

    model.geometry.merged(request.clone(), || {
        let surroundings = |ball: &Ball| features.surroundings(ball);
        let merging = Merging::new(request.error, &surroundings).longest(request.longest);
        let as_they_are = || body.own_facets().filter(|_| making.is_assembled());
        let merged = body.merge_facets(&merging).or_else(as_they_are)?;

        Some(MergedBody { body: body.with_facets(&merged.facets)?, merged })
    })
}

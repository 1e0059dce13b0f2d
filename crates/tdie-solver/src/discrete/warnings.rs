//! The reasons to doubt a run that are known before it is made.

use surface::Point;
use surface::vector::distance;

use super::discrete_problem::DiscreteProblem;
use super::error_model::{ErrorModel, MODEL_MARGIN};
use super::paths::Paths;
use crate::faults::Warning;
use crate::model::Sources;
use crate::recipe::Quadrature;

/// Without a tolerance, a larger expected error than this draws a warning.
///
/// Free choice: it is a quarter of a decibel, the default tolerance of a response.
const TOO_COARSE: f64 = 0.03;

/// The least distance from a wall at which the plain rule serves a probe, in spacings of the nodes.
///
/// Free choice: closer than this, the rule has hardly a digit left.
const PLAIN_RULE_DISTANCE: f64 = 2.0;

/// What tells the user about a run's error, besides its warnings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ErrorCheck {
    /// A finer run does, if there is a tolerance.
    FinerRun,
    /// Nothing does: this is a single run of a plan, for the problem's own sources.
    None,
    /// Nothing does, and the grid was chosen for other sources.
    OtherSources,
}

impl DiscreteProblem {
    /// The warnings about a run for these `sources`.
    pub fn warnings(&self, sources: &Sources, paths: &Paths, check: ErrorCheck) -> Vec<Warning> {
        let mut warnings = sources.warnings.clone();
        warnings.extend(self.model.warnings.iter().cloned());
        warnings.extend(self.model.moved.clone());
        warnings.extend(paths.unreached.clone());
        warnings.extend(self.model.materials.iter().flat_map(|fit| fit.warnings()));

        // The transfer functions do not depend on when the solver's own pulse arrives.
        if sources.is_automatic && self.discretisation.pulse.is_some() {
            warnings.retain(|warning| {
                !matches!(warning, Warning::NotArriving { .. } | Warning::ProbeNotReached { .. })
            });
        }

        warnings.extend(self.too_coarse(sources, check));
        if check == ErrorCheck::OtherSources {
            warnings.extend(self.sources_near_walls(sources));
        }
        if self.recipe.quadrature == Quadrature::Polar {
            warnings.extend(self.first_probe_near_wall().map(Warning::ProbeNearWall));
        }
        if self.problem().settings.fast_sum == Some(true) && self.discretisation.fast_sum.is_none()
        {
            warnings.push(Warning::FastSumUnused);
        }

        warnings
    }

    /// The largest expected error that draws no warning. It allows for the roughness of the model.
    fn tolerated_error(&self) -> f64 {
        match self.problem().tolerance() {
            Some(tolerance) => (tolerance / MODEL_MARGIN).min(tolerance.max(TOO_COARSE)),
            None => TOO_COARSE,
        }
    }

    fn too_coarse(&self, sources: &Sources, check: ErrorCheck) -> Option<Warning> {
        let cure = match check {
            ErrorCheck::FinerRun if self.problem().tolerance().is_some() => return None,
            ErrorCheck::FinerRun | ErrorCheck::None => {
                "Give a tolerance in place of the spacing, panels or step"
            }
            ErrorCheck::OtherSources => "Make the plan from a problem that has this signal",
        };

        let expected_error = self.expected_error(sources);
        let highest_frequency = self.resolution.highest_frequency;
        let warning = Warning::TooCoarse { expected_error, highest_frequency, cure };
        (expected_error > self.tolerated_error()).then_some(warning)
    }

    /// The warnings about monopoles that the grid was not made for, and does not resolve.
    fn sources_near_walls(&self, sources: &Sources) -> Vec<Warning> {
        let geometry = &self.model.geometry;
        let planned = &self.model.sources.list;
        let allowed = ErrorModel::for_features(self.grid.order()).phase(self.tolerated_error());

        let mut warnings = Vec::new();
        for (source, definition) in sources.list.iter().enumerate() {
            let Some(position) = definition.monopole() else { continue };
            if planned.iter().any(|own| own.monopole() == Some(position)) {
                continue;
            }

            // The density below a monopole varies over its distance from the wall.
            let position = geometry.local(position);
            let Some(patch) = self.nearest_patch(position) else { continue };
            let spacing = self.mean_spacing_of(patch);
            let distance = geometry.solids.distance(position, self.grid.body_of(patch));
            if spacing > allowed * distance {
                warnings.push(Warning::SourceNearWall { source, distance, spacing });
            }
        }

        warnings
    }

    /// The patch with the node that is nearest to a point of the solver.
    fn nearest_patch(&self, point: Point) -> Option<usize> {
        let nodes = self.grid.nodes();
        let range = |&node: &usize| distance(nodes[node].position, point);
        let nearest =
            (0..nodes.len()).min_by(|first, second| range(first).total_cmp(&range(second)));

        nearest.map(|node| self.grid.patch_of(node))
    }

    fn mean_spacing_of(&self, patch: usize) -> f64 {
        let nodes = &self.grid.nodes()[self.grid.nodes_of(patch)];
        let area: f64 = nodes.iter().map(|node| node.weight).sum();

        (area / nodes.len() as f64).sqrt()
    }

    /// The first probe that is too near a wall for the plain rule.
    fn first_probe_near_wall(&self) -> Option<usize> {
        let geometry = &self.model.geometry;
        let least = PLAIN_RULE_DISTANCE * self.resolution.spacing;
        let is_near = |&probe: &Point| {
            let nearest = geometry.solids.nearest_body(geometry.local(probe), None);
            nearest.is_some_and(|(_, distance)| distance < least)
        };

        self.problem().probes.iter().position(is_near)
    }
}

//! The grids of a convergence sequence: the first, and the one after any other.

use std::sync::Arc;

use surface::Order;

use super::workload::Workload;
use crate::checks::CheckedProblem;
use crate::faults::Refusal;
use crate::problem::Obstacle;
use crate::resolution::{
    AccuracyTarget, DiscreteProblem, Marched, PatchLayout, Resolution, StepRule,
};

/// The least factor by which the spacing shrinks from one run to the next.
const LEAST_REFINEMENT: f64 = 1.19;
/// A first run that would take more nominal seconds than this aims for fewer digits. A few cheap runs
/// then show whether the tolerance can be had.
const PILOT_SECONDS: f64 = 40.0;
/// The same with edges, where the error model is far too hopeful.
const PILOT_SECONDS_WITH_EDGES: f64 = 5.0;

/// A long step is taken if it costs no more than this many nominal seconds, or less than a short one.
const BRIEF_SECONDS: f64 = 0.5;

/// A discretised problem that fits in memory, with its cost.
pub(crate) struct RefinementLevel {
    pub target: AccuracyTarget,
    pub discrete: DiscreteProblem,
    pub work: Workload,
}

impl RefinementLevel {
    pub fn new(target: AccuracyTarget, discrete: DiscreteProblem) -> Result<Self, Refusal> {
        let work = Workload::of(&discrete)?;
        work.check_memory(&discrete)?;
        Ok(Self { target, discrete, work })
    }

    pub fn first(checked: &Arc<CheckedProblem>) -> Result<Self, Refusal> {
        Self::cheapest(AccuracyTarget::first(checked)?, checked)
    }

    /// The level for `target`, with a long step if the frequencies allow one and it pays.
    fn cheapest(target: AccuracyTarget, checked: &Arc<CheckedProblem>) -> Result<Self, Refusal> {
        let level = |target: AccuracyTarget| Self::new(target, target.discretise(checked)?);
        let short = level(target);
        let long = target.long_step(checked).and_then(|step| {
            let is_longer =
                short.as_ref().map_or(true, |short| step > 2.0 * short.discrete.resolution.step);
            is_longer.then(|| level(AccuracyTarget { step_rule: StepRule::Band, ..target }).ok())?
        });
        let most = short.as_ref().map_or(f64::INFINITY, |short| short.work.nominal_seconds());
        long.filter(|long| long.work.nominal_seconds() < most.max(BRIEF_SECONDS)).map_or(short, Ok)
    }

    /// The first run of a solve. If the tolerance needs more memory than there is, it aims lower.
    pub fn first_within_reach(checked: &Arc<CheckedProblem>) -> Result<Self, Refusal> {
        let mut target = AccuracyTarget::first(checked)?;
        let can_aim_lower =
            checked.problem.tolerance().is_some() && checked.problem.settings.spacing.is_none();
        let pilot =
            if checked.geometry.has_edges() { PILOT_SECONDS_WITH_EDGES } else { PILOT_SECONDS };
        let mut refusal = None;
        loop {
            match Self::cheapest(target, checked) {
                Ok(level)
                    if can_aim_lower
                        && target.error < 1e-4
                        && level.work.nominal_seconds() > pilot => {}
                // The finer run that checks this one must fit too.
                Ok(level)
                    if can_aim_lower
                        && level.finer(checked, 1.0).is_err()
                        && target.error < 0.01 => {}
                Err(error) if can_aim_lower && error.is_about_size() && target.error < 0.01 => {
                    refusal = refusal.or(Some(error))
                }
                result => return result.map_err(|error| refusal.unwrap_or(error)),
            }
            target = AccuracyTarget::for_error(
                checked,
                Some(target.error * 2_f64.powi(target.order.get().max(4) as i32 / 2)),
            )?;
        }
    }

    pub fn finer(&self, checked: &Arc<CheckedProblem>, wanted: f64) -> Result<Self, Refusal> {
        LevelSummary::of(self).finer(checked, wanted)
    }
}

/// What is kept of a level once its operators are gone.
pub(crate) struct LevelSummary {
    pub target: AccuracyTarget,
    pub resolution: Resolution,
    pub patches: Vec<PatchLayout>,
    pub nominal_seconds: f64,
}

impl LevelSummary {
    pub fn of(level: &RefinementLevel) -> Self {
        let (resolution, patches) =
            (level.discrete.resolution.clone(), level.discrete.discretisation.patches.clone());
        let convolves = level.discrete.discretisation.pulse.is_some();
        let marched = if convolves { Marched::Pulse } else { Marched::Signals };
        Self {
            target: AccuracyTarget { marched, ..level.target },
            resolution,
            patches,
            nominal_seconds: level.work.nominal_seconds(),
        }
    }

    /// A level that is finer in space and in time, by the factor `wanted` as far as one refinement may go.
    pub fn finer(
        &self,
        checked: &Arc<CheckedProblem>,
        wanted: f64,
    ) -> Result<RefinementLevel, Refusal> {
        let (settings, old) = (&checked.problem.settings, &self.resolution);
        // A higher order refines even the patches of a mesh that are small already.
        let higher = Order::new(old.order + if old.order == 2 { 1 } else { 2 }.min(old.order)).ok();
        if let Some(order) = higher.filter(|_| settings.order.is_none()) {
            let ratio = order.get() as f64 / old.order as f64;
            let refinement = if settings.step.is_some() {
                self.target.refinement * ratio
            } else {
                self.target.refinement
            };
            let target = AccuracyTarget {
                order,
                error: self.target.error * 0.05,
                refinement,
                ..self.target
            };
            return RefinementLevel::new(
                target,
                target.discretise_on(checked, self.patches.clone(), old.step / ratio)?,
            );
        }
        let factor = wanted.clamp(LEAST_REFINEMENT, 1.6);
        let error = self.target.error / factor.powi(old.order as i32);
        let target = AccuracyTarget {
            error,
            mean_spacing: old.spacing / factor,
            longest_spacing: old.longest_spacing / factor.sqrt(),
            refinement: self.target.refinement * factor,
            ..self.target
        };
        let discrete = target.discretise(checked)?;
        let shorter = old.step
            * (discrete.resolution.longest_spacing / old.longest_spacing)
                .max(0.5)
                .min(1.0 / factor.sqrt());
        if discrete.resolution.step > shorter {
            return RefinementLevel::new(
                target,
                target.discretise_on(checked, discrete.discretisation.patches, shorter)?,
            );
        }
        RefinementLevel::new(target, discrete)
    }

    /// Whether the step and the panels that the user gave are in force.
    pub fn is_as_given(&self, checked: &CheckedProblem) -> bool {
        let given = |(obstacle, patches): (&Obstacle, &PatchLayout)| {
            obstacle.panels.is_none_or(|counts| *patches == PatchLayout::Panels(counts))
        };
        checked.problem.settings.step.is_none_or(|step| step == self.resolution.step)
            && checked.problem.obstacles.iter().zip(&self.patches).all(given)
    }
}

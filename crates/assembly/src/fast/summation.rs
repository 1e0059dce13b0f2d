//! Whether an operator takes the fast sum, and in which precision.

use surface::vector::distance;

use crate::near::Storage;
use crate::potential::{Allowance, Causality, CheckedTarget, FilterStage};
use crate::simd::Precision;
use crate::{FastSum, Form, Layers, NearRule};

/// With fewer targets or sources, a field operator is summed directly. A free choice: the skeletons
/// take a time to choose that only many pairs repay.
const LEAST_FIELD_POINTS: usize = 1000;

/// The part of the error that the rounding of one run of stored weights may cause. A free choice,
/// of memory against accuracy: few runs of a row come near it.
const RUN_SHARE: f64 = 0.2;

/// The largest relative error of rounding to single precision.
const SINGLE_ROUNDING: f64 = 0.5 * f32::EPSILON as f64;

/// The typical relative error of rounding to single precision, which is half of the largest.
const MEAN_SINGLE_ROUNDING: f64 = 0.5 * SINGLE_ROUNDING;

/// The roundings that a far sum gathers even from short delays. A free choice, of some tens: with
/// fewer, single precision would serve smaller errors, and might miss them.
const GATHERED_ROUNDINGS: f64 = 20.0;

/// How an operator is summed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Summation {
    /// The accuracy of the fast sum, or `None` for the direct one.
    pub fast: Option<FastSum>,
    /// The relative error that the far sum may have, if any.
    allowed: Option<f64>,
    /// The precision of the far kernels. The density is always in double precision.
    pub precision: Precision,
    /// The format of the stored weights.
    pub storage: Storage,
}

impl Summation {
    /// The summation of an operator with `count` targets, judged by a sample of those `targets`.
    pub fn of(
        layers: &Layers,
        targets: &[CheckedTarget],
        count: usize,
        causality: Causality,
    ) -> Self {
        let can_be_fast =
            matches!(layers.form, Form::MatrixFree(_)) && layers.rule == NearRule::Adaptive;
        let repays_skeletons = || match causality {
            Causality::Causal => true,
            Causality::Known => count.min(layers.source_nodes().len()) >= LEAST_FIELD_POINTS,
        };
        let fast = layers.fast.filter(|_| can_be_fast && repays_skeletons());

        // Rounding may spend the error that is allowed to the skeletons, or else to the near rules.
        let allowed = match (fast, causality) {
            (Some(fast), _) => Some(fast.error),
            (None, Causality::Causal) if can_be_fast => layers.near_error,
            (None, _) => None,
        };
        let precision_for = |single_error: f64| match allowed {
            Some(allowed) if single_error <= allowed => Precision::Single,
            _ => Precision::Double,
        };
        let precision = precision_for(single_kernel_error(layers, targets));

        // Few weights of the current step are large, so their roundings do not add up.
        let cancellation = targets.iter().map(CheckedTarget::cancellation).fold(1.0, f64::max);
        let of_current_step = precision_for(SINGLE_ROUNDING * cancellation);
        let run_error = allowed
            .filter(|_| causality == Causality::Causal)
            .map(|allowed| RUN_SHARE * allowed / cancellation);

        Self { fast, allowed, precision, storage: Storage::narrowest(run_error, of_current_step) }
    }

    /// The allowance of the sources behind some filter `stages`, if there are such sources and they
    /// may have an error.
    pub fn allowance(&self, stages: &[FilterStage]) -> Option<Allowance> {
        let allowed = self.allowed.filter(|_| !stages.is_empty())?;
        let error_at = |frequency| self.fast.map_or(allowed, |fast| fast.error_at(frequency));
        Some(Allowance::new(stages, error_at))
    }
}

/// The relative error that far kernels in single precision would cause at the worst of `targets`.
///
/// A delay is rounded in proportion to its length in steps. The other roundings count where the two
/// terms of a dual target nearly cancel.
fn single_kernel_error(layers: &Layers, targets: &[CheckedTarget]) -> f64 {
    let extent = layers.grid.extent();
    let centre = layers.in_steps(extent.centre);
    let radius = extent.radius / layers.step;

    let roundings = |target: &CheckedTarget| {
        let longest_delay = distance(target.position, centre) + radius;
        longest_delay.max(GATHERED_ROUNDINGS * target.cancellation())
    };
    MEAN_SINGLE_ROUNDING * targets.iter().map(roundings).fold(0.0, f64::max)
}

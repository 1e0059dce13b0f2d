//! Whether an operator takes the fast sum, and in which precision.

use surface::vector::distance;

use crate::potential::{Causality, CheckedTarget};
use crate::simd::Precision;
use crate::{FastSum, Form, Layers, NearRule};

/// With fewer targets or sources, a field operator would not repay the choice of its skeletons.
const LEAST_FIELD_POINTS: usize = 1000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Summation {
    pub fast: Option<FastSum>,
    /// Of the far kernels. The density is always in double precision.
    pub precision: Precision,
    /// Of the stored weights.
    pub stored: Precision,
}

impl Summation {
    /// That of an operator with `count` targets, of which these are some.
    pub fn of(
        layers: &Layers,
        targets: &[CheckedTarget],
        count: usize,
        causality: Causality,
    ) -> Self {
        let fast = layers.fast.filter(|_| {
            matches!((layers.form, layers.rule), (Form::MatrixFree(_), NearRule::Adaptive))
                && (causality == Causality::Causal
                    || count.min(layers.source_nodes().len()) >= LEAST_FIELD_POINTS)
        });
        let extent = layers.grid.extent();
        let (centre, radius) = (layers.in_steps(extent.centre), extent.radius / layers.step);
        // A delay is rounded in proportion to its length, and a sum gathers some tens of roundings.
        let rounding = |target: &CheckedTarget| {
            0.25 * f64::from(f32::EPSILON)
                * (distance(target.position, centre) + radius).max(20.0 * target.cancellation())
        };
        let within = |rounding: &dyn Fn(&CheckedTarget) -> f64| {
            let is_single = fast
                .is_some_and(|fast| targets.iter().all(|target| rounding(target) <= fast.error));
            if is_single { Precision::Single } else { Precision::Double }
        };
        // A stored weight is rounded once.
        let stored = within(&|target| 0.5 * f64::from(f32::EPSILON) * target.cancellation());
        Self { fast, precision: within(&rounding), stored }
    }
}

//! How many points the special rules take.
//!
//! By default they are far more accurate than any grid. Given an error, they need only meet that.

use quadrature::SingularRule;
use surface::Order;

use super::octets::Samples;
use super::polar::PolarSamples;
use super::product_rule::ProductRule;
use crate::potential::{Causality, CheckedTarget};
use crate::{Layers, NearRule};

/// A piece is integrated once its centre is this many of its radii from the target.
///
/// It is a free choice between more pieces and more points on each. The kernel's singularity then
/// lies outside a Bernstein ellipse of parameter 1.5 + √1.25 = 2.6, so n Gauss points each way err
/// by at most about 2.6^(−2n). It is not round, so that no symmetric grid sits exactly on it.
pub(crate) const MIN_SEPARATION: f64 = 1.503;

/// The parameter of the Bernstein ellipse for a square piece at [`MIN_SEPARATION`]. Its half-width
/// is the radius over √2, so the singularity lies 2.1 half-widths away, and 2.1 + √(2.1² − 1) is
/// about 4. Taking a little less is a free choice between time and safety.
const SQUARE_ELLIPSE: f64 = 3.7;

/// The error of all the pieces about a target, over that of one. It is a free choice between time
/// and safety, and `tests/fast.rs` bounds the error that results.
const ERROR_CONSTANT: f64 = 10.0;

/// The points each way that the best rule on a piece has beyond the patch's order. It is a free
/// choice between time and error, which `cargo xtask convergence sphere` measures.
const EXTRA_POINTS: usize = 4;
/// [`EXTRA_POINTS`] up to order 3, where the grid's own error is large.
const LOW_ORDER_EXTRA_POINTS: usize = 3;

/// The degree of the polynomial that resolves the spline across a patch, for each step in its
/// radius. It is a free choice between time and the error that `tests/fast.rs` bounds.
const DEGREE_PER_STEP: f64 = 1.4;

/// The points along a ray that the singular rule has beyond the patch's order. It is a free choice
/// between time and the error that `cargo xtask convergence sphere` measures.
const EXTRA_RADIAL_POINTS: usize = 2;
/// The extra points of the singular rule along a side, which are a free choice of the same kind.
const EXTRA_ANGULAR_POINTS: usize = 3;

/// The further points along a ray, for each step that sound takes across the patch.
///
/// The integrand is a different polynomial on each step of delay. Unless the rule resolves that,
/// the scheme is unstable. The value is a free choice between time and that risk, which `cargo
/// xtask convergence stability` tests. It is not round, for the sake of symmetric grids.
const RADIAL_POINTS_PER_STEP: f64 = 0.503;
/// The most points that a ray gains for the steps across its patch. It is a free choice, which
/// bounds the work on a patch that is far wider than any stable step allows.
const MOST_POINTS_FOR_STEPS: f64 = 30.0;

/// The quadrature rules of one operator, on the reference shapes.
pub(crate) struct NearRules<'a> {
    layers: &'a Layers<'a>,
    /// The rules with 1, 2, … points each way.
    products: Vec<ProductRule>,
    /// Empty unless the rule is the paper's and some target is a node.
    polar: PolarSamples,
    /// The error that the rule on one piece may have, if it need not be the best.
    error: Option<f64>,
}

impl<'a> NearRules<'a> {
    pub fn new(layers: &'a Layers, targets: &[CheckedTarget], causality: Causality) -> Self {
        let polar = match layers.rule {
            NearRule::Polar { radial } if targets.iter().any(|target| target.node.is_some()) => {
                PolarSamples::new(layers.grid.element(0), radial)
            }
            _ => PolarSamples::default(),
        };

        let cancellation = targets.iter().map(CheckedTarget::cancellation).fold(1.0, f64::max);
        let error = match causality {
            Causality::Causal => layers.near_error,
            Causality::Known => None,
        };

        Self {
            layers,
            products: (1..=Order::MAX + EXTRA_POINTS).map(ProductRule::new).collect(),
            polar,
            error: error.map(|error| error / (ERROR_CONSTANT * cancellation)),
        }
    }

    /// The error allowed on a patch, unless it takes the best rules. A graded strip always does,
    /// since it has only half of its degree to spare.
    pub fn error(&self, patch: usize) -> Option<f64> {
        self.error.filter(|_| !self.layers.grid.patches()[patch].is_graded())
    }

    /// The rule whose points are the nodes of a quadrilateral of the patch's order.
    pub fn of_nodes(&self, patch: usize) -> &ProductRule {
        &self.products[self.layers.grid.order_of(patch).get() - 1]
    }

    /// The points of the paper's rule about a `node` that fall in one `panel` of the nine.
    pub fn polar(&self, node: u8, panel: u8) -> &Samples {
        self.polar.get(node, panel)
    }

    /// The rule about a node of the patch itself.
    pub fn singular(&self, patch: usize) -> SingularRule {
        let order = self.layers.grid.order_of(patch).get();
        let steps_across = 2.0 * self.layers.grid.ball(patch).radius / self.layers.step;
        let for_steps = (RADIAL_POINTS_PER_STEP * steps_across).min(MOST_POINTS_FOR_STEPS) as usize;
        SingularRule::new(order + EXTRA_RADIAL_POINTS + for_steps, order + EXTRA_ANGULAR_POINTS)
    }

    /// The rule on a piece whose radius is the fraction `size` of its patch's.
    pub fn of_piece(&self, patch: usize, size: f64) -> &ProductRule {
        let order = self.layers.grid.order_of(patch).get();
        let most = match order {
            ..=3 => order + LOW_ORDER_EXTRA_POINTS,
            _ => order + EXTRA_POINTS,
        };
        let Some(error) = self.error(patch) else { return &self.products[most - 1] };

        // A rule of n points is exact to degree 2n. The kernel's singularity takes some of that,
        // and the density and the spline take the rest.
        let kernel_degree = -error.ln() / SQUARE_ELLIPSE.ln();
        let spline_degree =
            DEGREE_PER_STEP * self.layers.grid.ball(patch).radius / self.layers.step;
        let smooth_degree = size * spline_degree.max((order - 1) as f64);
        let needed = (0.5 * (kernel_degree + smooth_degree)).round() as usize;
        &self.products[needed.clamp(1, most) - 1]
    }
}

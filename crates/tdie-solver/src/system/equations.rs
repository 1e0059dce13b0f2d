//! The equation that is collocated at each node.

use assembly::Target;
use rayon::prelude::*;
use surface::Side;
use surface::vector::distance;

use crate::faults::{Fault, Refusal, Subject};
use crate::resolution::DiscreteProblem;

/// The depth (δ) of the inner point below its node, over c Δt. Sound from the node then reaches it a
/// whole step late, where the spline is exact. Any other depth loses an order in time.
const DEPTH: f64 = 0.5;
/// In a thin body, δ is at most this fraction of the thickness.
const THIN_DEPTH: f64 = 0.4;
/// The weight (α) of the inner point at full depth. With 1, a constant field inside would not decay.
const INNER_WEIGHT: f64 = 0.85;
/// On an absorbing wall, the inner point makes a grazing wave at the Nyquist frequency grow. So α is
/// divided by 1 + this · β, and by up to three times as much in a thin body.
const INNER_WEIGHT_REDUCTION: f64 = 0.4;
/// Past this admittance α falls no further, or waves inside the body would ring.
const REDUCTION_LIMIT: f64 = 3.0;
/// The least thickness, over c Δt. Below it, cancellation between the two sides loses too many digits.
const THINNEST: f64 = 1e-5;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Equation {
    /// The scattered field has a given value.
    Soft { damping: f64 },
    /// The field w that vanishes inside obeys w(x, t) = `inner_weight` · w(x − `depth` n, t − `depth`/c).
    Dual { depth: f64, inner_weight: f64, damping: f64 },
}

impl Equation {
    pub fn all(discrete: &DiscreteProblem) -> Result<Vec<Self>, Refusal> {
        let (grid, step) = (&discrete.grid, discrete.step_length());
        let thick = step * DEPTH / THIN_DEPTH;
        let equation = |node: usize| {
            let (patch, position) = (grid.patch_of(node), grid.nodes()[node].position);
            let Some(admittance) = discrete.condition(patch).admittance() else {
                return Ok(Self::soft(discrete));
            };
            let thickness = grid
                .wall_ahead(node, Side::Inward, thick)
                .map_or(thick, |wall| distance(wall.position, position));
            if thickness < THINNEST * step {
                let near = discrete.checked.geometry.global(position);
                return Err(Subject::Obstacle(grid.body_of(patch))
                    .refuse(Fault::TooThin { near, thickness }));
            }
            Ok(Self::dual(step, thickness / thick, admittance))
        };
        (0..grid.nodes().len())
            .into_par_iter()
            .map(equation)
            .collect::<Vec<_>>()
            .into_iter()
            .collect()
    }

    fn soft(discrete: &DiscreteProblem) -> Self {
        Self::Soft { damping: discrete.resolution.damping }
    }

    /// `depth_ratio` is δ over its full value, and is below 1 in a thin body.
    fn dual(step: f64, depth_ratio: f64, admittance: f64) -> Self {
        let reduction = 1.0
            + INNER_WEIGHT_REDUCTION * (3.0 - 2.0 * depth_ratio) * admittance.min(REDUCTION_LIMIT);
        // Fitted to boxes, plates and wedges. More excites lower frequencies, above all at sharp edges.
        let damping = depth_ratio * admittance * (2.5 / (admittance + 4.0)).max(0.2);
        // A shallower point keeps the same condition, ∂w/∂n + (∂w/∂t)/c + w · constant = 0.
        let inner_weight = INNER_WEIGHT.powf(depth_ratio) / reduction;
        Self::Dual { depth: DEPTH * step * depth_ratio, inner_weight, damping }
    }

    /// The equation of a node as if its body were thick, which costs the same.
    pub fn for_cost(discrete: &DiscreteProblem, node: usize) -> Self {
        let dual = |admittance| Self::dual(discrete.step_length(), 1.0, admittance);
        discrete
            .condition(discrete.grid.patch_of(node))
            .admittance()
            .map_or(Self::soft(discrete), dual)
    }

    /// The size of the density that `data` in this equation stands for.
    pub fn density_for(self, data: f64) -> f64 {
        match self {
            Self::Soft { .. } => data,
            Self::Dual { inner_weight, .. } => data / (1.0 - inner_weight),
        }
    }

    /// Where the equation of `node` takes the potentials, without the jump and the damping.
    pub fn target(self, node: usize) -> Target {
        match self {
            Self::Soft { .. } => Target::node(node),
            Self::Dual { depth, inner_weight, .. } => Target::dual(node, depth, inner_weight),
        }
    }

    /// The left-hand side.
    pub fn row(self, node: usize) -> Target {
        let (Self::Soft { damping } | Self::Dual { damping, .. }) = self;
        self.target(node).jump(0.5).damping(damping)
    }
}

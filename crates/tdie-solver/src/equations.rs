//! What is imposed at each node.

use assembly::Target;
use rayon::prelude::*;
use surface::Side;
use surface::vector::distance;

use crate::layout::Layout;
use crate::{Error, Fault, Subject};

/// The inner point of a hard wall lies this share of a step below its node. Sound from the node then
/// reaches it a whole step late, where the spline is exact. Any other depth loses an order in time.
const DEPTH: f64 = 0.5;
/// In a thin body, it lies at most this share of the thickness below.
const THIN_DEPTH: f64 = 0.4;
/// The share of the inner point at full depth. With 1, a constant field inside would not decay.
const SHARE: f64 = 0.85;
/// An absorbing wall answers a sawtooth in time that grazes it, and the inner point turns that answer
/// into growth. So the inner point counts less there: its share is divided by 1 + this · β, and by up to
/// three times as much in a thin body.
const DISCOUNT: f64 = 0.4;
/// Past this admittance the share falls no further, or waves inside the body would ring.
const SOFTEST: f64 = 3.0;
/// Below this share of a step, two sides of a body cannot be told apart to enough digits.
const THINNEST: f64 = 1e-5;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Equation {
    /// The scattered field has a given value.
    Soft { damping: f64 },
    /// The field w that vanishes inside obeys w(x, t) = `share` · w(x − `depth` n, t − `depth`/c).
    Dual { depth: f64, share: f64, damping: f64 },
}

impl Equation {
    pub fn all(layout: &Layout) -> Result<Vec<Self>, Error> {
        let (grid, step) = (&layout.grid, layout.step_length());
        let thick = step * DEPTH / THIN_DEPTH;
        let equation = |node: usize| {
            let (patch, position) = (grid.patch_of(node), grid.nodes()[node].position);
            let Some(admittance) = layout.walls[patch].admittance() else {
                return Ok(Self::soft(layout));
            };
            let thickness = grid
                .wall_ahead(node, Side::Inward, thick)
                .map_or(thick, |wall| distance(wall.position, position));
            if thickness < THINNEST * step {
                let near = layout.setup.geometry.global(position);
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

    fn soft(layout: &Layout) -> Self {
        Self::Soft { damping: layout.resolution.damping }
    }

    /// `fullness` is the share of the full depth that the body has room for.
    fn dual(step: f64, fullness: f64, admittance: f64) -> Self {
        let discount = 1.0 + DISCOUNT * (3.0 - 2.0 * fullness) * admittance.min(SOFTEST);
        // Fitted to boxes, plates and wedges. More excites lower frequencies, above all at sharp edges.
        let damping = fullness * admittance * (2.5 / (admittance + 4.0)).max(0.2);
        // A shallower point keeps the same condition, ∂w/∂n + (∂w/∂t)/c + w · constant = 0.
        let share = SHARE.powf(fullness) / discount;
        Self::Dual { depth: DEPTH * step * fullness, share, damping }
    }

    /// The equation of a node as if its body were thick, which costs the same.
    pub fn rough(layout: &Layout, node: usize) -> Self {
        let dual = |admittance| Self::dual(layout.step_length(), 1.0, admittance);
        layout.walls[layout.grid.patch_of(node)].admittance().map_or(Self::soft(layout), dual)
    }

    /// The size of the density that `data` in this equation stands for.
    pub fn density_for(self, data: f64) -> f64 {
        match self {
            Self::Soft { .. } => data,
            Self::Dual { share, .. } => data / (1.0 - share),
        }
    }

    /// Where the equation of `node` takes the potentials, without the node's own terms.
    pub fn target(self, node: usize) -> Target {
        match self {
            Self::Soft { .. } => Target::node(node),
            Self::Dual { depth, share, .. } => Target::dual(node, depth, share),
        }
    }

    /// The left-hand side.
    pub fn row(self, node: usize) -> Target {
        let (Self::Soft { damping } | Self::Dual { damping, .. }) = self;
        self.target(node).jump(0.5).damping(damping)
    }
}

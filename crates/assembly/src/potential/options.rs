//! The three independent choices for a potential: its layers, its near rule and its form.

use crate::InstructionSet;

/// The mixture of layers at a point of the surface.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Coupling {
    /// The factor on the double layer: 1, −1 or 0.
    pub(crate) double: f64,
    /// The factor on the single layer of ∂μ/∂t.
    pub(crate) a: f64,
    /// The factor on the single layer of μ.
    pub(crate) b: f64,
}

impl Coupling {
    /// 𝒟μ + 𝒮(a ∂μ/∂t + b μ), the combined potential of section 1 of the paper.
    pub const fn combined(a: f64, b: f64) -> Self {
        Self { double: 1.0, a, b }
    }

    /// 𝒮(a ∂μ/∂t + b μ), without the double layer.
    pub const fn single(a: f64, b: f64) -> Self {
        Self { double: 0.0, a, b }
    }

    /// Minus this potential. It is what Green's representation has on the other side of a wall.
    pub const fn negated(self) -> Self {
        Self { double: -self.double, a: -self.a, b: -self.b }
    }
}

/// How the surface close to a target is integrated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NearRule {
    /// The rule of section 3.2 of the paper: four triangles over the 3 × 3 panels about a node.
    /// Targets that are not nodes take the plain rule, which is accurate only about a panel away
    /// from the surface.
    Polar {
        /// Gauss nodes in the radius (n_r).
        radial: usize,
    },
    /// For any patches and targets at any distance: a polar rule on a node's own patch, and close
    /// patches split until their pieces are well apart from the target.
    Adaptive,
}

/// How an operator is held.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Form {
    /// Only near weights are stored. The rest are computed as needed, for many steps at once.
    MatrixFree(InstructionSet),
    /// Every Aʳ is a sparse matrix: about 12 (2q + 2) bytes for each pair of node and target.
    Stored,
}

impl Default for Form {
    fn default() -> Self {
        Self::MatrixFree(InstructionSet::best())
    }
}

//! The places at which a user asks for a potential.

use surface::Point;

/// Where a potential is taken.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Target {
    pub(super) place: Place,
    pub(super) jump: f64,
    pub(crate) damping: f64,
    pub(super) is_confined: bool,
    is_negated: bool,
}

/// The arguments of each constructor of a [`Target`], as they were given.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Place {
    Node(usize),
    Slope(usize),
    Dual { node: usize, depth: f64, factor: f64 },
    Point { position: Point, advance: f64 },
    InnerLimit(Point),
    Direction { direction: Point, delay: f64 },
}

impl Target {
    fn at(place: Place) -> Self {
        Self { place, jump: 0.0, damping: 0.0, is_confined: false, is_negated: false }
    }

    /// A node of the grid. The double layer there is the principal value.
    pub fn node(index: usize) -> Self {
        Self::at(Place::Node(index))
    }

    /// The derivative along the normal at a node, times the step. That of the double layer is its
    /// finite part, and that of the single layer its principal value. It needs
    /// [`NearRule::Adaptive`](crate::NearRule::Adaptive).
    pub fn slope(node: usize) -> Self {
        Self::at(Place::Slope(node))
    }

    /// A node paired with the point `depth` (δ) below it: `factor` (α) times the potential there at
    /// t − δ, less the principal value at the node. The depth may be up to half a step, and the
    /// point must be inside the body. It needs [`NearRule::Adaptive`](crate::NearRule::Adaptive).
    pub fn dual(node: usize, depth: f64, factor: f64) -> Self {
        Self::at(Place::Dual { node, depth, factor })
    }

    /// A point outside the bodies. With [`NearRule::Adaptive`](crate::NearRule::Adaptive) it may
    /// lie on a wall, and then gets the limit from outside.
    pub fn point(position: Point) -> Self {
        Self::early_point(position, 0.0)
    }

    /// A distant point, early by `advance`: the potential there at t + `advance`.
    ///
    /// An advance must leave (q + 1) Δt of the delay from every node, so that only the past is
    /// read.
    pub fn early_point(position: Point, advance: f64) -> Self {
        Self::at(Place::Point { position, advance })
    }

    /// Any point of a wall, with the limit from inside. It needs
    /// [`NearRule::Adaptive`](crate::NearRule::Adaptive).
    pub fn inner_limit(position: Point) -> Self {
        Self::at(Place::InnerLimit(position))
    }

    /// The far field, late by `delay`: the limit of r u(r x̂, t + r − `delay`).
    ///
    /// The delay must exceed x̂·y + (q + 1) Δt at every node y, so that only the past is read.
    pub fn direction(direction: Point, delay: f64) -> Self {
        Self::at(Place::Direction { direction, delay })
    }

    /// Takes minus the potential. A [jump](Target::jump) or a [damping](Target::damping) is added
    /// afterwards and keeps its sign, whichever is called first.
    pub fn negated(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }

    /// At a node, adds `factor` times its own density: ½ gives the limit from outside.
    pub fn jump(self, factor: f64) -> Self {
        Self { jump: factor, ..self }
    }

    /// In a boundary or block operator, reads close sources through a
    /// [dissipative](dspline::DelayLine::dissipative) spline. A node in a narrow gap, a thin body
    /// or a tight corner needs that to be stable.
    pub fn confined(self) -> Self {
        Self { is_confined: true, ..self }
    }

    /// At a node, adds γ ((1 − z⁻¹)/2)^(2q + 4) of its own density, where z⁻¹ is one step back.
    /// This is γ on the mode (−1)ᵏ, and below the scheme's error on a smooth density.
    pub fn damping(self, gamma: f64) -> Self {
        Self { damping: gamma, ..self }
    }

    /// The factor on the potential: −1 if the target is negated, and else 1.
    pub(crate) fn sign(&self) -> f64 {
        if self.is_negated { -1.0 } else { 1.0 }
    }

    /// The node of the grid that the target lies on, if it was given as one.
    pub(crate) fn node_index(&self) -> Option<usize> {
        match self.place {
            Place::Node(node) | Place::Slope(node) | Place::Dual { node, .. } => Some(node),
            Place::Point { .. } | Place::InnerLimit(_) | Place::Direction { .. } => None,
        }
    }
}

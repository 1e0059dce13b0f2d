//! The integral equations of one wall, as data.
//!
//! A wall carries some histories, its [channels](Channel). Each radiates into the fluid as a layer
//! potential. In any one fluid, the incident wave and the potentials of all its walls add up to
//!
//! ```text
//! w = u_inc + Σ potentials
//! ```
//!
//! which is the total field there. A [row](Row) is an equation for w at a node of the wall.

use super::coupling::CouplingField;
use crate::materials::Recurrence;

/// The equations of a wall, at a given time step.
#[derive(Debug, Clone)]
pub(crate) struct Formulation {
    /// The boundary condition, which turns a source into the wall's [data](Channel::Data).
    pub condition: Condition,
    /// What the wall's channels radiate.
    pub radiation: Vec<Radiation>,
    /// The equations at each node: one for each unknown, in the order of the unknowns.
    pub rows: Vec<Row>,
    /// The filter that turns the first unknown into the wall's [memory](Channel::Memory).
    pub recurrence: Option<Recurrence>,
    /// The largest |ρc/Z| at any frequency, if the wall takes Green's representation, and else zero.
    pub peak_admittance: f64,
}

/// The boundary condition `value` u + `rate` (∂u/∂t)/c + `slope` ∂u/∂n = g.
///
/// The normal n points into the fluid in front of the wall. The right-hand side g is zero unless a
/// source drives the wall.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Condition {
    pub value: f64,
    pub rate: f64,
    pub slope: f64,
}

/// A history of values at the nodes of the walls.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Channel {
    /// The unknown with this index, from 0, which each step solves for.
    Unknown(usize),
    /// The right-hand side g of the [`Condition`]. The sources give it for all times.
    Data,
    /// What the wall's recurrence makes of earlier steps. It is known one step ahead.
    Memory,
}

/// A side of a wall. The normals point out of its front.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Face {
    Front,
    Back,
}

/// The potential that one channel has in the fluid at one face of the wall.
#[derive(Debug, Clone)]
pub(crate) struct Radiation {
    pub channel: Channel,
    pub face: Face,
    pub potential: Potential,
}

/// A layer potential of a history μ, with the weights a and b of its single layer.
#[derive(Debug, Clone)]
pub(crate) enum Potential {
    /// 𝒮((a/c) ∂μ/∂t + b μ).
    Single(CouplingField),
    /// 𝒟μ + 𝒮((a/c) ∂μ/∂t + b μ).
    Combined(CouplingField),
}

/// The equation `trace`(w) + `jump` μ = `data` g at a node, whose first unknown is μ.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Row {
    pub trace: Trace,
    /// The double layer jumps across the wall, and a trace takes its principal value. This adds
    /// what the limit from the intended side has besides.
    pub jump: f64,
    /// The weight of the wall's [data](Channel::Data).
    pub data: f64,
}

/// Where and how a row reads the field w.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trace {
    /// w(x, t), in the fluid at this face.
    Value(Face),
    /// −w(x, t), in the fluid at this face.
    NegatedValue(Face),
    /// α w(x − δn, t − δ/c) − w(x, t), in the fluid in front. The solver chooses the depth δ and
    /// the weight α of the point behind the node.
    Paired,
}

impl Radiation {
    pub fn in_front(channel: Channel, potential: Potential) -> Self {
        Self { channel, face: Face::Front, potential }
    }
}

impl Row {
    /// Whether no jump stands on the diagonal of the equation.
    pub fn is_first_kind(&self) -> bool {
        self.jump == 0.0
    }
}

impl Trace {
    /// The face whose fluid the trace reads.
    pub fn face(self) -> Face {
        match self {
            Self::Value(face) | Self::NegatedValue(face) => face,
            Self::Paired => Face::Front,
        }
    }
}

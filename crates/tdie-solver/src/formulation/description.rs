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
    /// The filter that turns each unknown into its [memory](Channel::Memory).
    pub recurrence: Option<Recurrence>,
    /// The largest |ρc/Z| at any frequency, if the wall takes Green's representation, and else
    /// zero.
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
    /// What the wall's recurrence makes of the earlier steps of this unknown. It is known one step
    /// ahead.
    Memory(usize),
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
    /// −𝒟μ − 𝒮((a/c) ∂μ/∂t + b μ), as Green's representation has it behind a wall.
    Negated(CouplingField),
    /// A [single](Potential::Single) layer whose density is infinite at sharp edges.
    Singular(CouplingField),
}

/// The equation `trace`(w) + Σ `locals` = `data` g at a node.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    /// There is none if the row only ties the node's own histories together.
    pub trace: Option<Trace>,
    /// A layer jumps across the wall, and a trace takes its principal value. The limit from one
    /// side has such a term besides.
    pub locals: Vec<Local>,
    /// The weight of the wall's [data](Channel::Data).
    pub data: f64,
}

/// The term `value` μ + `rate` Δt ∂μ/∂t, for the history μ of a channel at the row's own node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Local {
    pub channel: Channel,
    pub value: f64,
    pub rate: f64,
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
    /// −c Δt ∂w/∂n, in the fluid in front.
    NegatedSlope,
}

impl Formulation {
    /// Whether any row has no multiple of its own unknown to dominate it.
    pub fn is_first_kind(&self) -> bool {
        let is_first_kind = |(unknown, row): (usize, &Row)| {
            let has_own = row.locals.iter().any(|own| own.channel == Channel::Unknown(unknown));
            !has_own || row.trace == Some(Trace::NegatedSlope)
        };
        self.rows.iter().enumerate().any(is_first_kind)
    }
}

impl Condition {
    /// u = g.
    pub const VALUE: Self = Self { value: 1.0, rate: 0.0, slope: 0.0 };
    /// ∂u/∂n = g.
    pub const SLOPE: Self = Self { value: 0.0, rate: 0.0, slope: 1.0 };
    /// That of a wall which no source can drive.
    pub const NONE: Self = Self { value: 0.0, rate: 0.0, slope: 0.0 };
}

impl Radiation {
    pub fn in_front(channel: Channel, potential: Potential) -> Self {
        Self { channel, face: Face::Front, potential }
    }

    pub fn behind(channel: Channel, potential: Potential) -> Self {
        Self { channel, face: Face::Back, potential }
    }
}

impl Potential {
    /// 𝒟μ.
    pub fn double() -> Self {
        Self::Combined(CouplingField::constant(0.0, 0.0))
    }
}

impl Row {
    /// The equation `trace`(w) = 0.
    pub fn of(trace: Trace) -> Self {
        Self { trace: Some(trace), ..Self::local() }
    }

    /// An equation that has no terms yet.
    pub fn local() -> Self {
        Self { trace: None, locals: Vec::new(), data: 0.0 }
    }

    /// Adds `factor` times the node's value of an `unknown`.
    pub fn plus(self, factor: f64, unknown: usize) -> Self {
        self.with(Local { channel: Channel::Unknown(unknown), value: factor, rate: 0.0 })
    }

    /// Adds `factor` times the change of a `channel` in a step.
    pub fn plus_rate(self, factor: f64, channel: Channel) -> Self {
        self.with(Local { channel, value: 0.0, rate: factor })
    }

    /// Puts `factor` times the wall's data on the right.
    pub fn equals(self, factor: f64) -> Self {
        Self { data: factor, ..self }
    }

    /// The face whose fluid the row reads.
    pub fn face(&self) -> Face {
        match self.trace {
            Some(Trace::Value(face) | Trace::NegatedValue(face)) => face,
            Some(Trace::Paired | Trace::NegatedSlope) | None => Face::Front,
        }
    }

    fn with(mut self, local: Local) -> Self {
        self.locals.push(local);
        self
    }
}

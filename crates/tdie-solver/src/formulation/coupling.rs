//! The two weights of a single layer, which may vary over a wall.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use surface::Point;

/// The weights of the single layer in 𝒟μ + 𝒮((a/c) ∂μ/∂t + b μ), on soft walls.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Coupling {
    /// A pure number.
    pub a: f64,
    /// An inverse length.
    pub b: f64,
}

/// A [`Coupling`] at every point of a wall.
#[derive(Clone)]
pub(crate) enum CouplingField {
    Constant(Coupling),
    /// A smooth function of the position, in the problem's coordinates.
    Varying(Arc<dyn Fn(Point) -> Coupling + Send + Sync>),
}

impl CouplingField {
    pub fn constant(a: f64, b: f64) -> Self {
        Self::Constant(Coupling { a, b })
    }

    /// The field with its weights multiplied by these factors.
    pub fn scaled(&self, of_a: f64, of_b: f64) -> Self {
        let scale = move |Coupling { a, b }| Coupling { a: of_a * a, b: of_b * b };
        match self.clone() {
            Self::Constant(coupling) => Self::Constant(scale(coupling)),
            Self::Varying(field) => Self::Varying(Arc::new(move |position| scale(field(position)))),
        }
    }

    #[inline]
    pub fn at(&self, position: Point) -> Coupling {
        match self {
            Self::Constant(coupling) => *coupling,
            Self::Varying(coupling) => coupling(position),
        }
    }
}

impl fmt::Debug for CouplingField {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(coupling) => coupling.fmt(formatter),
            Self::Varying(_) => formatter.write_str("Varying"),
        }
    }
}

//! Every choice that a density depends on, as plain data that can be stored.

use quadrature::Cell;
use serde::{Deserialize, Serialize};
use surface::{Body, Tiling};

use super::pulse::Pulse;
use crate::problem::{Coupling, Scheme};

/// The patches, order, step and couplings of a run. With its problem, it gives a stored density its
/// meaning, whatever later versions of the solver would choose.
///
/// Its serialised form is stable: fields are only ever added, with defaults.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Discretisation {
    pub(crate) scheme: Scheme,
    pub(crate) order: usize,
    pub(crate) spline_degree: usize,
    /// Extra samples in the least-squares fit that continues the spline past the present.
    pub(crate) wide_start: usize,
    pub(crate) step: f64,
    /// Steps from the state of rest to t = 0.
    #[serde(rename = "lead")]
    pub(crate) early_steps: usize,
    /// Steps from t = 0 to the state of rest.
    #[serde(default)]
    pub(crate) silent_steps: usize,
    /// What is marched in place of the sources' signal. The state of rest is then at its own t = 0.
    #[serde(default)]
    pub(crate) pulse: Option<Pulse>,
    pub(crate) damping: f64,
    /// One for each obstacle, unless they are a function of position.
    pub(crate) couplings: Option<Vec<Coupling>>,
    /// One for each obstacle.
    #[serde(rename = "covers")]
    pub(crate) patches: Vec<PatchLayout>,
}

impl Discretisation {
    /// Whether it has the grid of `earlier`, with a longer step or a lower degree.
    pub(crate) fn is_repeat_of(&self, earlier: &Self) -> bool {
        (self.order, &self.patches) == (earlier.order, &earlier.patches)
            && self.pulse.is_none()
            && (self.step > earlier.step || self.spline_degree < earlier.spline_degree)
    }
}

/// The patches of one obstacle.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PatchLayout {
    Panels([usize; 2]),
    /// Each patch's chart, and its three or four corners there.
    Cells(Vec<(usize, Vec<[f64; 2]>)>),
}

impl PatchLayout {
    pub fn of(tiling: &Tiling) -> Self {
        let cell = |patch: &surface::Patch| {
            (
                patch.chart(),
                patch.shape().corners().iter().map(|&at| patch.cell().map(at).at).collect(),
            )
        };
        tiling
            .panels()
            .map_or_else(|| Self::Cells(tiling.patches().iter().map(cell).collect()), Self::Panels)
    }

    /// None if the patches were made for another body.
    pub fn tiling(&self, body: &Body) -> Option<Tiling> {
        let cell = |(chart, corners): &(usize, Vec<[f64; 2]>)| match corners[..] {
            [a, b, c] => Some((*chart, Cell::triangle([a, b, c]))),
            [a, b, c, d] => Some((*chart, Cell::quadrilateral([a, b, c, d]))),
            _ => None,
        };
        match self {
            Self::Panels(counts) => body.panels(*counts).ok(),
            Self::Cells(cells) => {
                Tiling::from_cells(body, cells.iter().map(cell).collect::<Option<Vec<_>>>()?)
            }
        }
    }
}

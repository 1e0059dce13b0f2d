//! The quantities that a problem asks for, beyond the field at its probes and in its directions.

use std::sync::Arc;

use surface::Point;

use super::polars::Polars;
use super::source::Source;

/// What the solver must record or check for the [`Quantities`](crate::Quantities).
#[derive(Debug, Clone, Default)]
pub(crate) struct Wanted {
    /// The number of bands to the octave.
    pub bands: Option<usize>,
    /// Those of the problem's frequencies that only hold the bands to the tolerance.
    pub unlisted: Vec<f64>,
    /// The axis of the directivity index, if the power is wanted.
    pub radiation: Option<Point>,
    pub polars: Option<Polars>,
    /// The sweep that the problem's source is one of.
    pub sweep: Option<InSweep>,
}

/// The place of a source among those of its sweep, which all feel its sound.
#[derive(Debug, Clone)]
pub(crate) struct InSweep {
    pub sources: Arc<[Source]>,
    pub index: usize,
}

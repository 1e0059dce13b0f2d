use std::fmt;

/// A reason to doubt a result that was still delivered.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Something grows exponentially, but was still small at the end.
    LatentGrowth {
        /// Its size over that of the response.
        share: f64,
    },
    /// A signal does not begin smoothly.
    #[non_exhaustive]
    AbruptStart {
        /// The index of its source.
        source: usize,
        /// How it begins.
        abrupt: Abrupt,
    },
}

/// The ways in which a signal fails to begin smoothly.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Abrupt {
    /// Its value jumps.
    Jump,
    /// Its slope jumps.
    Kink,
}

impl Warning {
    pub(crate) fn source(&self) -> Option<usize> {
        match self {
            Self::AbruptStart { source, .. } => Some(*source),
            _ => None,
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AbruptStart { source, abrupt } => write!(
                formatter,
                "the signal of source {source} starts with a jump{}, which no grid resolves, so the result \
                 rings near its arrival: fade the signal in, or delay it",
                if *abrupt == Abrupt::Kink { " in its slope" } else { "" }
            ),
            Self::LatentGrowth { share } => write!(
                formatter,
                "an instability has grown to {share:.1e} of the response, and would spoil a longer \
                 run: change the step or lower the spline degree"
            ),
        }
    }
}

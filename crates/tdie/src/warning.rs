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
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LatentGrowth { share } => write!(
                formatter,
                "an instability has grown to {share:.1e} of the response, and would spoil a longer \
                 run: change the step or lower the spline degree"
            ),
        }
    }
}

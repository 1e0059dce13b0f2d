//! The formats in which a near weight is stored.

/// The format of an operator's stored weights.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Storage {
    /// Past weights are 16-bit multiples of a unit for each run, and those of the current step are single.
    Short {
        /// What the rounding of one run may add to a sum over a unit density.
        allowed: f64,
    },
    /// The same with 32 bits.
    Long,
    Double,
}

impl Storage {
    pub fn bytes(self) -> f64 {
        match self {
            // The largest weights take two numbers each.
            Self::Short { .. } => 2.5,
            Self::Long => 4.0,
            Self::Double => 8.0,
        }
    }
}

pub(crate) trait Weight: Copy + Into<f64> + Send + Sync {
    /// The largest value of a fixed-point format, whose weights count in the unit of their run.
    const FULL_SCALE: Option<f64> = None;

    /// With a fixed point, `value` is a whole number.
    fn new(value: f64) -> Self;
}

impl Weight for i16 {
    const FULL_SCALE: Option<f64> = Some((i16::MAX - 1) as f64);

    fn new(value: f64) -> Self {
        value as Self
    }
}

impl Weight for i32 {
    // The rest leaves room for the rounding of the unit.
    const FULL_SCALE: Option<f64> = Some(2e9);

    fn new(value: f64) -> Self {
        value as Self
    }
}

impl Weight for f64 {
    fn new(value: f64) -> Self {
        value
    }
}

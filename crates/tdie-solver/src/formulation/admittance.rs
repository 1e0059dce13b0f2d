//! How readily a wall yields to pressure, as far as that is known before there is a grid.

/// The admittance β = ρc/Z of a wall.
///
/// This is all that the checks and the choice of a grid know of a wall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Admittance {
    /// The wall releases all pressure. Its unknown is then an auxiliary density, where that of any
    /// other wall is the total pressure.
    Infinite,
    /// The admittance is real, and the same at all frequencies.
    Constant(f64),
    /// The admittance depends on the frequency.
    Dispersive,
    /// Sound passes through the wall, so the flow at a point does not follow from the pressure
    /// there.
    Transmitting,
}

impl Admittance {
    pub fn is_soft(self) -> bool {
        self == Self::Infinite
    }

    pub fn is_rigid(self) -> bool {
        self == Self::Constant(0.0)
    }

    /// Whether a steady pressure is sure to drive a steady flow through the wall.
    pub fn leaks(self) -> bool {
        matches!(self, Self::Constant(admittance) if admittance > 0.0)
    }
}

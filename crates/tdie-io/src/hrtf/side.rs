//! The two sides of a head.

use std::fmt;

/// A side of the head. It displays as `left` or `right`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Side {
    Left,
    Right,
}

impl Side {
    /// The order of every pair of ears.
    pub(super) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// The side's place in a pair.
    pub(super) fn index(self) -> usize {
        self as usize
    }

    /// The sign of y on this side.
    pub(super) fn sign(self) -> f64 {
        match self {
            Self::Left => 1.0,
            Self::Right => -1.0,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Left => "left",
            Self::Right => "right",
        })
    }
}

//! The two sides of a wall.

/// A side of a wall.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// Into the body.
    Inward,
    /// Into the fluid.
    Outward,
}

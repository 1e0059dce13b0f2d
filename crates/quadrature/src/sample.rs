//! Points and quadrature nodes in the reference plane.

/// A point of the reference plane, (u, v).
pub type Point = [f64; 2];

/// A node of a rule in the plane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sample {
    /// Where the integrand is taken.
    pub at: Point,
    /// The quadrature weight.
    pub weight: f64,
}

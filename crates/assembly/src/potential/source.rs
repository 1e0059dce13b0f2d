//! The retarded kernel: what one quadrature point of the surface contributes at a point in space.

use surface::Point;
use surface::vector::{dot, norm, sub};

/// A quadrature point as a source. Lengths are in steps, and the strengths include the quadrature
/// weight and the factor 1/4π.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SourcePoint {
    pub position: Point,
    /// The strength of the double layer, along the normal.
    pub dipole: Point,
    /// The strength of the single layer of ∂μ/∂t.
    pub a: f64,
    /// The strength of the single layer of μ.
    pub b: f64,
}

/// A source's weight on each past step: `value` ω(`delay`) + `slope` ω′(`delay`), where ω is that
/// step's spline basis function.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Arrival {
    pub delay: f64,
    pub value: f64,
    pub slope: f64,
}

impl SourcePoint {
    #[inline(always)]
    pub fn at_point(&self, point: Point) -> Arrival {
        let offset = sub(point, self.position);
        let delay = norm(offset);
        let inverse = 1.0 / delay;
        let facing = dot(self.dipole, offset) * inverse;
        // The spline's variable runs backwards in time, hence the sign of the slope.
        Arrival {
            delay,
            value: inverse * (facing * inverse + self.b),
            slope: -inverse * (facing + self.a),
        }
    }
}

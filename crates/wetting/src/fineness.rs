//! How far a shape may change, for the error that this causes in a field.
//!
//! A wall that moves by η changes a field that varies over a length ℓ by about 2η/ℓ. That length is
//! the wave's, or the radius of the body if that is less.

use surface::mesh::Mend;

/// The part of the tolerance that the closing of a gap may take.
///
/// A free choice. It is small, because a gap may also resonate in a narrow band.
const GAP_SHARE: f64 = 0.1;

/// How far rounding may have moved a point, over the size of its shape.
///
/// Derived: coordinates that are printed with six digits err by up to half of this.
pub(crate) const ROUNDING: f64 = 1e-5;

/// The sag of the triangles that stand for a curved wall, over the tolerance times ℓ.
///
/// A free choice: they have no mean offset, so they cause far less error than a displacement of
/// this size would. Less takes more triangles, and more leaves creases too rough to be merged.
const SAG_SHARE: f64 = 0.25;

/// The displacement that has the same effect as such triangles, over their sag.
///
/// Measured: `tests/wetting/curved.rs` finds the volume of joined balls to be right to less than
/// this.
const OFFSET_PER_SAG: f64 = 0.05;

/// The relative error that changes of shape may cause in a wave.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fineness {
    tolerance: f64,
    length: f64,
    simplifies: bool,
}

impl Fineness {
    /// For a wave that varies over this `length`, which is the wavelength over 2π. It may be
    /// infinite.
    pub fn new(tolerance: f64, length: f64) -> Self {
        Self { tolerance, length, simplifies: true }
    }

    /// Changes only what could not be solved as it is. Narrow gaps and closed crumbs then stay.
    pub fn sparing(self) -> Self {
        Self { simplifies: false, ..self }
    }

    pub(crate) fn simplifies(&self) -> bool {
        self.simplifies
    }

    /// The widest gap that is closed beside a body of this `radius`.
    pub(crate) fn gap(&self, radius: f64) -> f64 {
        if self.simplifies { 0.5 * self.negligible_error() * self.scale(radius) } else { 0.0 }
    }

    /// The distance within which two bodies are joined, if the smaller has this `radius`.
    pub(crate) fn contact(&self, radius: f64) -> f64 {
        if self.simplifies { self.gap(radius).max(ROUNDING * radius) } else { 0.0 }
    }

    /// The error that any one kind of simplification may cause.
    pub(crate) fn negligible_error(&self) -> f64 {
        GAP_SHARE * self.tolerance
    }

    /// The sag of the triangles for a curved body of this `radius`.
    pub(crate) fn sag(&self, radius: f64) -> f64 {
        SAG_SHARE * self.tolerance * self.scale(radius)
    }

    /// The error that triangles with this `sag` cause, on a body of this `radius`.
    pub(crate) fn error_of_sag(&self, sag: f64, radius: f64) -> f64 {
        2.0 * OFFSET_PER_SAG * sag / self.scale(radius)
    }

    /// The error that some `mends` cause, on a wall with this `area`. It is their root mean square.
    pub(crate) fn error_of(&self, mends: &[Mend], area: f64) -> f64 {
        let squares: f64 = mends.iter().map(|mend| mend.area * mend.depth * mend.depth).sum();
        2.0 * (squares / area).sqrt() / self.scale(radius_of(area))
    }

    fn scale(&self, radius: f64) -> f64 {
        self.length.min(radius)
    }
}

/// The radius of the sphere with this area.
pub(crate) fn radius_of(area: f64) -> f64 {
    (area / (4.0 * std::f64::consts::PI)).sqrt()
}

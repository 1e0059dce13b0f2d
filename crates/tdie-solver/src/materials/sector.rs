//! The admittances with which the discrete scheme is stable.
//!
//! A wave on a wall grows unless the wall's admittance Y and the fluid's impedance Z keep YZ away
//! from −1. Both are passive, so their phases lie within ±90°, and that holds. But a spline of high
//! order makes Z lead or lag by more than 90° at some frequencies. A wall that yields like a spring
//! then feeds the slow waves along it, and one that yields like a mass feeds the waves in a gap.
//!
//! So the phase of the discrete Y is kept from ±90° by a loss angle φ, at each frequency:
//!
//! ```text
//! Re Y ≥ 0    and    Re Y ≥ tan φ · (|Im Y| − B)
//! ```
//!
//! `cargo xtask convergence materials` tests the numbers here, on walls whose modes are known.

use num_complex::Complex64;

/// The loss angle at low frequencies, over θ⁴, where θ is in radians a step.
///
/// Measured: a confined spline of degree 4 or more leads by up to 0.87 θ⁴. The rest is a margin.
const LOW_LOSS: f64 = 1.1;

/// The loss angle at middle frequencies. Measured: those splines lead by at most 0.27.
const MIDDLE_LOSS: f64 = 0.3;

/// From this θ on, the loss angle is at least θ's excess over it.
///
/// Free choice: the damping of the current step acts on the instantaneous admittance, and damps
/// only if Y has about the same phase. Loss so far above the band costs little accuracy.
const RESISTIVE_FROM: f64 = 0.5;

/// The greatest loss angle. Free choice: at 90° the sector would close.
const MOST_LOSS: f64 = 1.3;

/// The wide start of a spline of degree 6 leads from this θ on, with this slope, up to this angle.
///
/// Measured: it leads by 0.27 at θ = 0.9, by 0.69 at 1, and by at most 0.93.
const WIDE_START_FROM: f64 = 0.75;
const WIDE_START_SLOPE: f64 = 4.0;
const WIDE_START_LOSS: f64 = 1.1;

/// The susceptance B below which a wall needs no more than to be passive.
///
/// Measured: the waves on so stiff a wall are long, and the scheme's impedance is passive for them.
const HARMLESS_SUSCEPTANCE: f64 = 0.3;

/// Whether an `admittance` has so much loss that no spline's lead within its band can outweigh it.
///
/// A tuned spline leads by more at low frequencies than [`LOW_LOSS`] allows for. No susceptance is
/// harmless if the wall `is_in_room`, whose modes have no other loss.
pub(crate) fn is_lossy(admittance: Complex64, is_in_room: bool) -> bool {
    let harmless = if is_in_room { 0.0 } else { HARMLESS_SUSCEPTANCE };
    admittance.re >= MIDDLE_LOSS.tan() * (admittance.im.abs() - harmless)
}

/// What faces a wall.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clearance {
    Open,
    /// Another wall lies within about a step. So thin a layer of fluid is a stiff spring, with
    /// which even a heavy wall resonates.
    Gap,
}

/// The stable admittances of a wall, with a spline of some degree.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sector {
    pub degree: usize,
    pub clearance: Clearance,
}

/// The admittances Y with Re(`turn` · Y) ≥ `least`.
#[derive(Debug, Clone, Copy)]
pub(super) struct HalfPlane {
    pub turn: Complex64,
    pub least: f64,
}

impl Sector {
    /// The half-planes whose common part is stable, at `angle` radians a step.
    pub(super) fn half_planes(self, angle: f64) -> [HalfPlane; 3] {
        let middle = (angle - RESISTIVE_FROM).clamp(MIDDLE_LOSS, MOST_LOSS);
        let mass_loss = (LOW_LOSS * angle.powi(4)).min(middle);

        let mut spring_loss = mass_loss;
        if self.degree >= 6 {
            let of_start = (WIDE_START_SLOPE * (angle - WIDE_START_FROM)).min(WIDE_START_LOSS);
            spring_loss = spring_loss.max(of_start);
        }

        let harmless_mass = match self.clearance {
            Clearance::Open => HARMLESS_SUSCEPTANCE,
            Clearance::Gap => 0.0,
        };

        [
            HalfPlane { turn: Complex64::ONE, least: 0.0 },
            HalfPlane {
                turn: Complex64::cis(spring_loss),
                least: -HARMLESS_SUSCEPTANCE * spring_loss.sin(),
            },
            HalfPlane { turn: Complex64::cis(-mass_loss), least: -harmless_mass * mass_loss.sin() },
        ]
    }
}

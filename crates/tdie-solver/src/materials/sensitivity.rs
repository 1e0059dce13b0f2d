//! How much a change of a wall's admittance changes the sound.

use num_complex::Complex64;

/// The change of one echo for each unit of admittance, on a rigid wall.
///
/// Derived: the reflection factor changes by 2/cos θ at the angle of incidence θ, and its mean over
/// the sound that falls on a wall is 4.
const ECHO: f64 = 4.0;

/// A bound on the relative change of the sound, for each unit by which the `admittance` Y changes.
/// The sound rings on for this many `radians` of its own frequency, which may be infinite.
///
/// Each echo changes by about 4/|1 + Y|². A resonance shifts by at most the part 1/(1 + |Y|) of its
/// frequency, which puts it out of phase for as long as it rings. And a wall cannot change more
/// sound than it absorbs, which bounds it all by 1/Re Y.
pub(crate) fn sensitivity(admittance: Complex64, radians: f64) -> f64 {
    let of_echo = ECHO / (1.0 + admittance).norm_sqr();
    let of_ringing = radians / (1.0 + admittance.norm());

    (of_echo + of_ringing).min(1.0 / admittance.re.max(f64::MIN_POSITIVE))
}

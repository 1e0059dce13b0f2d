//! From the field that an ear radiates to what it hears, by reciprocity.
//!
//! A patch of area A with unit acceleration gives the pressure ρA G(x) at x, where G is the mean pressure on the
//! patch from a monopole at x. That is referred to the same monopole's free field at the origin.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use tdie_solver::fourier::inverse;
use tdie_solver::surface::vector::norm;
use tdie_solver::{Complex64, NoTransfer, Point, Solution};

/// Those of `medium = "air"`.
pub const SOUND_SPEED: f64 = 343.0;
const DENSITY: f64 = 1.2;
/// The fade above the band ends at this multiple of its top, or at half the rate.
const FADE_END: f64 = 1.3;
/// The fade rings for this many periods of its width before it is 80 dB down.
const PRECURSOR: f64 = 4.0;
/// The least time for the ringing of a pinna, in seconds, and the crossings of a larger body.
const LEAST_RINGING: f64 = 3e-3;
const CROSSINGS: f64 = 3.0;

/// The sampling that all impulse responses share.
#[derive(Debug, Clone, Copy)]
pub struct Sampling {
    pub rate: f64,
    /// The sample at which the wave would reach the origin without the head.
    pub delay: usize,
    pub length: usize,
    /// Where the fade begins and ends.
    pub fade: [f64; 2],
}

impl Sampling {
    /// For ears up to `reach` from the origin, on a body of this `diameter`.
    pub fn new(rate: f64, highest: f64, reach: f64, diameter: f64) -> Self {
        let fade = [highest, (FADE_END * highest).min(0.5 * rate)];
        let delay =
            (rate * (reach / SOUND_SPEED + PRECURSOR / (fade[1] - fade[0]))).ceil() as usize;
        let ringing = rate * LEAST_RINGING.max(CROSSINGS * diameter / SOUND_SPEED);
        Self {
            rate,
            delay,
            length: (2 * delay).max(delay + ringing as usize).next_power_of_two(),
            fade,
        }
    }
}

/// A raised cosine that falls from 1 to 0 between two `ends`.
fn fading(at: f64, ends: [f64; 2]) -> f64 {
    (FRAC_PI_2 * ((at - ends[0]) / (ends[1] - ends[0])).clamp(0.0, 1.0)).cos().powi(2)
}

pub struct EarResponses {
    /// For each probe, at each frequency of the scene.
    pub transfer: Vec<Vec<Complex64>>,
    /// For each probe.
    pub impulses: Vec<Vec<f64>>,
    /// The estimate at each frequency.
    pub errors: Vec<f64>,
}

impl EarResponses {
    pub fn new(
        solution: &Solution,
        probes: &[Point],
        area: f64,
        sampling: Sampling,
    ) -> Result<Self, NoTransfer> {
        let Sampling { rate, delay, length, fade } = sampling;
        let referred = |transfer: &tdie_solver::Transfer, probe: usize| -> Vec<Complex64> {
            let range = norm(probes[probe]);
            let factor = |f: &f64| {
                Complex64::from_polar(
                    4.0 * PI * range / (DENSITY * area),
                    TAU * f * range / SOUND_SPEED,
                )
            };
            transfer
                .probe(probe)
                .iter()
                .zip(transfer.frequencies())
                .map(|(value, f)| value * factor(f))
                .collect()
        };
        // The transform is twice as long as the response, so that the ringing which is cut off does not wrap around.
        let bins = (0..=length).map(|k| 0.5 * rate * k as f64 / length as f64);
        let bins: Vec<f64> = bins.take_while(|&frequency| frequency < fade[1]).collect();
        let (asked, even) = (solution.transfer()?, solution.transfer_at(&bins)?);
        let impulse = |probe: usize| {
            let filter =
                |f: &f64| Complex64::from_polar(fading(*f, fade), -TAU * f * delay as f64 / rate);
            let mut spectrum: Vec<_> = referred(&even, probe)
                .iter()
                .zip(&bins)
                .map(|(value, f)| value * filter(f))
                .collect();
            spectrum.resize(length + 1, Complex64::ZERO);
            let window = |k: usize| fading(k as f64, [0.875 * length as f64, length as f64]);
            inverse(spectrum)
                .iter()
                .take(length)
                .enumerate()
                .map(|(k, value)| value * window(k))
                .collect()
        };
        Ok(Self {
            transfer: (0..probes.len()).map(|probe| referred(&asked, probe)).collect(),
            impulses: (0..probes.len()).map(impulse).collect(),
            errors: asked.errors().unwrap_or_default().to_vec(),
        })
    }
}

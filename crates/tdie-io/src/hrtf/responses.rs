//! From the field that an ear radiates to what it hears, by reciprocity.
//!
//! A patch of area A with unit acceleration gives the pressure p = ρA G(x) at x, where G is the
//! mean pressure on the patch from a monopole at x. The transfer function is G over that monopole's
//! free field at the origin, which is at the distance r:
//!
//! ```text
//! H = p · 4πr / (ρA) · exp(2πi f r / c)
//! ```

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use tdie_solver::fourier::inverse;
use tdie_solver::surface::vector::norm;
use tdie_solver::{Complex64, NoTransfer, Point, Solution, Transfer};

use super::side::Side;

/// The sound speed of `medium = "air"`, in m/s.
const SOUND_SPEED: f64 = 343.0;
/// The density of `medium = "air"`, in kg/m³.
const AIR_DENSITY: f64 = 1.2;

/// The fade above the band ends at this multiple of its top, or at half the rate. A free choice: a
/// wider fade rings less, and lets in more frequencies that the grid does not resolve.
const FADE_END: f64 = 1.3;
/// The time that is allowed for the fade's ringing before the wave, times the fade's width W.
/// Derived: a raised cosine about f rings as 1/(2πft (4W²t² − 1)), which is then 75 dB down.
const PRECURSOR: f64 = 4.0;
/// The least time for the ringing of a pinna, in seconds. A free choice, which trades the tail that
/// is cut off against the length of the filters.
const LEAST_RINGING: f64 = 3e-3;
/// A larger body may ring for as long as sound takes to cross it this often. A free choice, with
/// the trade of [`LEAST_RINGING`].
const CROSSINGS: f64 = 3.0;
/// A response fades out from this share of its length on. A free choice: an earlier start ends it
/// more smoothly, and changes more of its tail.
const WINDOW_START: f64 = 0.875;

/// The sampling that all impulse responses share.
#[derive(Debug, Clone, Copy)]
pub struct Sampling {
    /// The samples a second.
    pub rate: f64,
    /// The sample at which the wave would reach the origin without the head.
    pub delay: usize,
    /// The samples of a response, which are a power of two.
    pub length: usize,
    /// The frequencies at which the fade above the band begins and ends.
    pub fade: [f64; 2],
}

impl Sampling {
    /// The sampling of a band up to `highest`, for ears up to `reach` from the origin on a body of
    /// this `diameter`.
    pub fn new(rate: f64, highest: f64, reach: f64, diameter: f64) -> Self {
        let fade_end = (FADE_END * highest).min(0.5 * rate);

        // The wave may reach an ear before the origin, and the fade's ringing comes earlier still.
        let lead = reach / SOUND_SPEED + PRECURSOR / (fade_end - highest);
        let delay = (rate * lead).ceil() as usize;

        let ringing = rate * LEAST_RINGING.max(CROSSINGS * diameter / SOUND_SPEED);
        let length = (delay + delay.max(ringing as usize)).next_power_of_two();
        Self { rate, delay, length, fade: [highest, fade_end] }
    }

    /// The frequencies of the transform, up to the end of the fade. The transform is twice as long
    /// as a response, so that the ringing which is cut off does not wrap around.
    fn bins(&self) -> Vec<f64> {
        let all = (0..=self.length).map(|k| 0.5 * self.rate * k as f64 / self.length as f64);
        all.take_while(|&frequency| frequency < self.fade[1]).collect()
    }

    /// The impulse response whose transfer function has these `values` at the `bins`.
    fn impulse_response(&self, bins: &[f64], values: &[Complex64]) -> Vec<f64> {
        let mut spectrum = vec![Complex64::ZERO; self.length + 1];
        for (bin, (&frequency, value)) in bins.iter().zip(values).enumerate() {
            let phase = -TAU * frequency * self.delay as f64 / self.rate;
            spectrum[bin] = value * Complex64::from_polar(fading(frequency, self.fade), phase);
        }

        let window = [WINDOW_START * self.length as f64, self.length as f64];
        let samples = inverse(spectrum).into_iter().take(self.length).enumerate();
        samples.map(|(sample, value)| value * fading(sample as f64, window)).collect()
    }
}

/// A raised cosine that falls from 1 at `start` to 0 at `end`.
fn fading(at: f64, [start, end]: [f64; 2]) -> f64 {
    let share = ((at - start) / (end - start)).clamp(0.0, 1.0);
    (FRAC_PI_2 * share).cos().powi(2)
}

/// The responses to a source at each probe.
pub struct Spectra {
    pub frequencies: Vec<f64>,
    /// For each probe, the value at each frequency.
    pub values: Vec<Vec<Complex64>>,
}

/// What one ear hears from a source at each probe.
pub struct EarResponses {
    pub side: Side,
    /// The responses at the frequencies of the scene.
    pub transfer: Spectra,
    /// The responses at the frequencies from which the impulse responses are made.
    pub at_bins: Spectra,
    /// The estimated error at each frequency of the scene.
    pub errors: Vec<f64>,
}

impl EarResponses {
    /// The responses from the `solution` in which the ear on this `side`, which has this `area`,
    /// radiates to the `probes`.
    pub fn new(
        side: Side,
        solution: &Solution,
        probes: &[Point],
        area: f64,
        sampling: Sampling,
    ) -> Result<Self, NoTransfer> {
        let spectra = |radiated: &Transfer| {
            let response = |(probe, &position)| heard(radiated, probe, norm(position), area);
            let values = probes.iter().enumerate().map(response).collect();
            Spectra { frequencies: radiated.frequencies().to_vec(), values }
        };

        let at_frequencies = solution.transfer()?;
        Ok(Self {
            side,
            transfer: spectra(&at_frequencies),
            at_bins: spectra(&solution.transfer_at(&sampling.bins())?),
            errors: at_frequencies.errors().unwrap_or_default().to_vec(),
        })
    }

    /// The impulse response for one `probe`.
    pub fn impulse_response(&self, probe: usize, sampling: Sampling) -> Vec<f64> {
        sampling.impulse_response(&self.at_bins.frequencies, &self.at_bins.values[probe])
    }
}

/// The head-related transfer function H of a `probe` at this `range`, from the pressure that an ear
/// of this `area` has `radiated` there.
fn heard(radiated: &Transfer, probe: usize, range: f64, area: f64) -> Vec<Complex64> {
    let gain = 4.0 * PI * range / (AIR_DENSITY * area);
    let pressures = radiated.probe(probe).iter().zip(radiated.frequencies());
    pressures
        .map(|(pressure, frequency)| {
            pressure * Complex64::from_polar(gain, TAU * frequency * range / SOUND_SPEED)
        })
        .collect()
}

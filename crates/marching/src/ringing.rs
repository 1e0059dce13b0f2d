//! The free response of a system as a sum of decaying exponentials.

mod amplitudes;
mod pencil;

use num_complex::Complex64;

/// The fewest samples that are fitted.
///
/// Derived: their Hankel matrix has four rows, which leaves room for one oscillation and one decay.
const LEAST_SAMPLES: usize = 8;

/// The most samples that amplitudes are fitted to.
///
/// A free choice: more would tell closer poles apart, at a cost in proportion.
const MAX_WINDOW: usize = 8192;

/// Two poles cannot be told apart if their powers drift by less than this over the whole record.
///
/// A free choice: less would keep pairs whose amplitudes are huge and cancel, and more would drop
/// true poles.
const LEAST_DRIFT: f64 = 0.1;

/// The least decay or growth in a step, which keeps the sum of the whole tail finite.
///
/// A free choice: no run is long enough to show it, and it is far above rounding.
const LEAST_RATE: f64 = 1e-9;

/// The poles that some signals share, and the means to find any signal's amplitudes at them.
///
/// Over the last [`window`](Ringing::window) samples of a signal and beyond them, its sample k is
/// the real part of Σ Aⱼ zⱼᵏ. The index k counts from the start of that window.
///
/// ```
/// let sample = |k: i32| 0.99_f64.powi(k) * (0.3 * f64::from(k)).cos();
/// let signal: Vec<f64> = (0..200).map(sample).collect();
///
/// let ringing = marching::Ringing::fit(&[&signal], 1e-8).unwrap();
/// let [pole] = ringing.poles() else { panic!() };
/// assert!((pole.norm() - 0.99).abs() < 1e-10 && (pole.arg() - 0.3).abs() < 1e-10);
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Ringing {
    poles: Vec<Complex64>,
    window: usize,
    weights: Vec<Vec<Complex64>>,
}

impl Ringing {
    /// Fits `signals` of one length, and leaves out what is below `precision` of them. There is no
    /// fit if they are silent, too short or not finite.
    pub fn fit(signals: &[&[f64]], precision: f64) -> Option<Self> {
        Self::fit_beside(signals, precision, &[])
    }

    /// [Fits](Ringing::fit) signals that also have the `known` poles. Those come last, and replace
    /// any that the signals are too short to tell from them.
    pub fn fit_beside(signals: &[&[f64]], precision: f64, known: &[Complex64]) -> Option<Self> {
        Self::fit_growing(signals, precision, known, 1.0)
    }

    /// [Fits](Ringing::fit_beside) signals whose modes may grow, by up to the factor `most_growth`
    /// over their length. A pole that would grow by more is taken for noise, and is reflected in
    /// the unit circle.
    ///
    /// The error of a discrete system can push a mode that hardly decays just outside the circle.
    /// Left there, its sum A/(1 − z exp(−iθ)) still gives that system's frequency response.
    pub fn fit_growing(
        signals: &[&[f64]],
        precision: f64,
        known: &[Complex64],
        most_growth: f64,
    ) -> Option<Self> {
        let length = signals.iter().map(|signal| signal.len()).min()?;
        if length < LEAST_SAMPLES {
            return None;
        }

        let largest = most_growth.powf(1.0 / length as f64);
        let found = pencil::poles(signals, length, precision)?;
        let mut poles: Vec<_> = found.into_iter().map(|pole| within(largest, pole)).collect();
        poles.retain(|pole| {
            known.iter().all(|other| (pole - other).norm() * length as f64 > LEAST_DRIFT)
        });
        poles.extend(known);

        Self::with_poles(poles, length.div_ceil(2))
    }

    /// The ringing with these `poles`, whose [window](Ringing::window) has at most so many
    /// `samples`. There is none without poles.
    pub fn with_poles(poles: Vec<Complex64>, samples: usize) -> Option<Self> {
        if poles.is_empty() {
            return None;
        }

        let window = samples.clamp(1, MAX_WINDOW);
        let weights = amplitudes::weights(&poles, window)?;
        Some(Self { poles, window, weights })
    }

    /// The poles zⱼ, inside the unit circle unless they [may grow](Ringing::fit_growing). Of two
    /// that are conjugate, only the one above the real axis is listed.
    pub fn poles(&self) -> &[Complex64] {
        &self.poles
    }

    /// The number of samples, at the end of a signal, that decide its amplitudes.
    pub fn window(&self) -> usize {
        self.window
    }

    /// For each pole, the weight in its amplitude of each sample of the [window](Ringing::window).
    pub fn weights(&self) -> &[Vec<Complex64>] {
        &self.weights
    }

    /// The amplitudes Aⱼ of a signal.
    ///
    /// # Panics
    /// If the signal is shorter than the window.
    pub fn amplitudes(&self, signal: &[f64]) -> Vec<Complex64> {
        let samples = &signal[signal.len() - self.window..];
        let amplitude = |weights: &Vec<Complex64>| {
            weights.iter().zip(samples).map(|(weight, sample)| weight * sample).sum()
        };
        self.weights.iter().map(amplitude).collect()
    }
}

/// The `pole` if its size is at most `largest`, and else its reflection. Neither lies on the
/// circle.
fn within(largest: f64, pole: Complex64) -> Complex64 {
    let size = pole.norm();
    let may_grow = 1.0 + LEAST_RATE < size && size <= largest;
    let size = if may_grow { size } else { size.min(1.0 / size).min(1.0 - LEAST_RATE) };

    Complex64::from_polar(size, pole.arg().abs())
}

//! The functions of time that drive sources.

use std::f64::consts::{LN_2, PI, SQRT_2, TAU};
use std::fmt;
use std::mem::discriminant;
use std::ops::Range;
use std::sync::Arc;

use super::samples::Samples;
use crate::faults::{Fault, finite, not_negative, positive};

/// Past this many widths a Gaussian is below 1e-18 of its peak, and is taken as zero. The solver
/// skips the steps before a wave arrives.
const GAUSSIAN_CUTOFF: f64 = 9.2;
/// The same for a chirp's envelope, in half durations.
const CHIRP_CUTOFF: f64 = 1.68;

/// A function of time, T(t). Frequencies are in cycles for each unit of time.
#[derive(Clone)]
pub struct Signal {
    amplitude: f64,
    shape: Shape,
}

#[derive(Clone)]
enum Shape {
    Gaussian { delay: f64, width: f64 },
    Ricker { delay: f64, frequency: f64 },
    Burst { delay: f64, width: f64, frequency: f64 },
    Chirp { delay: f64, duration: f64, frequencies: [f64; 2] },
    Samples(Arc<Samples>),
    Function(Arc<dyn Fn(f64) -> f64 + Send + Sync>),
    Automatic,
}

impl Shape {
    fn parameters(&self) -> Vec<f64> {
        match *self {
            Self::Gaussian { delay, width } => vec![delay, width],
            Self::Ricker { delay, frequency } => vec![delay, frequency],
            Self::Burst { delay, width, frequency } => vec![delay, width, frequency],
            Self::Chirp { delay, duration, frequencies: [first, last] } => {
                vec![delay, duration, first, last]
            }
            Self::Samples(_) | Self::Function(_) | Self::Automatic => Vec::new(),
        }
    }
}

impl Signal {
    fn of(shape: Shape) -> Self {
        Self { amplitude: 1.0, shape }
    }

    /// exp(−s² / (2 `width`²)), where s = t − `delay`.
    pub fn gaussian(delay: f64, width: f64) -> Self {
        Self::of(Shape::Gaussian { delay, width })
    }

    /// (1 − 2x²) exp(−x²), where x = π `frequency` (t − `delay`). Its spectrum peaks at `frequency`.
    pub fn ricker(delay: f64, frequency: f64) -> Self {
        Self::of(Shape::Ricker { delay, frequency })
    }

    /// sin(2π `frequency` (t − `delay`)) under the [Gaussian](Signal::gaussian) of this `width`.
    pub fn burst(delay: f64, width: f64, frequency: f64) -> Self {
        Self::of(Shape::Burst { delay, width, frequency })
    }

    /// A tone that sweeps evenly between two `frequencies` over `duration`, from `delay` on. Its
    /// envelope is 2^−x⁸, where x runs from −1 to 1 over that time.
    pub fn chirp(delay: f64, duration: f64, frequencies: [f64; 2]) -> Self {
        Self::of(Shape::Chirp { delay, duration, frequencies })
    }

    /// The spline through `values` at increasing `times`, and zero outside them.
    ///
    /// With a `band_limit`, the samples are first filtered, without delay, by the gain
    /// 2^−(f/limit)⁸. That also rounds off their ends.
    pub fn samples(
        times: &[f64],
        values: Vec<f64>,
        band_limit: Option<f64>,
    ) -> Result<Self, Fault> {
        let mut samples = Samples::new(times, values)?;
        if let Some(limit) = band_limit {
            samples = samples.band_limited(limit)?;
        }
        Ok(Self::of(Shape::Samples(Arc::new(samples))))
    }

    /// Any smooth function of time. If it does not vanish in the distant past, it is switched on at 0.
    pub fn function(value: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::of(Shape::Function(Arc::new(value)))
    }

    /// Stands for a pulse that the solver picks to suit the problem's [frequencies](crate::Problem::frequencies).
    /// Its own value is zero. [`Solution::signal`](crate::Solution::signal) gives the pulse.
    pub fn automatic() -> Self {
        Self::of(Shape::Automatic)
    }

    /// `pulse` in place of an automatic signal.
    pub(crate) fn picked(&self, pulse: &Self) -> Option<Self> {
        matches!(self.shape, Shape::Automatic).then(|| pulse.clone().amplitude(self.amplitude))
    }

    /// Multiplies the signal by `factor`.
    pub fn amplitude(self, factor: f64) -> Self {
        Self { amplitude: self.amplitude * factor, ..self }
    }

    /// The value at `time`.
    pub fn value(&self, time: f64) -> f64 {
        self.amplitude
            * match self.shape {
                Shape::Gaussian { delay, width } => unit_gaussian((time - delay) / width),
                Shape::Ricker { delay, frequency } => {
                    let widths = SQRT_2 * PI * frequency * (time - delay);
                    (1.0 - widths * widths) * unit_gaussian(widths)
                }
                Shape::Burst { delay, width, frequency } => {
                    (TAU * frequency * (time - delay)).sin() * unit_gaussian((time - delay) / width)
                }
                Shape::Chirp { delay, duration, frequencies: [first, last] } => {
                    let fraction = (time - delay) / duration;
                    let (x, cycles) = (
                        2.0 * fraction - 1.0,
                        duration * fraction * (first + 0.5 * (last - first) * fraction),
                    );
                    if x.abs() > CHIRP_CUTOFF {
                        0.0
                    } else {
                        (TAU * cycles).sin() * (-LN_2 * x.powi(8)).exp()
                    }
                }
                Shape::Samples(ref samples) => samples.value(time),
                Shape::Function(ref value) => value(time),
                Shape::Automatic => 0.0,
            }
    }

    /// Whether two signals are known to be one function. Samples and closures must be clones.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        self.amplitude == other.amplitude
            && match (&self.shape, &other.shape) {
                (Shape::Samples(a), Shape::Samples(b)) => Arc::ptr_eq(a, b),
                (Shape::Function(a), Shape::Function(b)) => Arc::ptr_eq(a, b),
                (a, b) => discriminant(a) == discriminant(b) && a.parameters() == b.parameters(),
            }
    }

    /// The derivative, by tenth-order differences at half the solver's `step`.
    pub(crate) fn rate(&self, time: f64, step: f64) -> f64 {
        const WEIGHTS: [f64; 5] = [2100.0, -600.0, 150.0, -25.0, 2.0];
        if let Shape::Gaussian { delay, width } = self.shape {
            return self.value(time) * (delay - time) / (width * width);
        }
        let span = |k: f64| self.value(time + 0.5 * k * step) - self.value(time - 0.5 * k * step);
        WEIGHTS.iter().zip(1..).map(|(weight, k)| weight * span(f64::from(k))).sum::<f64>()
            / (1260.0 * step)
    }

    /// The times outside which the signal is zero, if they are known.
    pub(crate) fn support(&self) -> Option<Range<f64>> {
        let (middle, half_length) = match self.shape {
            Shape::Gaussian { delay, width } | Shape::Burst { delay, width, .. } => {
                (delay, GAUSSIAN_CUTOFF * width)
            }
            Shape::Ricker { delay, frequency } => {
                (delay, GAUSSIAN_CUTOFF / (SQRT_2 * PI * frequency))
            }
            Shape::Chirp { delay, duration, .. } => {
                (delay + 0.5 * duration, 0.5 * CHIRP_CUTOFF * duration)
            }
            Shape::Samples(ref samples) => return Some(samples.span()),
            Shape::Function(_) | Shape::Automatic => return None,
        };
        Some(middle - half_length..middle + half_length)
    }

    /// The signal with nothing before t = 0.
    pub(crate) fn switched_on(self) -> Self {
        Self::function(move |time| if time < 0.0 { 0.0 } else { self.value(time) })
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        finite("amplitude", &[self.amplitude])?;
        match self.shape {
            Shape::Gaussian { width, .. } => positive("width", width),
            Shape::Ricker { frequency, .. } => positive("frequency", frequency),
            Shape::Burst { width, frequency, .. } => {
                positive("width", width).and(positive("frequency", frequency))
            }
            Shape::Chirp { duration, frequencies: [first, last], .. } => {
                positive("duration", duration)
                    .and(not_negative("frequency", first))
                    .and(not_negative("frequency", last))
            }
            Shape::Samples(_) | Shape::Function(_) | Shape::Automatic => return Ok(()),
        }?;
        let Range { start, end } = self.support().unwrap_or(0.0..1.0);
        finite("delay", &[start, end])?;
        // A pulse far shorter than its delay falls between two floating-point times.
        if end - start > 1e-9 * start.abs() { Ok(()) } else { Err(Fault::TooBrief) }
    }
}

/// The unit Gaussian, cut off where it is below rounding.
fn unit_gaussian(widths: f64) -> f64 {
    if widths.abs() > GAUSSIAN_CUTOFF { 0.0 } else { (-0.5 * widths * widths).exp() }
}

impl fmt::Debug for Signal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Signal").field("amplitude", &self.amplitude).finish_non_exhaustive()
    }
}

//! The spectrum of what a run has marched, by which the spectrum of its record is divided.

use std::f64::consts::TAU;
use std::ops::Range;

use marching::largest;
use num_complex::Complex64;

use super::no_transfer::NoTransfer;
use crate::discrete::Pulse;
use crate::fourier::{phasors, weighted_sum};
use crate::model::SharedSignal;

/// The most samples of a signal. This free choice bounds their memory, at 240 MB.
const MAX_SAMPLES: f64 = 3e7;

/// A signal is strong where it has this fraction of its peak. This is a free choice, which only
/// sets the time that a message names: it is the change that a record's end may make, 0.004 dB.
const STRONG: f64 = 5e-4;

/// What a run has marched.
#[derive(Debug, Clone)]
pub(crate) enum Input {
    /// A short pulse in place of the sources' signal.
    Pulse(Pulse),
    /// The sources' own signal.
    Signal(HeardSignal),
}

/// The spectrum of an [`Input`] at one frequency.
pub(crate) struct InputLine {
    /// One over the Fourier transform.
    pub inverse: Complex64,
    /// The fraction of the transform whose response the record does not hold in full.
    pub cut_off: f64,
}

/// The times of a signal whose response a record holds.
pub(super) struct Audible {
    /// The record holds the direct sound and the first echo of these times at every receiver.
    pub in_full: Range<f64>,
    /// The record holds nothing of later times.
    pub last: f64,
    /// The time at which the record itself ends.
    pub record_end: f64,
}

/// The samples of a signal that reach any receiver before the end.
#[derive(Debug, Clone)]
pub(crate) struct HeardSignal {
    /// The time of the first sample.
    start: f64,
    step: f64,
    values: Vec<f64>,
    /// The samples whose direct sound and first echo the record holds in full.
    in_full: Range<usize>,
    /// When the strong part has reached every receiver, if that is after the end.
    pub late_arrival: Option<f64>,
}

impl HeardSignal {
    /// Samples the `audible` part of the `source`'s signal at multiples of `step`.
    pub(super) fn new(
        source: &SharedSignal,
        step: f64,
        audible: Audible,
    ) -> Result<Self, NoTransfer> {
        let last = audible.last.min(source.span.end);
        if source.span.start >= last {
            return Err(NoTransfer::Silent);
        }
        if (last - source.span.start) / step > MAX_SAMPLES {
            return Err(NoTransfer::Truncated);
        }

        let start = (source.span.start / step).floor() * step;
        let time = |sample: usize| start + sample as f64 * step;
        let samples = 0..=((last - start) / step) as usize;
        let values: Vec<f64> = samples.map(|k| source.signal.value_or_zero(time(k))).collect();

        let threshold = STRONG * largest(&values);
        let last_strong = values.iter().rposition(|value| value.abs() > threshold);
        let longest_delay = audible.record_end - audible.in_full.end;
        let arrival = time(last_strong.ok_or(NoTransfer::Silent)?) + longest_delay;
        let late_arrival = (arrival > audible.record_end).then_some(arrival);

        let sample_at = |time: f64| (((time - start) / step).ceil() as usize).min(values.len());
        let first_in_full = sample_at(audible.in_full.start);
        let in_full = first_in_full..sample_at(audible.in_full.end).max(first_in_full);
        Ok(Self { start, step, values, in_full, late_arrival })
    }

    fn at(&self, frequency: f64) -> InputLine {
        let weights = phasors(TAU * frequency * self.step, self.values.len());
        let sum = |part: Range<usize>| weighted_sum(&weights[part.clone()], &self.values[part]);

        let early = sum(0..self.in_full.start);
        let late = sum(self.in_full.end..self.values.len());
        let all = early + sum(self.in_full.clone()) + late;

        InputLine {
            inverse: (all * Complex64::from_polar(self.step, -TAU * frequency * self.start)).finv(),
            cut_off: early.norm().max(late.norm()) / all.norm(),
        }
    }
}

impl Input {
    /// The time at which the input first has this `fraction` of its peak.
    pub fn onset(&self, fraction: f64) -> f64 {
        match self {
            Self::Pulse(pulse) => pulse.delay - pulse.width * (-2.0 * fraction.ln()).sqrt(),
            Self::Signal(HeardSignal { start, step, values, .. }) => {
                let threshold = fraction * largest(values);
                let first = values.iter().position(|value| value.abs() >= threshold);
                start + first.unwrap_or(0) as f64 * step
            }
        }
    }

    /// The spectrum at `frequency`, in cycles.
    pub fn at(&self, frequency: f64) -> InputLine {
        match self {
            Self::Pulse(pulse) => {
                InputLine { inverse: pulse.inverse_spectrum(frequency), cut_off: 0.0 }
            }
            Self::Signal(signal) => signal.at(frequency),
        }
    }
}

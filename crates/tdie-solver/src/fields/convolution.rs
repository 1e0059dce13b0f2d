//! From the response to a pulse to the response to the sources' own signal.
//!
//! The system is linear and does not change with time. So the filter that turns the pulse into the
//! signal also turns the one response into the other.

use std::f64::consts::TAU;
use std::ops::Range;

use dspline::UniformSpline;
use marching::largest;
use num_complex::Complex64;
use rayon::prelude::*;

use super::sampler::for_each_tap;
use crate::discrete::{Pulse, RESAMPLING};
use crate::faults::{Counted, Fault, Refusal, Subject};
use crate::fourier::{convolutions, inverse, spectrum};
use crate::model::SharedSignal;
use crate::solution::Response;

/// The most samples of the sources' signal. This free choice bounds their memory, at 240 MB.
const MAX_SAMPLES: f64 = 3e7;

/// The most steps of one signal whose end is left open. This is a free choice: a body that rings
/// for longer is cut short with a warning, which saves memory and time.
const LONGEST_OPEN: f64 = 3e6;

/// The most steps of all such signals together. This is a free choice of the same kind.
const MOST_OPEN_SAMPLES: f64 = 1.5e7;

/// Taps below this fraction of the largest are dropped from the ends. The division by the pulse
/// amplifies rounding about a thousandfold, so they are little more than noise.
const NEGLIGIBLE_TAP: f64 = 1e-12;

/// Samples below this fraction of the largest are dropped from the ends. That division makes them
/// about as large as a [`NEGLIGIBLE_TAP`].
const NEGLIGIBLE_SAMPLE: f64 = 1e-3 * NEGLIGIBLE_TAP;

/// The filter that turns the pulse into the signal, applied to one response.
pub(super) struct Convolution<'a> {
    response: &'a Response,
    taps: Vec<f64>,
    /// The step of the output at t = 0.
    pub zero: f64,
    /// The steps of the continued record that are read.
    length: usize,
    /// Whether the end is left open, and the record still rings after the steps that are read.
    pub is_cut_short: bool,
}

impl<'a> Convolution<'a> {
    /// The output is wanted up to `end`, which may be infinite.
    pub fn new(response: &'a Response, pulse: Pulse, end: f64) -> Result<Self, Refusal> {
        let source = response.sources.shared.as_ref();
        let source = source.ok_or(Subject::Sources.refuse(Fault::NoSharedSignal))?;
        let filter = Sequence::filter(source, pulse, response.record.step)?;
        let zero = -filter.first;

        let needed = response.decay_length();
        let most = most_steps(response, zero, end);
        let length = match response.drift {
            None => needed.min(most),
            // A drift never dies away, so it is read for as long as the output lasts.
            Some(_) if end.is_finite() => most,
            Some(_) => {
                let settled = needed.saturating_add(filter.values.len()).min(most);
                let least_end = zero + response.sources.end / response.record.step;
                settled.max(least_end as usize) + 2 * RESAMPLING.taps()
            }
        };

        let is_cut_short = needed > most && !end.is_finite();
        Ok(Self { response, taps: filter.values, zero, length, is_cut_short })
    }

    /// The record that the signal itself would have given. It ends where it has died away.
    pub fn signals(&self) -> Vec<Vec<f64>> {
        let continuation = &self.response.tail().continuation;
        let recorded = self.response.record.sampled_signals().par_iter();
        let extended: Vec<_> =
            recorded.map(|own| continuation.extended(own, self.length)).collect();
        let mut signals = convolutions(&extended, &self.taps);

        // A drift goes on past the steps that were read, so later values would be wrong.
        if self.response.drift.is_some() {
            for signal in &mut signals {
                signal.truncate(self.length);
            }
        }
        signals
    }

    /// The weights on the steps of any record of this run, whose sum is the value that the signal
    /// itself would have given at `time`.
    pub fn weights(&self, time: f64) -> Vec<f64> {
        let instant = time / self.response.record.step + self.zero;
        let mut weights = vec![0.0; self.length];

        for_each_tap(&UniformSpline::new(RESAMPLING), instant, |output, factor| {
            // A step of the output is Σ taps[output − step] · record[step].
            let first = (output + 1).saturating_sub(self.taps.len());
            for (step, weight) in weights.iter_mut().enumerate().take(output + 1).skip(first) {
                *weight += factor * self.taps[output - step];
            }
        });
        self.response.tail().continuation.folded(&weights)
    }
}

/// The most steps of a continued record that an output up to `end` needs, or can afford.
fn most_steps(response: &Response, zero: f64, end: f64) -> usize {
    let record = &response.record;
    let most = if end.is_finite() {
        (end + record.latest_shift()) / record.step + zero + 2.0 * RESAMPLING.taps() as f64
    } else {
        LONGEST_OPEN.min(MOST_OPEN_SAMPLES / record.census.sampled() as f64)
    };
    (most as usize).max(record.steps)
}

/// Values at consecutive steps, with zeros before and after them.
struct Sequence {
    /// The step of the first value, counted from t = 0. It is whole.
    first: f64,
    values: Vec<f64>,
}

impl Sequence {
    /// The taps whose convolution with the `pulse` is the signal of `source`.
    fn filter(source: &SharedSignal, pulse: Pulse, step: f64) -> Result<Self, Refusal> {
        // The inverse of the pulse spreads each sample this many steps each way.
        let margin = (pulse.inverse_half_length() / step).ceil();
        let signal = Self::sampled(source, step, margin)?;

        let length = (signal.values.len() + 2 * margin as usize).next_power_of_two();
        let padded = std::iter::repeat_n(0.0, margin as usize).chain(signal.values);
        let mut gains = spectrum(padded, step, length);

        // Whole steps of the pulse's delay only renumber the taps. The rest turns their phase.
        let delay_steps = (pulse.delay / step).round();
        let rest = pulse.delay - delay_steps * step;
        gains.par_iter_mut().enumerate().for_each(|(k, gain)| {
            let frequency = k as f64 / (length as f64 * step);
            *gain *= Complex64::from_polar(pulse.inverse(frequency), TAU * frequency * rest);
        });

        let taps = Self { first: signal.first - margin - delay_steps, values: inverse(gains) };
        Ok(taps.trimmed(NEGLIGIBLE_TAP))
    }

    /// The signal of `source`, until `margin` steps after it ends or can no longer be heard.
    fn sampled(source: &SharedSignal, step: f64, margin: f64) -> Result<Self, Refusal> {
        let span = span_to_sample(source, step);
        let first = (span.start / step).floor();
        let end = span.end / step + margin;
        if first >= end {
            return Ok(Self { first: 0.0, values: Vec::new() });
        }
        Subject::End.within(Counted::Samples, end - first, MAX_SAMPLES, "end the run sooner")?;

        let values = (0..(end - first) as usize)
            .into_par_iter()
            .map(|k| checked_value(source, (first + k as f64) * step))
            .collect::<Result<_, _>>()?;
        Ok(Self { first, values }.trimmed(NEGLIGIBLE_SAMPLE))
    }

    /// The sequence without the values at either end that are below `fraction` of the largest.
    fn trimmed(mut self, fraction: f64) -> Self {
        let threshold = fraction * largest(&self.values);
        let matters = |value: &f64| value.abs() > threshold;
        let start = self.values.iter().position(matters).unwrap_or(0);
        let end = self.values.iter().rposition(matters).map_or(0, |last| last + 1);

        self.values.truncate(end);
        self.values.drain(..start);
        self.first += start as f64;
        self
    }
}

/// The times over which the signal of `source` is sampled.
fn span_to_sample(source: &SharedSignal, step: f64) -> Range<f64> {
    if source.signal.support().is_some() {
        return source.span.clone();
    }

    // The search for a function's span can miss a brief pulse, and samples at every step cannot. So
    // they start by t = 0, unless that would take up half of the samples that are allowed.
    let is_affordable = source.last / step < 0.5 * MAX_SAMPLES;
    let start = if is_affordable { source.span.start.min(0.0) } else { source.span.start };
    start..source.last
}

/// The signal of `source` at `time`. It may be undefined only where the output cannot hear it.
fn checked_value(source: &SharedSignal, time: f64) -> Result<f64, Refusal> {
    let value = source.signal.value(time);
    if value.is_finite() {
        Ok(value)
    } else if time < source.span.start || time > source.last {
        Ok(0.0)
    } else {
        Err(Subject::Source(0).refuse(Fault::NotFinite("signal")))
    }
}

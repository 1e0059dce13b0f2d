//! Transfer functions, over the band where they can be trusted.

use std::f64::consts::PI;
use std::fmt;
use std::ops::Range;

use marching::largest;
use num_complex::Complex64;

use super::signals::Solution;
use crate::checks::SharedSignal;
use crate::fourier::{padded_length, spectrum};

/// Below this fraction of its peak, the source's spectrum is too weak to divide by.
const WEAKEST: f64 = 1e-5;
/// Above this fraction, it is strong: a band that ends there was cut short.
const STRONG: f64 = 1e-2;
/// The most that the ends of the record may change a transfer function: 0.004 dB.
const TRUNCATION: f64 = 5e-4;
/// The fraction of the time since the sound's arrival over which the record must have died away.
const TAIL: f64 = 0.15;
const MAX_SAMPLES: f64 = 3e7;

/// The spectra of a solution's signals over that of its source.
///
/// The time factor is exp(+2πift), so a delay has a falling phase.
#[derive(Debug, Clone)]
pub struct Transfer {
    frequencies: Vec<f64>,
    probes: Vec<Vec<Complex64>>,
    far: Vec<Vec<Complex64>>,
    limit: BandLimit,
}

/// What ends the band of a [`Transfer`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BandLimit {
    /// The grid resolves no more.
    Grid,
    /// The signal is too weak beyond it.
    Signal,
    /// The record does not begin and end in silence.
    Record,
    /// An echo arrives after the end.
    LateEcho,
}

impl fmt::Display for BandLimit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Grid => formatter.write_str("the grid keeps four digits no further"),
            Self::Signal => formatter.write_str("the signal is too weak outside them"),
            Self::Record => NoTransfer::Truncated.fmt(formatter),
            Self::LateEcho => formatter.write_str("echoes between the bodies go on after the end, and may change it: end the run later"),
        }
    }
}

/// Why a solution has no [`Transfer`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoTransfer {
    /// Nothing was recorded.
    #[error("there is no probe and no far-field direction: add one")]
    NoReceiver,
    /// The sources have different signals, or one is a closure of position.
    #[error("the sources do not share one signal: give them the same, or solve for each by itself")]
    NoSharedSignal,
    /// The sample step is longer than the solver's, so a spectrum would be aliased.
    #[error("the samples are farther apart than the solver's steps: leave out the sample step")]
    Undersampled,
    /// No frequency passes the tests of the record.
    #[error("the record does not begin and end in silence: delay the signal, or end the run later")]
    Truncated,
    /// Sound is still on its way to a receiver at the end.
    #[error(
        "an echo is still on its way at the end: end the run after t = {0:.4e}, and later still if the body rings"
    )]
    LateEcho(f64),
    /// The signal is zero, or comes too late.
    #[error("no sound arrives before the end")]
    Silent,
    /// The grid or the signal leaves fewer than three frequencies.
    #[error(
        "the grid resolves none of the signal's frequencies: take a finer grid, or a tolerance"
    )]
    Unresolved,
}

impl Solution {
    /// The transfer functions to the probes and the far field.
    ///
    /// They cover the longest band that the grid resolves, that the signal excites, and on which
    /// the ends of the record have no effect.
    pub fn transfer(&self) -> Result<Transfer, NoTransfer> {
        if self.probes() + self.directions() == 0 {
            return Err(NoTransfer::NoReceiver);
        }
        let source = self.signal.as_ref().ok_or(NoTransfer::NoSharedSignal)?;
        if self.times.get(1).is_some_and(|&interval| interval > self.resolution.step) {
            return Err(NoTransfer::Undersampled);
        }
        Transfer::new(source, self)
    }
}

/// The spectra of the parts of the source's signal, by what the record holds of their response.
struct Input {
    /// All that reaches any receiver before the end.
    heard: Vec<Complex64>,
    /// The part of it that reaches some receiver before t = 0.
    early: Vec<Complex64>,
    /// The part of it that reaches some receiver only after the end.
    late: Vec<Complex64>,
    /// When its strong part first reaches a receiver, and when it last does.
    arrival: Range<f64>,
}

impl Input {
    fn new(
        source: &SharedSignal,
        solution: &Solution,
        step: f64,
        length: usize,
    ) -> Result<Self, NoTransfer> {
        let (delays, end) = (&solution.paths.delays, solution.times[solution.times.len() - 1]);
        let (first, last) = ((source.start / step).floor(), (end - delays.start) / step);
        if first >= last {
            return Err(NoTransfer::Silent);
        } else if last - first > MAX_SAMPLES {
            return Err(NoTransfer::Truncated);
        }
        let time = |k: usize| (first + k as f64) * step;
        let value =
            |k| Some(source.signal.value(time(k))).filter(|value| value.is_finite()).unwrap_or(0.0);
        let values: Vec<f64> = (0..=(last - first) as usize).map(value).collect();
        // The transform wraps around, so a shift by its length is none.
        let shift = first.rem_euclid(length as f64) as usize;
        let part = |is_kept: &dyn Fn(f64) -> bool| {
            let kept = values
                .iter()
                .enumerate()
                .map(|(k, &value)| if is_kept(time(k)) { value } else { 0.0 });
            spectrum(std::iter::repeat_n(0.0, shift).chain(kept), step, length)
        };
        let threshold = TRUNCATION * largest(&values);
        let is_strong = |value: &f64| value.abs() > threshold;
        let strong = values
            .iter()
            .position(is_strong)
            .zip(values.iter().rposition(is_strong))
            .ok_or(NoTransfer::Silent)?;
        Ok(Self {
            heard: part(&|_| true),
            early: part(&|time| time + delays.start < 0.0),
            late: part(&|time| time + delays.end > end),
            arrival: time(strong.0) + delays.start..time(strong.1) + delays.end,
        })
    }
}

impl Transfer {
    fn new(source: &SharedSignal, solution: &Solution) -> Result<Self, NoTransfer> {
        let [_, step, .., end] = solution.times[..] else { return Err(NoTransfer::Truncated) };
        let length = padded_length(solution.times.len());
        let spacing = 1.0 / (length as f64 * step);
        let bins = (length / 2).min((solution.resolution.highest_frequency / spacing) as usize + 1);
        let input = Input::new(source, solution, step, length)?;
        let strongest = input.heard.iter().map(|amplitude| amplitude.norm()).fold(0.0, f64::max);
        let is_above = |k: usize, fraction: f64| input.heard[k].norm() > fraction * strongest;
        let first_limit = |k: usize| {
            let matters = |part: &[Complex64]| part[k].norm() > TRUNCATION * input.heard[k].norm();
            let is_truncated = matters(&input.early) || matters(&input.late);
            if is_above(k, WEAKEST) {
                is_truncated.then_some(BandLimit::Record)
            } else {
                Some(BandLimit::Signal)
            }
        };
        let mut limits: Vec<Option<BandLimit>> = (0..bins).map(first_limit).collect();

        let tail_length = TAIL * (end - input.arrival.start.max(0.0));
        let fading =
            |time: f64| 0.5 + 0.5 * (PI * ((end - time) / tail_length).clamp(0.0, 1.0)).cos();
        let mut divide = |signal: &[f64]| {
            if signal.iter().any(|value| !value.is_finite()) {
                return vec![Complex64::new(f64::NAN, f64::NAN); bins];
            }
            let output = spectrum(signal.iter().copied(), step, length);
            let tail = spectrum(
                signal.iter().zip(&solution.times).map(|(value, &time)| value * fading(time)),
                step,
                length,
            );
            let ratios: Vec<_> = (0..bins).map(|k| output[k] / input.heard[k]).collect();
            // Near a null, the error is held to the size of the function elsewhere.
            let typical = (0..bins)
                .filter(|&k| is_above(k, STRONG))
                .map(|k| ratios[k].norm())
                .fold(0.0, f64::max);
            for (k, limit) in limits.iter_mut().enumerate() {
                let rings = (tail[k] / input.heard[k]).norm()
                    > TRUNCATION * ratios[k].norm().max(0.05 * typical);
                *limit = limit.or(rings.then_some(BandLimit::Record));
            }
            ratios
        };
        let probes: Vec<_> = solution.total.iter().map(|signal| divide(signal)).collect();
        let far: Vec<_> = solution.far.iter().map(|signal| divide(signal)).collect();

        let Some(band) = longest_gap(&limits).filter(|band| band.len() >= 3) else {
            return Err(match limits.contains(&Some(BandLimit::Record)) {
                true if input.arrival.end > end => NoTransfer::LateEcho(input.arrival.end),
                true => NoTransfer::Truncated,
                false => NoTransfer::Unresolved,
            });
        };
        let is_cut_short = |k: usize| limits[k] == Some(BandLimit::Record) && is_above(k, STRONG);
        let limit = if flutters(solution) {
            BandLimit::LateEcho
        } else if (0..bins).any(is_cut_short) {
            BandLimit::Record
        } else if band.end == bins {
            BandLimit::Grid
        } else {
            BandLimit::Signal
        };
        let within = |all: Vec<Vec<_>>| {
            all.into_iter().map(|ratios| ratios[band.clone()].to_vec()).collect()
        };
        let frequencies = band.clone().map(|k| k as f64 * spacing).collect();
        Ok(Self { frequencies, probes: within(probes), far: within(far), limit })
    }

    /// Why the band ends where it does.
    pub fn limit(&self) -> BandLimit {
        self.limit
    }

    /// The frequencies, in cycles for each unit of time.
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies
    }

    /// The total field at a probe over the source's signal, at each frequency. It is not a number
    /// for a probe at a point source.
    ///
    /// # Panics
    /// If there is no such probe.
    pub fn probe(&self, probe: usize) -> &[Complex64] {
        &self.probes[probe]
    }

    /// The far field in a direction over the source's signal, at each frequency.
    ///
    /// # Panics
    /// If there is no such direction.
    pub fn far_field(&self, direction: usize) -> &[Complex64] {
        &self.far[direction]
    }

    /// The lowest and the highest frequency.
    pub fn band(&self) -> [f64; 2] {
        [self.frequencies[0], self.frequencies[self.frequencies.len() - 1]]
    }
}

/// Whether a further echo between two distant bodies could matter, judged by the last that was heard.
fn flutters(solution: &Solution) -> bool {
    let signals = || {
        solution.scattered.iter().zip(&solution.total).chain(solution.far.iter().zip(&solution.far))
    };
    let end = solution.times[solution.times.len() - 1];
    let mut flutter = solution.paths.flutter.clone();
    flutter.sort_by(|a, b| b.decay.total_cmp(&a.decay));
    flutter.iter().take(16).any(|flutter| {
        let since = solution.times.partition_point(|&time| time < end - flutter.period);
        signals().any(|(scattered, total)| {
            flutter.decay * largest(&scattered[since..]) > TRUNCATION * largest(total)
        })
    })
}

/// The longest run of frequencies without a limit.
fn longest_gap(limits: &[Option<BandLimit>]) -> Option<Range<usize>> {
    let mut start = 0;
    let runs = limits.chunk_by(|a, b| a == b).filter_map(|run| {
        start += run.len();
        run[0].is_none().then_some(start - run.len()..start)
    });
    runs.max_by_key(Range::len)
}

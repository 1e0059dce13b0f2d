//! Transfer functions, over the band where they can be trusted.

use std::ops::Range;

use num_complex::Complex64;

use super::signals::Solution;
use crate::fourier::{padded_length, spectrum, tapered};
use crate::problem::Signal;

/// Below this fraction of its peak, the source's spectrum is too weak to divide by.
const WEAKEST: f64 = 1e-5;
/// The most that tapering the ends of the record may change a transfer function: 0.004 dB.
const TRUNCATION: f64 = 5e-4;

/// The spectra of a solution's signals over that of its source.
///
/// The time factor is exp(+2πift), so a delay has a falling phase.
#[derive(Debug, Clone)]
pub struct Transfer {
    frequencies: Vec<f64>,
    probes: Vec<Vec<Complex64>>,
    far: Vec<Vec<Complex64>>,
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
        Transfer::new(source, self).ok_or(NoTransfer::Truncated)
    }
}

impl Transfer {
    fn new(source: &Signal, dense: &Solution) -> Option<Self> {
        let (samples, step) = (dense.times().len(), dense.times().get(1)?);
        let length = padded_length(samples);
        let spacing = 1.0 / (length as f64 * step);
        let bins = (length / 2).min((dense.resolution().highest_frequency / spacing) as usize + 1);
        // The source's own clock may have started long before its wave arrived.
        let emitted: Vec<f64> = (0..length + samples)
            .map(|k| source.value((k as f64 - length as f64) * step))
            .collect();
        let input = spectrum(
            emitted.iter().map(|&value| if value.is_finite() { value } else { 0.0 }),
            *step,
            length,
        );
        let strongest = input.iter().map(|amplitude| amplitude.norm()).fold(0.0, f64::max);
        let mut trusted: Vec<bool> =
            input[..bins].iter().map(|amplitude| amplitude.norm() > WEAKEST * strongest).collect();

        let mut divide = |signal: &[f64]| {
            let (output, cut) = (
                spectrum(signal.iter().copied(), *step, length),
                spectrum(tapered(signal), *step, length),
            );
            let ratios: Vec<_> = (0..bins).map(|k| output[k] / input[k]).collect();
            // Near a null, the error is held to the size of the function nearby.
            let typical = (0..bins)
                .filter(|&k| input[k].norm() > 0.01 * strongest)
                .map(|k| ratios[k].norm())
                .fold(0.0, f64::max);
            for k in 0..bins {
                trusted[k] &= ((output[k] - cut[k]) / input[k]).norm()
                    <= TRUNCATION * ratios[k].norm().max(0.05 * typical);
            }
            ratios
        };
        let probes: Vec<_> = (0..dense.probes()).map(|probe| divide(dense.total(probe))).collect();
        let far: Vec<_> =
            (0..dense.directions()).map(|direction| divide(dense.far_field(direction))).collect();
        let band = longest_run(&trusted).filter(|band| band.len() >= 3)?;
        let within = |all: Vec<Vec<_>>| {
            all.into_iter().map(|ratios| ratios[band.clone()].to_vec()).collect()
        };
        Some(Self {
            frequencies: band.clone().map(|k| k as f64 * spacing).collect(),
            probes: within(probes),
            far: within(far),
        })
    }

    /// The frequencies, in cycles for each unit of time.
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies
    }

    /// The total field at a probe over the source's signal, at each frequency.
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

fn longest_run(flags: &[bool]) -> Option<Range<usize>> {
    let mut start = 0;
    let runs = flags.chunk_by(|a, b| a == b).filter_map(|run| {
        start += run.len();
        run[0].then_some(start - run.len()..start)
    });
    runs.max_by_key(Range::len)
}

//! From a run's record to the signals of its solution.

use marching::largest;
use surface::Point;

use super::convolution::Convolution;
use super::sampler::Sampler;
use crate::discrete::{Pulse, RESAMPLING, Rows};
use crate::faults::{Refusal, Warning};
use crate::model::Sources;
use crate::solution::{Band, Error, Response, Sample, Solution};

/// The incident plus the `scattered` field at each of `points`.
pub(super) fn total_field(
    sources: &Sources,
    points: &[Point],
    time: f64,
    scattered: &[f64],
) -> Vec<f64> {
    let pairs = points.iter().zip(scattered);
    pairs.map(|(&point, value)| value + sources.incident_at(point, time)).collect()
}

impl Solution {
    /// Takes the signals from `response`, in rows that are `interval` apart, or else at its steps.
    pub(crate) fn record(
        &mut self,
        response: Response,
        interval: Option<f64>,
    ) -> Result<(), Refusal> {
        self.bands = vec![Band::new(response)];
        self.sample(interval)
    }

    /// This solution with a sample at each of the solver's steps, whatever the problem's sample
    /// step.
    pub fn at_every_step(&self) -> Result<Self, Error> {
        let mut dense = self.clone();
        dense.clear_samples();
        dense.sample(None)?;
        Ok(dense)
    }

    /// Fills the empty signals from the first band's record, if a run has made one.
    fn sample(&mut self, interval: Option<f64>) -> Result<(), Refusal> {
        let Some(band) = self.bands.first() else { return Ok(()) };
        let response = band.response.clone();

        if let Some(pulse) = response.schedule.pulse() {
            return self.sample_convolved(&response, pulse, interval);
        }

        let record = &response.record;
        let rows = response.schedule.rows(&record.time_shifts, interval)?;
        self.push_rows(&response, rows, record.sampled_signals(), record.steps);
        Ok(())
    }

    /// Fills the empty signals from the `response` to a `pulse`.
    fn sample_convolved(
        &mut self,
        response: &Response,
        pulse: Pulse,
        interval: Option<f64>,
    ) -> Result<(), Refusal> {
        let given_end = response.schedule.end;
        let convolution = Convolution::new(response, pulse, given_end)?;
        let signals = convolution.signals();
        let zero = convolution.zero;
        let end =
            if given_end.is_finite() { given_end } else { open_end(response, &signals, zero) };

        // A solution that is sampled anew has the warning already.
        let cut_short = Warning::CutShort { end };
        if convolution.is_cut_short && !self.warnings.contains(&cut_short) {
            self.warnings.push(cut_short);
        }

        let record = &response.record;
        let rows = Rows::new(record.step, zero, end, &record.time_shifts)?.every(interval)?;
        self.push_rows(response, rows, &signals, rows.last + 1);
        Ok(())
    }

    /// Samples the first `steps` of `signals`, which are zero past their ends.
    fn push_rows(&mut self, response: &Response, rows: Rows, signals: &[Vec<f64>], steps: usize) {
        let probes = &response.points[..self.probes()];
        let mut sampler = Sampler::new(rows, &response.record.time_shifts[..signals.len()]);

        for step in 0..steps {
            let values = signals.iter().map(|signal| signal.get(step).copied().unwrap_or(0.0));
            sampler.push(values.collect(), &mut |time, row| {
                let (scattered, far) = row.split_at(probes.len());
                let total = total_field(&response.sources, probes, time, scattered);
                self.push(&Sample { time, scattered, total: &total, far });
            });
        }
    }
}

/// The time at which convolved `signals` end, if the problem leaves that open: when the last of
/// them has fallen below the tail's tolerance for good. Their step at t = 0 is `zero`.
fn open_end(response: &Response, signals: &[Vec<f64>], zero: f64) -> f64 {
    let record = &response.record;
    let peaks = record.largest_by_kind(signals.iter().map(|signal| largest(signal)));

    let mut end = 0.0_f64;
    for (receiver, signal) in signals.iter().enumerate() {
        let threshold = response.tail_tolerance * record.for_receiver(peaks, receiver);
        if let Some(last) = signal.iter().rposition(|value| value.abs() > threshold) {
            end = end.max((last as f64 - zero) * record.step - record.time_shifts[receiver]);
        }
    }

    // A drift never falls silent, and its last rows need some steps after them.
    if response.drift.is_some() {
        let steps = signals.first().map_or(0, Vec::len);
        end = end.min((steps as f64 - zero - RESAMPLING.taps() as f64) * record.step);
    }
    end.max(response.sources.end)
}

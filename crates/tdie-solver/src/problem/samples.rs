//! Signals given by samples: their spline, and their low-pass filter.

use std::f64::consts::LN_2;
use std::ops::Range;

use dspline::{Degree, Spline};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use crate::faults::{Counted, Fault, finite, positive, within};

const MAX_FILTERED: f64 = 3e7;
/// The half-length of the filter's impulse response, down to rounding, in periods of the band limit.
const RINGING: f64 = 30.0;
/// Samples in a period of the band limit, for the spline to keep eight digits.
const OVERSAMPLING: f64 = 20.0;

#[derive(Debug)]
pub(super) struct Samples {
    spline: Spline,
    values: Vec<f64>,
}

impl Samples {
    pub fn new(times: &[f64], values: Vec<f64>) -> Result<Self, Fault> {
        if times.len() != values.len() {
            return Err(
                dspline::Error::SampleCount { samples: values.len(), nodes: times.len() }.into()
            );
        }
        finite("samples", &values)?;
        let degree = Degree::new(times.len().saturating_sub(1).clamp(2, 8) & !1)?;
        Ok(Self { spline: Spline::new(times, degree)?, values })
    }

    pub fn span(&self) -> Range<f64> {
        let times = self.spline.nodes();
        times[0]..times[times.len() - 1]
    }

    pub fn value(&self, time: f64) -> f64 {
        self.spline.weights(time).map_or(0.0, |weights| weights.value(|k| self.values[k]))
    }

    /// The samples after a filter of gain 2^−(f/`limit`)⁸ and no delay.
    pub fn band_limited(&self, limit: f64) -> Result<Self, Fault> {
        positive("band limit", limit)?;
        let span = self.span();
        let interval = (span.end - span.start) / (self.values.len() - 1) as f64;
        let padding = (RINGING / (limit * interval)).ceil();
        let length = self.values.len() as f64 + 2.0 * padding;
        let finer = (OVERSAMPLING * limit * interval).ceil().clamp(1.0, OVERSAMPLING);
        within(
            Counted::Samples,
            2.0 * length * finer,
            MAX_FILTERED,
            "shorten the signal, or raise its band limit",
        )?;
        let (count, finer) = ((length as usize).next_power_of_two(), finer as usize);
        let time = |k: f64| span.start + (k - padding) * interval;

        let mut even = vec![0.0; count];
        for (k, sample) in
            even.iter_mut().enumerate().skip(padding as usize).take(self.values.len())
        {
            *sample = self.value(time(k as f64).clamp(span.start, span.end));
        }
        let mut planner = RealFftPlanner::new();
        let mut amplitudes = vec![Complex::ZERO; count * finer / 2 + 1];
        let sized = "the buffers are the plan's own sizes, and the end terms are real";
        planner
            .plan_fft_forward(count)
            .process(&mut even, &mut amplitudes[..=count / 2])
            .expect(sized);
        amplitudes[count / 2] = Complex::ZERO;
        for (k, amplitude) in amplitudes.iter_mut().enumerate() {
            let frequency = k as f64 / (count as f64 * interval);
            *amplitude *= (-LN_2 * (frequency / limit).powi(8)).exp() / count as f64;
        }
        let mut values = vec![0.0; count * finer];
        planner.plan_fft_inverse(values.len()).process(&mut amplitudes, &mut values).expect(sized);
        values.truncate(length as usize * finer);
        Self::new(
            &(0..values.len()).map(|k| time(k as f64 / finer as f64)).collect::<Vec<_>>(),
            values,
        )
    }
}

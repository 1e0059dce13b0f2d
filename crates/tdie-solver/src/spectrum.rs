//! When a function of time begins, and which frequencies it holds.

use std::f64::consts::TAU;
use std::ops::Range;

use marching::largest;
use realfft::RealFftPlanner;

/// Samples in the search for where a function is active.
const SCAN: usize = 1 << 16;
/// Each bin of a spectrum is this much wider than its frequency, or is a single term.
const BIN_WIDTH: f64 = 0.005;
/// Below this share of its peak, a function is quiet.
pub(crate) const QUIET: f64 = 1e-12;

/// How a function's energy is spread over angular frequency. The shares add up to 1, or to 0.
#[derive(Debug, Clone, Default)]
pub(crate) struct Spectrum {
    /// The lowest frequency above zero.
    spacing: f64,
    /// Frequencies, each with its share.
    bins: Vec<[f64; 2]>,
}

/// The part of `window` outside which `value` is quiet, or none if it is zero throughout.
/// Undefined values count as zero.
pub(crate) fn active_span(value: &dyn Fn(f64) -> f64, window: Range<f64>) -> Option<Range<f64>> {
    let time = |k: usize| window.start + (window.end - window.start) * k as f64 / SCAN as f64;
    let samples: Vec<f64> = (0..=SCAN).map(|k| defined(value(time(k)))).collect();
    let level = QUIET * largest(&samples);
    let is_loud = |sample: &f64| sample.abs() > level;
    let (first, last) = (samples.iter().position(is_loud)?, samples.iter().rposition(is_loud)?);
    Some(time(first.saturating_sub(1))..time(SCAN.min(last + 1)))
}

fn defined(value: f64) -> f64 {
    if value.is_finite() { value } else { 0.0 }
}

/// Rises smoothly from 0 at x = 0 to 1 at x = 1.
fn fade(x: f64) -> f64 {
    if x < 1.0 { (-32.0 * (1.0 - x).powi(4)).exp() } else { 1.0 }
}

impl Spectrum {
    /// The spectrum of `value` over `span`. Where the function is loud at an end it is faded, so
    /// that cutting it off there adds no frequencies.
    pub fn of(value: &dyn Fn(f64) -> f64, span: Range<f64>, most_samples: usize) -> Self {
        let (inner, mut count) = (span.end - span.start, 1 << 12);
        let peak = largest(&sampled(value, &span, count));
        let fade_length = |edge: f64| {
            if defined(value(edge)).abs() > 1e3 * QUIET * peak { 0.3 * inner } else { 0.0 }
        };
        // The fade at the end lies past it, where the function still exists but is never used.
        let (rise, fall) = (fade_length(span.start + 1e-3 * inner), fade_length(span.end));
        let span = span.start..span.end + fall;
        let faded = |t: f64| value(t) * fade((t - span.start) / rise) * fade((span.end - t) / fall);
        loop {
            let spectrum =
                Self::of_samples(sampled(&faded, &span, count), TAU / (span.end - span.start));
            let upper = |bin: &&[f64; 2]| bin[0] > spectrum.spacing * (count / 4) as f64;
            let aliased: f64 = spectrum.bins.iter().filter(upper).map(|bin| bin[1]).sum();
            if aliased < 1e-16 || count >= most_samples {
                return spectrum;
            }
            count *= 8;
        }
    }

    fn of_samples(mut samples: Vec<f64>, spacing: f64) -> Self {
        let peak = largest(&samples).max(f64::MIN_POSITIVE);
        samples.iter_mut().for_each(|sample| *sample /= peak);
        let transform = RealFftPlanner::new().plan_fft_forward(samples.len());
        let mut amplitudes = transform.make_output_vec();
        transform
            .process(&mut samples, &mut amplitudes)
            .expect("the buffers are the plan's own sizes");
        let mut shares: Vec<f64> =
            amplitudes.iter().map(|amplitude| amplitude.norm_sqr()).collect();
        shares[0] *= 0.5;
        let total = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let (mut bins, mut first) = (Vec::new(), 0);
        while first < shares.len() {
            let end = shares.len().min(first + 1 + (BIN_WIDTH * first as f64) as usize);
            bins.push([
                0.5 * (first + end - 1) as f64 * spacing,
                shares[first..end].iter().sum::<f64>() / total,
            ]);
            first = end;
        }
        Self { spacing, bins }
    }

    /// The relative error of a scheme that loses (ω/`limit`)^`power` of each frequency, or all.
    pub fn error(&self, limit: f64, power: i32) -> f64 {
        let lost =
            |[frequency, share]: &[f64; 2]| share * (frequency / limit).min(1.0).powi(2 * power);
        self.bins.iter().map(lost).sum::<f64>().sqrt()
    }

    /// The least limit at which [`Spectrum::error`] is `allowed`. It is zero for silence.
    pub fn limit_for(&self, allowed: f64, power: i32) -> f64 {
        if self.error(self.spacing * 1e-6, power) <= allowed {
            return 0.0;
        }
        let (mut low, mut high) = (self.spacing * 1e-6, self.spacing * 1e15);
        for _ in 0..36 {
            let middle = low.sqrt() * high.sqrt();
            *(if self.error(middle, power) > allowed { &mut low } else { &mut high }) = middle;
        }
        high
    }
}

fn sampled(value: &dyn Fn(f64) -> f64, span: &Range<f64>, count: usize) -> Vec<f64> {
    let interval = (span.end - span.start) / count as f64;
    (0..count).map(|k| defined(value(span.start + (k as f64 + 0.5) * interval))).collect()
}

#[test]
fn moments_match_those_of_a_gaussian_and_of_a_tone() {
    let bell = |t: f64| (-0.5 * ((t - 40.0) / 0.01).powi(2)).exp();
    let span = active_span(&bell, -100.0..100.0).unwrap();
    assert!((span.start - (40.0 - 0.0743)).abs() < 0.004);
    // The fourth moment of exp(−ω²σ²) is 3/(4σ⁴).
    let limit = Spectrum::of(&bell, span, 1 << 12).limit_for(1e-4, 2);
    assert!((limit / (0.75_f64.powf(0.25) * 1e4) - 1.0).abs() < 1e-3);
    let tone = Spectrum::of(&|t| (50.0 * t).cos(), 0.0..30.0, 1 << 15);
    assert!((tone.limit_for(1e-6, 6) / 500.0 - 1.0).abs() < 1e-2);
}

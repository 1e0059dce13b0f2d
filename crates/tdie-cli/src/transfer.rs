//! Spectra, and transfer functions over the band where they can be trusted.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;
use tdie::{Signal, Solution};

/// Below this share of its peak, the source is too weak to divide by.
const WEAKEST: f64 = 1e-5;
/// The most that fading the ends of the record may change a transfer function: 0.004 dB.
const TRUNCATION: f64 = 5e-4;
/// The share of the record that is faded at its end, for that test. At its start, it is a fifth of this.
const FADE: f64 = 0.15;

/// ∫ signal · exp(−2πift) dt, at `length`/2 + 1 frequencies 1/(`length` · `step`) apart. A signal
/// longer than `length` wraps around, which leaves these values right.
pub fn spectrum(
    signal: impl IntoIterator<Item = f64>,
    step: f64,
    length: usize,
) -> Vec<Complex<f64>> {
    let mut padded = vec![0.0; length];
    signal.into_iter().enumerate().for_each(|(k, value)| padded[k % length] += step * value);
    let transform = RealFftPlanner::new().plan_fft_forward(length);
    let mut amplitudes = transform.make_output_vec();
    transform.process(&mut padded, &mut amplitudes).expect("the buffers are the plan's own sizes");
    amplitudes
}

/// The length that makes a spectrum of this many samples smooth to the eye.
pub fn padded_length(samples: usize) -> usize {
    (2 * samples).next_power_of_two().max(1024)
}

/// The share of a signal's root mean square that lies above `frequency`.
pub fn share_above(signal: &[f64], step: f64, frequency: f64) -> f64 {
    let length = padded_length(signal.len());
    let energy: Vec<f64> =
        spectrum(faded(signal), step, length).iter().map(Complex::norm_sqr).collect();
    let above: f64 = energy.iter().skip((frequency * step * length as f64).ceil() as usize).sum();
    (above / energy.iter().sum::<f64>()).sqrt()
}

fn faded(signal: &[f64]) -> impl Iterator<Item = f64> {
    let ramp = |share: f64| 0.5 - 0.5 * (PI * share.min(1.0)).cos();
    let last = signal.len() as f64 - 1.0;
    (0..).map(f64::from).zip(signal).map(move |(k, value)| {
        value * ramp(5.0 * k / (FADE * last)) * ramp((last - k) / (FADE * last))
    })
}

/// Output over source, in the convention exp(+2πift): a delay has a falling phase.
pub struct Transfer {
    pub frequencies: Vec<f64>,
    /// The total field at each probe.
    pub probes: Vec<Vec<Complex<f64>>>,
    pub far: Vec<Vec<Complex<f64>>>,
}

impl Transfer {
    /// From samples at most a step apart. There is none if no frequency can be trusted.
    pub fn new(source: &Signal, dense: &Solution) -> Option<Self> {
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
                spectrum(faded(signal), *step, length),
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
        let band =
            longest_run(&trusted).filter(|band| band.len() >= 3 && probes.len() + far.len() > 0)?;
        let within = |all: Vec<Vec<_>>| {
            all.into_iter().map(|ratios| ratios[band.clone()].to_vec()).collect()
        };
        Some(Self {
            frequencies: band.clone().map(|k| k as f64 * spacing).collect(),
            probes: within(probes),
            far: within(far),
        })
    }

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

pub fn decibels(ratio: Complex<f64>) -> f64 {
    20.0 * ratio.norm().log10()
}

/// The phases in radians, without jumps of a whole turn.
pub fn phases(ratios: &[Complex<f64>]) -> Vec<f64> {
    let mut last = 0.0;
    let unwrapped = |ratio: &Complex<f64>| {
        last = ratio.arg() + TAU * ((last - ratio.arg()) / TAU).round();
        last
    };
    ratios.iter().map(unwrapped).collect()
}

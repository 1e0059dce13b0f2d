//! A sample of the kernel between a box and all that lies beyond a sphere about it, over the band.

use std::f64::consts::TAU;

use faer::Mat;
use surface::vector::{add_scaled, distance};
use surface::{Ball, Point};

use super::design::LevelDesign;
use crate::InstructionSet;
use crate::potential::{Arrival, CheckedTarget, SourcePoint};
use crate::simd::vectorized;

/// Proxies for each candidate. Each gives two rows, and a skeleton is right between the samples only if it has far
/// more rows than points. `tests/fast.rs` bounds the error that results.
const OVERSAMPLING: f64 = 2.0;
/// The steps of a sequence that fills the unit cube evenly: the inverse powers of the root of x⁴ = x + 1.
const STRIDES: [f64; 3] =
    [0.819_172_513_396_164_4, 0.671_043_606_703_789_2, 0.549_700_477_901_970_2];

/// For each candidate, its kernel over the error allowed, as real and imaginary parts.
pub(crate) struct Sketch {
    pub columns: Mat<f64>,
    /// What each column has been divided by: its root mean square.
    pub sizes: Vec<f64>,
}

/// Points on a sphere, each with a frequency of its own.
pub(crate) struct Proxies {
    instructions: InstructionSet,
    positions: Vec<Point>,
    frequencies: Vec<f64>,
    /// One over the size of a kernel at each frequency.
    scales: Vec<f64>,
    weights: Vec<f64>,
}

impl Proxies {
    pub fn new(
        instructions: InstructionSet,
        level: &LevelDesign,
        ball: Ball,
        candidates: usize,
    ) -> Self {
        let (count, radius) =
            ((OVERSAMPLING * candidates as f64) as usize + 32, ball.radius + level.gap);
        let uniform = |k: usize| STRIDES.map(|stride| (0.5 + stride * k as f64).fract());
        let position = |[height, around, _]: [f64; 3]| {
            let (z, (sin, cos)) = (2.0 * height - 1.0, (TAU * around).sin_cos());
            let across = (1.0 - z * z).sqrt();
            add_scaled(ball.centre, radius, [across * cos, across * sin, z])
        };
        let (frequencies, weights): (Vec<f64>, Vec<f64>) =
            (0..count).map(|k| level.sample(uniform(k)[2])).unzip();
        Self {
            instructions,
            positions: (0..count).map(uniform).map(position).collect(),
            scales: frequencies.iter().map(|frequency| 1.0 / (frequency + 1.0 / radius)).collect(),
            weights,
            frequencies,
        }
    }

    pub fn of_sources(&self, sources: &[SourcePoint]) -> Sketch {
        self.sketch(sources.len(), |index, column| {
            self.add(
                column,
                #[inline(always)]
                |proxy| sources[index].at_point(proxy),
            );
        })
    }

    pub fn of_targets(&self, targets: &[CheckedTarget]) -> Sketch {
        self.sketch(targets.len(), |index, column| {
            for receiver in targets[index].receivers() {
                self.add(
                    column,
                    #[inline(always)]
                    |proxy| {
                        let range = distance(proxy, receiver.position);
                        // The rate of a monopole, which grows with the frequency as the kernel of a source does.
                        Arrival {
                            delay: range + receiver.extra_delay,
                            value: 0.0,
                            slope: receiver.weight / range,
                        }
                    },
                );
            }
        })
    }

    fn sketch(&self, candidates: usize, fill: impl Fn(usize, &mut [f64])) -> Sketch {
        let mut columns = Mat::zeros(2 * self.positions.len(), candidates);
        let size = |index| {
            let column = columns.col_as_slice_mut(index);
            fill(index, column);
            let norm =
                column.iter().map(|value| value * value).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
            for part in column.chunks_exact_mut(self.weights.len()) {
                part.iter_mut()
                    .zip(&self.weights)
                    .for_each(|(value, weight)| *value = *value / norm * weight);
            }
            norm
        };
        let sizes = (0..candidates).map(size).collect();
        Sketch { columns, sizes }
    }

    /// Adds the transfer function of the `arrival` at each proxy, which is (value − iω slope) exp(−iω delay).
    #[inline(always)]
    fn add(&self, column: &mut [f64], arrival: impl Fn(Point) -> Arrival) {
        let count = self.positions.len();
        let (real, imaginary) = column.split_at_mut(count);
        let (imaginary, frequencies, scales) =
            (&mut imaginary[..count], &self.frequencies[..count], &self.scales[..count]);
        vectorized!(self.instructions, _simd => for k in 0..count {
            let Arrival { delay, value, slope } = arrival(self.positions[k]);
            let (sin, cos) = sin_cos(frequencies[k] * delay / TAU);
            let (value, rate) = (scales[k] * value, scales[k] * frequencies[k] * slope);
            real[k] += value * cos - rate * sin;
            imaginary[k] -= value * sin + rate * cos;
        });
    }
}

/// The sine and the cosine of so many `turns`, to 1e-11. Unlike the library's, it vectorises.
#[inline(always)]
fn sin_cos(turns: f64) -> (f64, f64) {
    let angle = (turns - turns.round_ties_even()) * (TAU / 4.0);
    let (square, mut sin, mut cos) = (angle * angle, 1.0, 1.0);
    for k in (1..=6).rev().map(f64::from) {
        sin = 1.0 - sin * square * (1.0 / (2.0 * k * (2.0 * k + 1.0)));
        cos = 1.0 - cos * square * (1.0 / (2.0 * k * (2.0 * k - 1.0)));
    }
    let double = |(sin, cos): (f64, f64)| (2.0 * sin * cos, cos * cos - sin * sin);
    double(double((sin * angle, cos)))
}

#[test]
fn sines_and_cosines_match_the_library() {
    for turns in (-3000..3000).map(|k| f64::from(k) * 0.0173) {
        let ((sin, cos), exact) = (sin_cos(turns), (TAU * turns).sin_cos());
        assert!((sin - exact.0).hypot(cos - exact.1) < 1e-11, "{turns}");
    }
}

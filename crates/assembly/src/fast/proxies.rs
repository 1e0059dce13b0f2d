//! A sample of the kernel between a box and all that lies beyond a sphere about it, over the band.

use std::f64::consts::TAU;

use faer::{ColRef, Mat};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use surface::Ball;
use surface::vector::add_scaled;

use super::design::LevelDesign;
use crate::InstructionSet;
use crate::far::{OCTET, Octet};
use crate::potential::{CheckedTarget, Receiver, SourcePoint};
use crate::simd::vectorized;

/// Proxies for each point that a skeleton may have. Each gives two rows, and a skeleton is right between the samples only if it has far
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
    octets: Vec<ProxyOctet>,
    weights: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct ProxyOctet {
    position: [Octet<f64>; 3],
    frequency: Octet<f64>,
    /// One over the size of a kernel at that frequency.
    scale: Octet<f64>,
}

impl Proxies {
    pub fn new(
        instructions: InstructionSet,
        level: &LevelDesign,
        ball: Ball,
        points: usize,
    ) -> Self {
        let count = ((OVERSAMPLING * points as f64) as usize + 32).next_multiple_of(OCTET);
        let (mut octets, radius) =
            (vec![ProxyOctet::default(); count / OCTET], ball.radius + level.clearance());
        let weight = |k: usize| {
            let [height, around, fraction] =
                STRIDES.map(|stride| (0.5 + stride * k as f64).fract());
            let (z, (sin, cos)) = (2.0 * height - 1.0, (TAU * around).sin_cos());
            let across = (1.0 - z * z).sqrt();
            let position = add_scaled(ball.centre, radius, [across * cos, across * sin, z]);
            let ((frequency, weight), octet, lane) =
                (level.sample(fraction), &mut octets[k / OCTET], k % OCTET);
            (0..3).for_each(|axis| octet.position[axis].0[lane] = position[axis]);
            (octet.frequency.0[lane], octet.scale.0[lane]) =
                (frequency, 1.0 / (frequency + 1.0 / radius));
            weight
        };
        Self { instructions, weights: (0..count).map(weight).collect(), octets }
    }

    pub fn of_sources(&self, sources: &[SourcePoint]) -> Sketch {
        self.sketch(sources.len(), |index, column| self.add(column, &sources[index], 0.0))
    }

    pub fn of_targets(&self, targets: &[CheckedTarget]) -> Sketch {
        self.sketch(targets.len(), |index, column| {
            for Receiver { position, extra_delay, weight } in targets[index].receivers() {
                // By reciprocity it is a source: the rate of a monopole, which grows with the frequency as a dipole does.
                self.add(
                    column,
                    &SourcePoint { position, a: -weight, ..SourcePoint::default() },
                    extra_delay,
                );
            }
        })
    }

    fn sketch(&self, candidates: usize, fill: impl Fn(usize, &mut [f64])) -> Sketch {
        let mut columns = Mat::zeros(2 * self.weights.len(), candidates);
        let size = |index| {
            let column = columns.col_as_slice_mut(index);
            fill(index, column);
            let norm = ColRef::from_slice(column).norm_l2().max(f64::MIN_POSITIVE);
            let inverse = 1.0 / norm;
            for part in column.chunks_exact_mut(self.weights.len()) {
                part.iter_mut()
                    .zip(&self.weights)
                    .for_each(|(value, weight)| *value *= inverse * weight);
            }
            norm
        };
        let sizes = (0..candidates).map(size).collect();
        Sketch { columns, sizes }
    }

    /// Adds the transfer function from `source` to each proxy, which is (value − iω slope) exp(−iω delay).
    fn add(&self, column: &mut [f64], source: &SourcePoint, extra_delay: f64) {
        let (real, imaginary) = column.split_at_mut(self.weights.len());
        let slots = real.chunks_exact_mut(OCTET).zip(imaginary.chunks_exact_mut(OCTET));
        vectorized!(self.instructions, simd => for (octet, (real, imaginary)) in self.octets.iter().zip(slots) {
            let (mut square, mut along) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
            for axis in 0..3 {
                let offset = octet.position[axis].load(simd) - source.position[axis];
                (square, along) = (offset.mul_add(offset, square), offset.mul_add(source.dipole[axis], along));
            }
            let (range, frequency) = (square.sqrt(), octet.frequency.load(simd));
            let inverse = f64x8::splat(simd, 1.0) / range;
            let (facing, scale) = (along * inverse, octet.scale.load(simd) * inverse);
            let (value, rate) = (facing.mul_add(inverse, source.b) * scale, -(facing + source.a) * scale * frequency);
            let (sin, cos) = sin_cos(simd, frequency * (range + extra_delay) * (1.0 / TAU));
            (f64x8::from_slice(simd, real) + value * cos - rate * sin).store_slice(real);
            (f64x8::from_slice(simd, imaginary) - value * sin - rate * cos).store_slice(imaginary);
        });
    }
}

/// The sines and the cosines of so many `turns`, to 1e-11.
#[inline(always)]
fn sin_cos<S: Simd>(simd: S, turns: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let angle = (turns - turns.round_ties_even()) * (TAU / 4.0);
    let (square, mut sin, mut cos) =
        (angle * angle, f64x8::splat(simd, 1.0), f64x8::splat(simd, 1.0));
    for k in [6.0, 5.0, 4.0, 3.0, 2.0, 1.0] {
        sin = sin.mul_add(square * (-1.0 / (2.0 * k * (2.0 * k + 1.0))), 1.0);
        cos = cos.mul_add(square * (-1.0 / (2.0 * k * (2.0 * k - 1.0))), 1.0);
    }
    sin *= angle;
    for _ in 0..2 {
        (sin, cos) = ((sin + sin) * cos, cos * cos - sin * sin);
    }
    (sin, cos)
}

#[test]
fn sines_and_cosines_match_the_library() {
    for turns in (-3000..3000).map(|k| f64::from(k) * 0.0173) {
        let simd = fearless_simd::Fallback::new();
        let ((sin, cos), exact) =
            (sin_cos(simd, f64x8::splat(simd, turns)), (TAU * turns).sin_cos());
        assert!((sin[0] - exact.0).hypot(cos[0] - exact.1) < 1e-11, "{turns}");
    }
}

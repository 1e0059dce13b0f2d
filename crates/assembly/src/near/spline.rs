//! The weights of many quadrature points on the past steps, through the spline.

use std::ops::Range;

use dspline::DelayLine;
use fearless_simd::prelude::*;
use fearless_simd::{f64x4, f64x8};

use super::points::Sources;
use crate::far::{Basis, OCTET, Octet, TERMS};
use crate::potential::Receiver;

/// Lags in one vector.
pub(crate) const WIDTH: usize = 4;

/// The taps of one interval: for each vector of lags, the coefficients of each function of the [`Basis`].
#[derive(Debug)]
struct Interval {
    lags: Range<usize>,
    vectors: Vec<[[f64; WIDTH]; TERMS]>,
}

/// The intervals of a delay line, up to its steady one.
#[derive(Debug)]
pub(crate) struct SplineTable {
    basis: Basis<f64>,
    intervals: Vec<Interval>,
}

/// The arrivals of an octet of points at a receiver, in the [`Basis`].
#[derive(Debug, Clone, Copy)]
struct Expanded {
    wholes: Octet<f64>,
    terms: [Octet<f64>; TERMS],
}

/// For each point of a rule, a row of weights by lag.
#[derive(Debug, Default)]
pub(crate) struct Taps {
    /// The lags that the rows start with.
    pub lags: Range<usize>,
    /// A row is padded with zeros to whole vectors, and one more.
    pub stride: usize,
    pub rows: Vec<f64>,
    /// The static double layer of a unit density on the points.
    pub solid_angle: f64,
    expanded: Vec<Expanded>,
}

impl SplineTable {
    /// `line` is `spline`, or another combination of its pieces.
    pub fn new(spline: &DelayLine, line: &DelayLine, half_width: usize) -> Self {
        let basis = Basis::new(spline, line, half_width);
        let transposed = |taps: &[[f64; TERMS]]| {
            std::array::from_fn(|term| {
                std::array::from_fn(|k| taps.get(k).map_or(0.0, |tap| tap[term]))
            })
        };
        let interval = |whole| Interval {
            lags: line.lags(whole),
            vectors: basis.taps(whole).chunks(WIDTH).map(transposed).collect(),
        };
        Self { intervals: (0..=line.steady_from()).map(interval).collect(), basis }
    }

    /// Fills `taps` with the weights of some `sources` at `receivers`.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &self,
        simd: S,
        sources: &Sources,
        receivers: &[Receiver],
        taps: &mut Taps,
    ) {
        match self.basis.half_width {
            1 => self.fill_of_degree::<S, 1>(simd, sources, receivers, taps),
            2 => self.fill_of_degree::<S, 2>(simd, sources, receivers, taps),
            3 => self.fill_of_degree::<S, 3>(simd, sources, receivers, taps),
            _ => self.fill_of_degree::<S, 4>(simd, sources, receivers, taps),
        }
    }

    #[inline(always)]
    fn fill_of_degree<S: Simd, const Q: usize>(
        &self,
        simd: S,
        sources: &Sources,
        receivers: &[Receiver],
        taps: &mut Taps,
    ) {
        let wholes = self.expand::<S, Q>(simd, sources, receivers, taps);
        // A short delay may read older steps than a longer one.
        let oldest = (wholes.start..wholes.end.min(self.intervals.len())).chain([wholes.end - 1]);
        taps.lags = self.basis.lags(wholes.start).start
            ..oldest.map(|whole| self.basis.lags(whole).end).fold(0, usize::max);
        taps.stride = taps.lags.len().next_multiple_of(WIDTH) + WIDTH;
        taps.rows.clear();
        taps.rows.resize(taps.stride * sources.len, 0.0);
        for octets in taps.expanded[..receivers.len() * sources.octets.len()]
            .chunks_exact(sources.octets.len())
        {
            for (point, row) in taps.rows.chunks_exact_mut(taps.stride).enumerate() {
                let (Expanded { wholes, terms }, lane) = (&octets[point / OCTET], point % OCTET);
                let whole = wholes.0[lane] as i64 as usize;
                let index = whole.min(self.intervals.len() - 1);
                let interval = &self.intervals[index];
                let slots = row[interval.lags.start + (whole - index) - taps.lags.start..]
                    .chunks_exact_mut(WIDTH);
                for (coefficients, slots) in interval.vectors.iter().zip(slots) {
                    let load = |term: usize| f64x4::from_slice(simd, &coefficients[term]);
                    let (mut even, mut odd) =
                        (load(0) * terms[0].0[lane], f64x4::from_slice(simd, slots));
                    for (term, weights) in terms[..2 * Q + 2].iter().enumerate().skip(1) {
                        (even, odd) = (load(term).mul_add(weights.0[lane], odd), even);
                    }
                    (even + odd).store_slice(slots);
                }
            }
        }
    }

    /// Expands every arrival, and returns the range of their whole delays.
    #[inline(always)]
    fn expand<S: Simd, const Q: usize>(
        &self,
        simd: S,
        sources: &Sources,
        receivers: &[Receiver],
        taps: &mut Taps,
    ) -> Range<usize> {
        let blank = Expanded { wholes: Octet([0.0; OCTET]), terms: [Octet([0.0; OCTET]); TERMS] };
        taps.expanded
            .resize(taps.expanded.len().max(receivers.len() * sources.octets.len()), blank);
        let zero = f64x8::splat(simd, 0.0);
        let (mut least, mut most, mut angle) = (f64x8::splat(simd, f64::MAX), zero, zero);
        for (receiver, expanded) in
            receivers.iter().zip(taps.expanded.chunks_exact_mut(sources.octets.len()))
        {
            for (octet, expanded) in sources.octets.iter().zip(expanded) {
                let (mut square, mut along) = (zero, zero);
                for (axis, coordinate) in receiver.position.into_iter().enumerate() {
                    let offset = -octet.position[axis].load(simd) + coordinate;
                    square = offset.mul_add(offset, square);
                    along = offset.mul_add(octet.dipole[axis].load(simd), along);
                }
                let range = square.sqrt();
                let inverse = f64x8::splat(simd, 1.0) / range;
                let (facing, strength) = (along * inverse, inverse * receiver.weight);
                angle = (facing * inverse).mul_add(strength, angle);
                let value = facing.mul_add(inverse, octet.b.load(simd)) * strength;
                let slope = -(facing + octet.a.load(simd)) * strength;
                let delay = range + receiver.extra_delay;
                let whole = delay.floor();
                (least, most) = (least.min(whole), most.max(whole));
                whole.store_slice(&mut expanded.wholes.0);
                let terms =
                    self.basis.of::<S, f64x8<S>, Q>(simd, delay - whole - 0.5, [value, slope]);
                for (term, slot) in terms.iter().zip(&mut expanded.terms).take(2 * Q + 2) {
                    term.store_slice(&mut slot.0);
                }
            }
        }
        taps.solid_angle = angle.reduce_sum();
        let [least, most] =
            [least, most].map(|wholes| wholes.to_array().map(|whole| whole as usize));
        least.into_iter().fold(usize::MAX, usize::min)..most.into_iter().fold(0, usize::max) + 1
    }
}

//! The weights of many quadrature points on the past steps, through the spline.

use std::ops::Range;

use dspline::DelayLine;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::sources::Sources;
use crate::Layers;
use crate::far::{Basis, OCTET, Octet, TERMS};
use crate::potential::Receiver;
use crate::simd::{Precision, Real};

/// Lags in one vector.
const WIDTH: usize = OCTET;

/// A table for each delay line, in the precision that the rules are summed in. Their geometry is always double.
pub(super) enum Splines {
    Single(Box<[SplineTable<f32>; 2]>),
    Double(Box<[SplineTable<f64>; 2]>),
}

impl Splines {
    pub fn new(layers: &Layers, precision: Precision) -> Self {
        fn tables<T: Real>(layers: &Layers) -> Box<[SplineTable<T>; 2]> {
            let table = |line| SplineTable::new(&layers.lines[0], line, layers.degree.half_width());
            Box::new(layers.lines.each_ref().map(table))
        }
        match precision {
            Precision::Single => Self::Single(tables(layers)),
            Precision::Double => Self::Double(tables(layers)),
        }
    }
}

/// The intervals of a delay line, up to its steady one.
#[derive(Debug)]
pub(crate) struct SplineTable<T: Real> {
    basis: Basis<T>,
    intervals: Vec<Interval>,
    /// For a vector of lags, the coefficients of each function of the [`Basis`].
    vectors: Vec<[Octet<T>; TERMS]>,
}

#[derive(Debug)]
struct Interval {
    lags: Range<usize>,
    /// Those of the table that hold its taps.
    vectors: Range<usize>,
}

/// The arrivals of an octet of points at a receiver, in the [`Basis`].
#[derive(Debug, Clone, Copy, Default)]
struct Expanded<T: Real> {
    /// The whole delays, plus [`Real::ROUNDING_SHIFT`].
    rounded: Octet<f64>,
    terms: [Octet<T>; TERMS],
}

/// For each point of a rule, a row of weights by lag.
#[derive(Debug, Default)]
pub(crate) struct Taps<T: Real> {
    /// The lags that the rows start with.
    pub lags: Range<usize>,
    /// A row is padded with at least three zeros.
    pub stride: usize,
    pub rows: Vec<T>,
    /// The static double layer of a unit density on the points.
    pub solid_angle: f64,
    /// What the rows add up to, but for their rounding.
    pub total: f64,
    expanded: Vec<Expanded<T>>,
    /// One for each whole delay that occurs, with its lags counted within a row.
    intervals: Vec<Interval>,
}

impl<T: Real> SplineTable<T> {
    /// `line` is `spline`, or another combination of its pieces.
    pub fn new(spline: &DelayLine, line: &DelayLine, half_width: usize) -> Self {
        let basis = Basis::new(spline, line, half_width);
        let transposed = |taps: &[[T; TERMS]]| {
            let mut vector = [Octet::default(); TERMS];
            for (lag, tap) in taps.iter().enumerate() {
                vector
                    .iter_mut()
                    .zip(tap)
                    .for_each(|(term, &coefficient)| term.0[lag] = coefficient);
            }
            vector
        };
        let mut vectors = Vec::new();
        let interval = |whole| {
            let first = vectors.len();
            vectors.extend(basis.taps(whole).chunks(WIDTH).map(transposed));
            Interval { lags: line.lags(whole), vectors: first..vectors.len() }
        };
        Self { intervals: (0..=line.steady_from()).map(interval).collect(), vectors, basis }
    }

    /// Fills `taps` with the weights of some `sources` at `receivers`.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &self,
        simd: S,
        sources: &Sources,
        receivers: &[Receiver],
        taps: &mut Taps<T>,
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
        taps: &mut Taps<T>,
    ) {
        let wholes = self.expand::<S, Q>(simd, sources, receivers, taps);
        // A short delay may read older steps than a longer one.
        let oldest = (wholes.start..wholes.end.min(self.intervals.len())).chain([wholes.end - 1]);
        taps.lags = self.basis.lags(wholes.start).start
            ..oldest.map(|whole| self.basis.lags(whole).end).fold(0, usize::max);
        // The last vector of an interval may reach past its lags.
        let spare = self.intervals[wholes.start.min(self.intervals.len() - 1)..]
            .iter()
            .map(|own| WIDTH * own.vectors.len() - own.lags.len());
        taps.stride = taps.lags.len() + spare.fold(3, usize::max);
        taps.rows.clear();
        taps.rows.resize(taps.stride * sources.len, T::new(0.0));
        let (steady, stride) = (self.intervals.len() - 1, taps.stride);
        taps.intervals.clear();
        taps.intervals.extend(wholes.clone().map(|whole| {
            let Interval { lags, vectors } = &self.intervals[whole.min(steady)];
            let first = lags.start + whole.saturating_sub(steady) - taps.lags.start;
            Interval { lags: first..first + lags.len(), vectors: vectors.clone() }
        }));
        let (intervals, vectors, rows) =
            (&taps.intervals[..], &self.vectors[..], &mut taps.rows[..]);
        for octets in taps.expanded[..receivers.len() * sources.octets.len()]
            .chunks_exact(sources.octets.len())
        {
            let mut row = 0;
            for (index, Expanded { rounded, terms }) in octets.iter().enumerate() {
                for lane in 0..OCTET.min(sources.len - index * OCTET) {
                    let interval = &intervals[rounded.0[lane].whole() as usize - wholes.start];
                    let mut first = row + interval.lags.start;
                    row += stride;
                    let mut own = [T::Octet::<S>::splat(simd, T::new(0.0)); TERMS];
                    for term in 0..2 * Q + 2 {
                        own[term] = T::Octet::<S>::splat(simd, terms[term].0[lane]);
                    }
                    for coefficients in &vectors[interval.vectors.clone()] {
                        let slots = &mut rows[first..first + WIDTH];
                        let (mut even, mut odd) = (
                            coefficients[0].load(simd) * own[0],
                            T::Octet::<S>::from_slice(simd, slots),
                        );
                        for term in 1..2 * Q + 2 {
                            (even, odd) =
                                (coefficients[term].load(simd).mul_add(own[term], odd), even);
                        }
                        (even + odd).store_slice(slots);
                        first += WIDTH;
                    }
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
        taps: &mut Taps<T>,
    ) -> Range<usize> {
        taps.expanded.resize(
            taps.expanded.len().max(receivers.len() * sources.octets.len()),
            Expanded::default(),
        );
        let zero = f64x8::splat(simd, 0.0);
        let (mut least, mut most) = (f64x8::splat(simd, f64::MAX), zero);
        let (mut angle, mut total) = (zero, zero);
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
                (whole + f64::ROUNDING_SHIFT).store_slice(&mut expanded.rounded.0);
                total += value;
                for (term, slot) in
                    [delay - whole - 0.5, value, slope].iter().zip(&mut expanded.terms)
                {
                    T::narrowed(simd, *term).store_slice(&mut slot.0);
                }
            }
        }
        // Two short loops keep more points in flight than one long one would.
        for Expanded { terms: slots, .. } in
            &mut taps.expanded[..receivers.len() * sources.octets.len()]
        {
            let (fraction, strengths) =
                (slots[0].load(simd), [slots[1].load(simd), slots[2].load(simd)]);
            let terms = self.basis.of::<S, T::Octet<S>, Q>(simd, fraction, strengths);
            for (term, slot) in terms.iter().zip(slots).take(2 * Q + 2) {
                term.store_slice(&mut slot.0);
            }
        }
        (taps.solid_angle, taps.total) = (angle.reduce_sum(), total.reduce_sum());
        least.reduce_min() as usize..most.reduce_max() as usize + 1
    }
}

//! The weights of many quadrature points on the past steps, through the spline.
//!
//! A point's tap at the lag r is value · ωᵣ(delay) + slope · ωᵣ′(delay). On each whole step of
//! delay, every ωᵣ is a combination of the same 2q + 2 functions, those of the [`Basis`]. So each
//! arrival is expanded in them once, and a table turns that into a vector of lags.

use std::ops::Range;

use dspline::DelayLine;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use surface::Point;

use super::octets::Sources;
use crate::far::{Basis, OCTET, Octet, TERMS};
use crate::potential::Receiver;
use crate::simd::{Real, vectorized};
use crate::{InstructionSet, Layers};

/// The lags in one vector of the table.
const LAGS_PER_VECTOR: usize = OCTET;

/// A row of [`Taps`] may be read in groups of this many lags, since it is padded with zeros. It is
/// a free choice: larger groups keep more sums in flight, and waste more on the padding.
pub(super) const LAG_GROUP: usize = 4;

/// The polynomials of a delay line, on each interval between whole delays.
#[derive(Debug)]
pub(super) struct SplineTable<T: Real> {
    basis: Basis<T>,
    /// One for each whole delay, up to the steady one. Later intervals are that one, shifted.
    intervals: Vec<Interval>,
    /// For a vector of lags, the coefficients of each function of the basis.
    vectors: Vec<[Octet<T>; TERMS]>,
}

/// The taps of all delays with the same whole part.
#[derive(Debug)]
struct Interval {
    lags: Range<usize>,
    /// The vectors of the table that hold the taps.
    vectors: Range<usize>,
}

/// The arrivals of an octet of points at a receiver.
#[derive(Debug, Clone, Copy, Default)]
struct Arrivals<T: Real> {
    /// The whole delays, plus [`Real::ROUNDING_SHIFT`].
    rounded: Octet<f64>,
    /// value · f + slope · f′ for each function f of the basis. Until they are expanded, the first
    /// three hold the delay's fraction less a half, the value and the slope. A derivative has the
    /// factor on f″ in the fourth.
    terms: [Octet<T>; TERMS],
}

/// For each point of a rule, a row of weights by lag.
#[derive(Debug, Default)]
pub(super) struct Taps<T: Real> {
    /// The lags that each row starts with.
    pub lags: Range<usize>,
    /// The length of a row, with its padding.
    pub stride: usize,
    pub rows: Vec<T>,
    /// The static double layer of a unit density on the points.
    pub solid_angle: f64,
    /// What the rows add up to, but for their rounding.
    pub total: f64,
    /// For each receiver, one for each octet of points. Any further ones only keep their memory.
    arrivals: Vec<Arrivals<T>>,
    /// Whether the arrivals are those of a derivative.
    has_curvatures: bool,
    /// The whole delays that occur.
    wholes: Range<usize>,
    /// One for each whole delay that occurs, with its lags counted within a row.
    intervals: Vec<Interval>,
}

impl<T: Real> SplineTable<T> {
    /// The tables of the plain spline and of the dissipative one.
    pub fn of_each_line(layers: &Layers) -> [Self; 2] {
        let half_width = layers.degree.half_width();
        layers.lines.each_ref().map(|line| Self::new(&layers.lines[0], line, half_width))
    }

    /// `line` is `spline`, or another combination of its pieces.
    fn new(spline: &DelayLine, line: &DelayLine, half_width: usize) -> Self {
        let basis = Basis::new(spline, line, half_width);
        let mut intervals = Vec::new();
        let mut vectors = Vec::new();
        for whole in 0..=line.steady_from() {
            let first = vectors.len();
            vectors.extend(basis.taps(whole).chunks(LAGS_PER_VECTOR).map(by_function));
            intervals.push(Interval { lags: line.lags(whole), vectors: first..vectors.len() });
        }
        Self { basis, intervals, vectors }
    }

    /// Fills `taps` with the weights of some `sources`, summed over the `receivers`. With a
    /// `direction`, they are those of the derivative along it.
    ///
    /// Only the last step depends on the degree, so only that is compiled for each.
    pub fn fill(
        &self,
        instructions: InstructionSet,
        sources: &Sources,
        receivers: &[Receiver],
        direction: Option<Point>,
        taps: &mut Taps<T>,
    ) {
        let count = receivers.len() * sources.octets.len();
        if taps.arrivals.len() < count {
            taps.arrivals.resize(count, Arrivals::default());
        }

        taps.has_curvatures = direction.is_some();
        vectorized!(instructions, simd => taps.find_arrivals(simd, sources, receivers, direction));
        self.lay_out_rows(sources.len, taps);
        vectorized!(instructions, simd => match self.basis.half_width {
            1 => self.add_arrivals::<_, 1>(simd, sources, count, taps),
            2 => self.add_arrivals::<_, 2>(simd, sources, count, taps),
            3 => self.add_arrivals::<_, 3>(simd, sources, count, taps),
            _ => self.add_arrivals::<_, 4>(simd, sources, count, taps),
        });
    }

    /// Gives `taps` a row of zeros for each of its `points`, long enough for all its whole delays.
    fn lay_out_rows(&self, points: usize, taps: &mut Taps<T>) {
        let wholes = taps.wholes.clone();
        let steady = self.intervals.len() - 1;

        // Before the steady interval, a short delay may read older steps than a longer one.
        let unsteady = wholes.start..wholes.end.min(steady + 1);
        let ends = unsteady.chain([wholes.end - 1]).map(|whole| self.basis.lags(whole).end);
        taps.lags = self.basis.lags(wholes.start).start..ends.fold(0, usize::max);

        // The last vector of an interval may reach past its lags.
        let overhang = |own: &Interval| LAGS_PER_VECTOR * own.vectors.len() - own.lags.len();
        let overhangs = self.intervals[wholes.start.min(steady)..].iter().map(overhang);
        taps.stride = taps.lags.len() + overhangs.fold(LAG_GROUP - 1, usize::max);
        taps.rows.clear();
        taps.rows.resize(taps.stride * points, T::new(0.0));

        taps.intervals.clear();
        for whole in wholes {
            let Interval { lags, vectors } = &self.intervals[whole.min(steady)];
            let first = lags.start + whole.saturating_sub(steady) - taps.lags.start;
            taps.intervals
                .push(Interval { lags: first..first + lags.len(), vectors: vectors.clone() });
        }
    }

    /// Expands the first `count` arrivals in the basis of degree 2`Q`, and adds them to the rows.
    #[inline(always)]
    fn add_arrivals<S: Simd, const Q: usize>(
        &self,
        simd: S,
        sources: &Sources,
        count: usize,
        taps: &mut Taps<T>,
    ) {
        // Short loops keep more points in flight than one long one would.
        for Arrivals { terms, .. } in &mut taps.arrivals[..count] {
            let fraction = terms[0].load(simd);
            let strengths = [terms[1].load(simd), terms[2].load(simd)];
            let mut expanded = self.basis.of::<S, T::Octet<S>, Q>(simd, fraction, strengths);
            if taps.has_curvatures {
                let curvature = terms[3].load(simd);
                self.basis.add_curvatures::<S, _, Q>(simd, fraction, curvature, &mut expanded);
            }
            for (term, slot) in expanded.iter().zip(terms).take(2 * Q + 2) {
                term.store_slice(&mut slot.0);
            }
        }

        let least_whole = taps.wholes.start;
        let stride = taps.stride;
        let intervals = &taps.intervals[..];
        let vectors = &self.vectors[..];
        let rows = &mut taps.rows[..];
        for of_receiver in taps.arrivals[..count].chunks_exact(sources.octets.len()) {
            let mut row_start = 0;
            for (octet, Arrivals { rounded, terms }) in of_receiver.iter().enumerate() {
                for lane in 0..OCTET.min(sources.len - octet * OCTET) {
                    let interval = &intervals[rounded.0[lane].whole() as usize - least_whole];
                    let table = &vectors[interval.vectors.clone()];
                    let first = row_start + interval.lags.start;
                    add_point::<T, S, Q>(simd, terms, lane, table, rows, first);
                    row_start += stride;
                }
            }
        }
    }
}

impl<T: Real> Taps<T> {
    /// Evaluates the kernel of [`SourcePoint::at_point`](crate::potential::SourcePoint::at_point)
    /// for every source and receiver in double precision, or its derivative along a `direction`.
    #[inline(always)]
    fn find_arrivals<S: Simd>(
        &mut self,
        simd: S,
        sources: &Sources,
        receivers: &[Receiver],
        direction: Option<Point>,
    ) {
        let zero = f64x8::splat(simd, 0.0);
        let mut least_whole = f64x8::splat(simd, f64::MAX);
        let mut greatest_whole = zero;
        let mut angle = zero;
        let mut total = zero;

        let of_receivers = self.arrivals.chunks_exact_mut(sources.octets.len());
        for (receiver, of_receiver) in receivers.iter().zip(of_receivers) {
            for (octet, arrivals) in sources.octets.iter().zip(of_receiver) {
                let mut square = zero;
                let mut along = zero;
                for (axis, coordinate) in receiver.position.into_iter().enumerate() {
                    let offset = -octet.position[axis].load(simd) + coordinate;
                    square = offset.mul_add(offset, square);
                    along = offset.mul_add(octet.dipole[axis].load(simd), along);
                }

                let range = square.sqrt();
                let inverse = f64x8::splat(simd, 1.0) / range;
                let facing = along * inverse;
                let strength = inverse * receiver.weight;
                let mut value = facing.mul_add(inverse, octet.b.load(simd)) * strength;
                let mut slope = -(facing + octet.a.load(simd)) * strength;

                // The derivative of the delay is the cosine c, and that of the facing strength f is
                // (dipole · direction − f c)/r. The product rule gives the rest.
                if let Some(direction) = direction {
                    let mut cosine = zero;
                    let mut aligned = zero;
                    for (axis, component) in direction.into_iter().enumerate() {
                        let offset = -octet.position[axis].load(simd) + receiver.position[axis];
                        cosine = (offset * inverse).mul_add(component, cosine);
                        aligned = octet.dipole[axis].load(simd).mul_add(component, aligned);
                    }

                    let turning = (aligned - facing * cosine) * inverse * strength;
                    let curvature = slope * cosine;
                    slope = (value - slope * inverse) * cosine - turning;
                    value =
                        (turning - (facing * inverse).mul_add(strength, value) * cosine) * inverse;
                    T::narrowed(simd, curvature).store_slice(&mut arrivals.terms[3].0);
                }
                angle = (facing * inverse).mul_add(strength, angle);
                total += value;

                let delay = range + receiver.extra_delay;
                let whole = delay.floor();
                least_whole = least_whole.min(whole);
                greatest_whole = greatest_whole.max(whole);

                (whole + f64::ROUNDING_SHIFT).store_slice(&mut arrivals.rounded.0);
                T::narrowed(simd, delay - whole - 0.5).store_slice(&mut arrivals.terms[0].0);
                T::narrowed(simd, value).store_slice(&mut arrivals.terms[1].0);
                T::narrowed(simd, slope).store_slice(&mut arrivals.terms[2].0);
            }
        }

        self.solid_angle = angle.reduce_sum();
        self.total = total.reduce_sum();
        self.wholes = least_whole.reduce_min() as usize..greatest_whole.reduce_max() as usize + 1;
    }
}

/// Adds the taps of the point in one `lane` of some expanded `terms` to `rows`, from `first` on.
/// `table` has the coefficients of its interval.
#[inline(always)]
fn add_point<T: Real, S: Simd, const Q: usize>(
    simd: S,
    terms: &[Octet<T>; TERMS],
    lane: usize,
    table: &[[Octet<T>; TERMS]],
    rows: &mut [T],
    mut first: usize,
) {
    let mut own = [T::Octet::<S>::splat(simd, T::new(0.0)); TERMS];
    for term in 0..2 * Q + 2 {
        own[term] = T::Octet::<S>::splat(simd, terms[term].0[lane]);
    }

    for coefficients in table {
        let slots = &mut rows[first..first + LAGS_PER_VECTOR];
        // Two sums take turns, which hides the latency of a multiply-add.
        let mut latest = coefficients[0].load(simd) * own[0];
        let mut waiting = T::Octet::<S>::from_slice(simd, slots);
        for term in 1..2 * Q + 2 {
            let sum = coefficients[term].load(simd).mul_add(own[term], waiting);
            waiting = latest;
            latest = sum;
        }
        (latest + waiting).store_slice(slots);
        first += LAGS_PER_VECTOR;
    }
}

/// Transposes the coefficients of up to a vector of `lags`, to give a vector for each function.
fn by_function<T: Real>(lags: &[[T; TERMS]]) -> [Octet<T>; TERMS] {
    let mut functions = [Octet::default(); TERMS];
    for (lag, coefficients) in lags.iter().enumerate() {
        for (function, &coefficient) in functions.iter_mut().zip(coefficients) {
            function.0[lag] = coefficient;
        }
    }
    functions
}

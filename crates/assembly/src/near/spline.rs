//! Spline weights for one delay at a time, a vector of lags at once.

use std::ops::Range;

use dspline::DelayLine;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use crate::potential::Arrival;

/// Lags in one vector.
pub(crate) const WIDTH: usize = 8;

/// The polynomials of one interval.
#[derive(Debug)]
struct Interval {
    lags: Range<usize>,
    /// For each vector of lags, its coefficients from the highest power down.
    terms: Vec<Vec<[f64; WIDTH]>>,
}

impl Interval {
    fn new(line: &DelayLine, whole: usize) -> Self {
        let transposed = |group: &[Vec<f64>]| {
            let term = |power| std::array::from_fn(|k| group.get(k).map_or(0.0, |p| p[power]));
            (0..group[0].len()).rev().map(term).collect()
        };
        Self {
            lags: line.lags(whole),
            terms: line.polynomials(whole).chunks(WIDTH).map(transposed).collect(),
        }
    }
}

/// The intervals of a delay line, up to its steady one.
#[derive(Debug)]
pub(crate) struct SplineTable(Vec<Interval>);

impl SplineTable {
    pub fn new(line: &DelayLine) -> Self {
        Self((0..=line.steady_from()).map(|whole| Interval::new(line, whole)).collect())
    }

    /// The lags that a delay with this whole part touches.
    #[inline(always)]
    pub fn lags(&self, whole: usize) -> Range<usize> {
        let interval = whole.min(self.0.len() - 1);
        let lags = &self.0[interval].lags;
        lags.start + (whole - interval)..lags.end + (whole - interval)
    }

    /// Adds the weights of an arrival to `row`, which starts at `first_lag` and has a vector to
    /// spare at its end.
    #[inline(always)]
    pub fn add<S: Simd>(&self, simd: S, arrival: &Arrival, first_lag: usize, row: &mut [f64]) {
        let whole = arrival.delay as usize;
        let x = arrival.delay - whole as f64 - 0.5;
        let slots = row[self.lags(whole).start - first_lag..].chunks_exact_mut(WIDTH);
        for (terms, slots) in self.0[whole.min(self.0.len() - 1)].terms.iter().zip(slots) {
            let (mut value, mut slope) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
            for term in terms {
                slope = slope.mul_add(x, value);
                value = value.mul_add(x, f64x8::from_slice(simd, term));
            }
            let sum = slope.mul_add(arrival.slope, f64x8::from_slice(simd, slots));
            value.mul_add(arrival.value, sum).store_slice(slots);
        }
    }
}

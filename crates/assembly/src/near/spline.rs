//! Spline weights for one delay at a time, a vector of lags at once.

use std::ops::Range;

use dspline::{Piece, UniformSpline};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use crate::potential::Arrival;

/// Lags in one vector.
pub(crate) const WIDTH: usize = 8;

/// The polynomials of one interval.
#[derive(Debug)]
struct Interval {
    lags: usize,
    /// For each vector of lags, its coefficients from the highest power down.
    terms: Vec<Vec<[f64; WIDTH]>>,
}

impl Interval {
    fn new(piece: &Piece) -> Self {
        let polynomials: Vec<&[f64]> = piece.coefficients().collect();
        let transposed = |group: &[&[f64]]| {
            let term = |power| std::array::from_fn(|k| group.get(k).map_or(0.0, |p| p[power]));
            (0..group[0].len()).rev().map(term).collect()
        };
        Self { lags: polynomials.len(), terms: polynomials.chunks(WIDTH).map(transposed).collect() }
    }
}

/// The boundary intervals of a spline, then its interior one.
#[derive(Debug)]
pub(crate) struct SplineTable(Vec<Interval>);

impl SplineTable {
    pub fn new(spline: &UniformSpline) -> Self {
        let pieces = spline.boundary_pieces().iter().chain([spline.interior_piece()]);
        Self(pieces.map(Interval::new).collect())
    }

    /// The lags that a delay with this whole part touches.
    #[inline(always)]
    pub fn lags(&self, whole: usize) -> Range<usize> {
        let interval = whole.min(self.0.len() - 1);
        whole - interval..whole - interval + self.0[interval].lags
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

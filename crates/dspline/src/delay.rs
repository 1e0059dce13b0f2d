//! Fractional delays that read only the present and the past.

use std::num::NonZeroUsize;
use std::ops::Range;

use crate::extrapolation::fitted_weights;
use crate::{Degree, LowPass, Piece, UniformSpline};

/// The highest degree of the polynomial that continues the samples of a dissipative line into the
/// future. With a higher one, waves along a thin rigid layer grow, as they do with the backward
/// differentiation formulas of high order. `cargo xtask convergence flat-wall` tests the whole design.
const MAX_START_DEGREE: usize = 4;
/// From this lag on, a sample of a dissipative line has all the room that its filter needs.
const FULL_LAG: usize = 3;

/// The value of a signal any time ago, as weights on its samples by their lag: 0 is the present.
///
/// On each step of delay, the weights are polynomials in the fraction of the delay less ½.
#[derive(Debug, Clone, PartialEq)]
pub struct DelayLine {
    /// The last serves all longer delays too.
    intervals: Vec<Interval>,
}

#[derive(Debug, Clone, PartialEq)]
struct Interval {
    first_lag: usize,
    /// For each lag, the coefficients of the powers from 0 up.
    polynomials: Vec<Vec<f64>>,
}

/// The weight of one sample in a delayed value, and its derivative by the delay.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs, reason = "the type's own line says it")]
pub struct Tap {
    pub lag: usize,
    pub value: f64,
    pub slope: f64,
}

impl DelayLine {
    /// The `spline` itself, running backwards in time.
    pub fn new(spline: &UniformSpline) -> Self {
        let interval = |piece: &Piece| Interval {
            first_lag: piece.nodes().start,
            polynomials: piece.coefficients().map(<[f64]>::to_vec).collect(),
        };
        Self {
            intervals: spline
                .boundary_pieces()
                .iter()
                .chain([spline.interior_piece()])
                .map(interval)
                .collect(),
        }
    }

    /// A line that damps oscillations near the Nyquist frequency, from the shortest delays on.
    ///
    /// It is the centred spline over samples that are low-passed as far as their lag leaves room, and
    /// continued into the future by a least-squares polynomial of degree 4 at most. Delays of 0 and 1
    /// are exact. The error is of order 4 within q steps of a delay of 2, and otherwise of order 6.
    pub fn dissipative(degree: Degree) -> Self {
        let (spline, q) = (UniformSpline::new(degree), degree.half_width());
        let interval = |whole: usize| {
            let samples: Vec<_> = (0..degree.taps())
                .map(|tap| damped_sample(degree, (whole + tap) as isize - q as isize))
                .collect();
            let first_lag = samples.iter().map(|(first, _)| *first).min().unwrap_or(0);
            let end =
                samples.iter().map(|(first, weights)| first + weights.len()).max().unwrap_or(0);
            let mut polynomials = vec![vec![0.0; 2 * degree.get() + 2]; end - first_lag];
            for (basis, (first, weights)) in spline.interior_piece().coefficients().zip(&samples) {
                for (sums, weight) in polynomials[first - first_lag..].iter_mut().zip(weights) {
                    sums.iter_mut().zip(basis).for_each(|(sum, term)| *sum += weight * term);
                }
            }
            Interval { first_lag, polynomials }
        };
        Self { intervals: (0..=q + FULL_LAG).map(interval).collect() }
    }

    /// The least whole delay from which the weights only shift.
    pub fn steady_from(&self) -> usize {
        self.intervals.len() - 1
    }

    /// The lags that a delay with this `whole` part reads.
    #[inline]
    pub fn lags(&self, whole: usize) -> Range<usize> {
        let index = whole.min(self.steady_from());
        let first = self.intervals[index].first_lag + (whole - index);
        first..first + self.intervals[index].polynomials.len()
    }

    /// For each of those [lags](DelayLine::lags), the coefficients of the powers from 0 up.
    pub fn polynomials(&self, whole: usize) -> &[Vec<f64>] {
        &self.intervals[whole.min(self.steady_from())].polynomials
    }

    /// The weights at a `delay` that is not negative.
    pub fn taps(&self, delay: f64) -> impl Iterator<Item = Tap> {
        let whole = delay as usize;
        let x = delay - whole as f64 - 0.5;
        self.lags(whole).zip(self.polynomials(whole)).map(move |(lag, terms)| {
            let (value, slope) = terms
                .iter()
                .rfold((0.0, 0.0), |(value, slope), term| (value * x + term, slope * x + value));
            Tap { lag, value, slope }
        })
    }
}

/// What stands for the sample at `lag` in a dissipative line: the first lag that it reads, and its weights.
fn damped_sample(degree: Degree, lag: isize) -> (usize, Vec<f64>) {
    let filter = |flatness| {
        LowPass::maximally_flat(
            NonZeroUsize::new(flatness).unwrap_or(NonZeroUsize::MIN),
            NonZeroUsize::MIN,
        )
    };
    match usize::try_from(lag) {
        Err(_) => {
            let start = degree.get().min(MAX_START_DEGREE);
            (0, fitted_weights(start, 2 * start - 1, lag as f64))
        }
        Ok(lag @ (0 | 1)) => (lag, vec![1.0]),
        // Half the filter, since a sudden onset would itself reflect.
        Ok(2) => (
            0,
            filter(2)
                .weights()
                .iter()
                .enumerate()
                .map(|(k, weight)| 0.5 * (weight + f64::from(k == 2)))
                .collect(),
        ),
        Ok(lag) => {
            let filter = filter(FULL_LAG.min(degree.half_width() + 1));
            (lag - filter.half_length(), filter.weights().to_vec())
        }
    }
}

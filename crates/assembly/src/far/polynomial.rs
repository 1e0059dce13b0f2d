//! The polynomial through which a low-passed history is read between its steps.
//!
//! Lagrange's polynomial is exact at the frequency zero, and errs most at the top of the band. One
//! that is fitted to the whole band is as accurate with two taps fewer. It differs from Lagrange's
//! only by second and higher differences of the samples, so a straight line stays exact.

use std::array;

use faer::linalg::solvers::SolveLstsq;
use faer::{Col, Mat, c64};

use crate::limits::MAX_DEGREE;
use crate::potential::{Allowance, CheckedTarget, frequency};

/// The most terms of a polynomial, or functions in a spline's basis. That is also the most taps in
/// the filter of one receiver.
pub(crate) const TERMS: usize = MAX_DEGREE + 2;

/// The places at which a fit is judged, from the middle of an interval to a step beyond it.
/// Derived: they determine the even and the odd part of the longest polynomial, with one to spare.
const PLACES: usize = TERMS / 2 + 1;

/// A fit is judged at one in so many of an allowance's frequencies. A free choice: its error has
/// only a few ripples.
const FREQUENCY_STRIDE: usize = 4;

/// The weight of a slope's error, beside that of a value. A free choice: its sign changes from pair
/// to pair, so most of it cancels in a sum. `tests/fast.rs` bounds the error that results.
const SLOPE_WEIGHT: f64 = 1.0 / 3.0;

/// For each of 2q + 2 taps, the coefficients of the powers of x, which is the delay from the middle
/// of an interval. Tap 2q + 1 − m at x is tap m at −x.
#[derive(Debug, Clone)]
pub(crate) struct Polynomial {
    pub(super) taps: Vec<[f64; TERMS]>,
}

impl Polynomial {
    /// The polynomial for some `targets`, of at most this `half_width` (q).
    pub fn new(half_width: usize, allowance: &Allowance, targets: &[CheckedTarget]) -> Self {
        // A slope reads the curvature too, which a fit is not judged by.
        if targets.iter().any(|target| target.slope_direction().is_some()) {
            return Self::lagrange(half_width);
        }
        Self::shortest(half_width, allowance)
    }

    /// The shortest polynomial that keeps to an `allowance`, or else Lagrange's of this
    /// `half_width`.
    fn shortest(half_width: usize, allowance: &Allowance) -> Self {
        let fits = (1..half_width).rev().map_while(|q| Self::fitted(q, allowance));
        fits.last().unwrap_or_else(|| Self::lagrange(half_width))
    }

    pub fn half_width(&self) -> usize {
        self.taps.len() / 2 - 1
    }

    fn lagrange(q: usize) -> Self {
        Self { taps: (0..2 * q + 2).map(|tap| lagrange_tap(tap, q)).collect() }
    }

    /// The least-squares fit with the half-width `q`, if that keeps to the `allowance`.
    fn fitted(q: usize, allowance: &Allowance) -> Option<Self> {
        let served = allowance.served().iter().enumerate().skip(1).step_by(FREQUENCY_STRIDE);
        let waves: Vec<Wave> =
            served.map(|(index, &error)| Wave::new(frequency(index), error, q)).collect();
        let corrections = Self::corrections(q);
        if waves.len() < q {
            return None;
        }

        let mut fit = Self::lagrange(q);
        let misfits: Vec<f64> = waves.iter().flat_map(|wave| wave.misfits(&fit)).collect();
        let mut effects = Mat::zeros(misfits.len(), corrections.len());
        for (column, correction) in corrections.iter().enumerate() {
            let readings = waves.iter().flat_map(|wave| wave.readings(correction));
            for (effect, reading) in effects.col_as_slice_mut(column).iter_mut().zip(readings) {
                *effect = reading;
            }
        }

        let amounts = effects.qr().solve_lstsq(Col::from_fn(misfits.len(), |row| -misfits[row]));
        for (amount, correction) in amounts.iter().zip(&corrections) {
            let changes = correction.taps.as_flattened();
            for (coefficient, change) in fit.taps.as_flattened_mut().iter_mut().zip(changes) {
                *coefficient += amount * change;
            }
        }

        let keeps = |wave: &Wave| wave.misfits(&fit).map(|own| own * own).sum::<f64>() <= 1.0;
        waves.iter().all(keeps).then_some(fit)
    }

    /// What may be added to a polynomial of the half-width `q`: each central difference from the
    /// second on, times each power of x that has its parity.
    fn corrections(q: usize) -> Vec<Self> {
        let mut corrections = Vec::new();
        for order in 2..2 * q + 2 {
            let stencil = central_difference(order, q);
            for power in (order % 2..2 * q + 2).step_by(2) {
                let tap = |&weight: &f64| array::from_fn(|k| if k == power { weight } else { 0.0 });
                corrections.push(Self { taps: stencil.iter().map(tap).collect() });
            }
        }
        corrections
    }
}

/// A wave on which a polynomial is tried.
struct Wave {
    frequency: f64,
    allowed_error: f64,
    /// Its sample at each tap.
    samples: Vec<c64>,
}

impl Wave {
    fn new(frequency: f64, allowed_error: f64, q: usize) -> Self {
        let sample = |tap: usize| c64::cis(frequency * place_of(tap, q));
        Self { frequency, allowed_error, samples: (0..2 * q + 2).map(sample).collect() }
    }

    /// What a `polynomial` reads of it, scaled as its [misfits](Wave::misfits) are.
    fn readings(&self, polynomial: &Polynomial) -> impl Iterator<Item = f64> {
        self.differences(polynomial, 0.0)
    }

    /// The errors of a `polynomial`. Their squares add up to 1 if it just keeps to its allowance.
    fn misfits(&self, polynomial: &Polynomial) -> impl Iterator<Item = f64> {
        self.differences(polynomial, 1.0)
    }

    /// What a `polynomial` reads of the value and the slope at each place, less this `multiple` of
    /// the truth.
    fn differences(&self, polynomial: &Polynomial, multiple: f64) -> impl Iterator<Item = f64> {
        let coefficients: [c64; TERMS] = array::from_fn(|power| {
            self.samples.iter().zip(&polynomial.taps).map(|(sample, tap)| sample * tap[power]).sum()
        });

        (0..PLACES).flat_map(move |place| {
            let x = (place as f64 + 0.5) / PLACES as f64;
            let mut value = c64::ZERO;
            let mut slope = c64::ZERO;
            for coefficient in coefficients.iter().rev() {
                slope = slope * x + value;
                value = value * x + coefficient;
            }

            // A dual target's delays lie up to half a step on either side of a place in the
            // interval. So their density falls about linearly, to zero at a whole step.
            let scale = (2.0 * (1.0 - x) / PLACES as f64).sqrt() / self.allowed_error;
            let truth = multiple * c64::cis(self.frequency * x);
            let of_value = scale * (value - truth);
            let of_slope = scale * SLOPE_WEIGHT * (slope / self.frequency - c64::I * truth);
            [of_value.re, of_value.im, of_slope.re, of_slope.im]
        })
    }
}

/// The delay of a `tap`'s sample from the middle of the interval.
fn place_of(tap: usize, q: usize) -> f64 {
    tap as f64 - q as f64 - 0.5
}

/// The coefficients of the polynomial that is 1 at the sample of one `tap`, and 0 at the other
/// 2q + 1 samples about an interval.
fn lagrange_tap(tap: usize, q: usize) -> [f64; TERMS] {
    let mut powers = [0.0; TERMS];
    powers[0] = 1.0;
    for other in (0..2 * q + 2).filter(|&other| other != tap) {
        powers = array::from_fn(|k| {
            let lower = if k > 0 { powers[k - 1] } else { 0.0 };
            (lower - place_of(other, q) * powers[k]) / (place_of(tap, q) - place_of(other, q))
        });
    }
    powers
}

/// The weights of 2q + 2 samples in their difference of some `order` about the middle interval.
/// One of even order is the sum of those about the interval's two ends.
fn central_difference(order: usize, q: usize) -> Vec<f64> {
    let len = (order + 1).next_multiple_of(2);
    let mut weights = vec![0.0; 2 * q + 2];
    weights[q + 1 - len / 2] = 1.0;

    for pass in 0..len - 1 {
        let sign = if pass < order { -1.0 } else { 1.0 };
        for tap in (1..weights.len()).rev() {
            weights[tap] += sign * weights[tap - 1];
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FastSum;

    /// What a `polynomial` reads at `x` of a `signal` of the delay.
    fn read(polynomial: &Polynomial, x: f64, signal: impl Fn(f64) -> f64) -> f64 {
        let term = |(tap, powers): (usize, &[f64; TERMS])| {
            let weight = powers.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient);
            weight * signal(place_of(tap, polynomial.half_width()))
        };
        polynomial.taps.iter().enumerate().map(term).sum()
    }

    fn shortest(error: f64, band: f64) -> Polynomial {
        let accuracy = FastSum::new(error, band).unwrap();
        Polynomial::shortest(4, &Allowance::new(&[], |frequency| accuracy.error_at(frequency)))
    }

    #[test]
    fn six_fitted_taps_keep_an_error_that_lagrange_misses() {
        let largest_error = |polynomial: &Polynomial| {
            let mut largest = 0.0_f64;
            for frequency in (1..=50).map(|k| 0.01 * f64::from(k)) {
                for x in (-10..=10).map(|k| 0.05 * f64::from(k)) {
                    let wave = |delay: f64| (frequency * delay + 1.0).sin();
                    largest = largest.max((read(polynomial, x, wave) - wave(x)).abs());
                }
            }
            largest
        };

        let fit = shortest(5e-5, 0.5);
        assert_eq!(fit.taps.len(), 6);
        assert!(largest_error(&fit) < 0.5 * 5e-5);
        assert!(largest_error(&Polynomial::lagrange(2)) > 5e-5);
    }

    #[test]
    fn a_straight_line_is_exact_at_every_length() {
        let mut lengths = Vec::new();
        for error in [1e-2, 5e-5, 1e-6, 1e-7] {
            let fit = shortest(error, if error > 1e-7 { 0.5 } else { 1.0 });
            for x in [-1.0, -0.3, 0.0, 0.8] {
                assert!((read(&fit, x, |delay| 2.0 + delay) - (2.0 + x)).abs() < 1e-13);
            }
            lengths.push(fit.taps.len());
        }
        assert_eq!(lengths, [4, 6, 8, 10]);
    }
}

//! The recurrence of a material in runs that releases before 0.1.9 stored.
//!
//! Those runs hold only the material's model, from which their recurrence followed. A pole p with
//! the residue r turns the pressure u into y, where y′ = p y + r u. Over each step, that equation
//! was integrated exactly against the polynomial through the latest pressures.
//!
//! The constants here give those runs their meaning, and must not change.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::least_squares::least_squares;
use super::rational::{Rational, Term};
use super::recurrence::Recurrence;

/// The highest degree of a spline. A stored run may name any, and is refused only later.
const HIGHEST_DEGREE: usize = 8;

/// The frequencies up to the Nyquist frequency at which passivity is judged.
const FREQUENCIES: usize = 128;

/// The taps that the correction towards passivity adds.
const EXTRA_TAPS: usize = 4;

/// The weight that keeps the correction towards passivity small.
const RESTRAINT: f64 = 0.03;

/// The fraction of the way to its new optimum that the correction moves in an iteration.
const RELAXATION: f64 = 0.3;

/// The iterations of the correction.
const ITERATIONS: usize = 30;

/// Above this |z|, a [`moment`] comes from its recurrence. That multiplies an error by n/|z| at the
/// power n, and no spline has a degree above 8.
const LARGE_EXPONENT: f64 = 8.0;

/// The terms of the series of a [`moment`]. At |z| = 8 the next is 8⁵⁹/59! = 1e-27.
const SERIES_TERMS: usize = 59;

/// The recurrence that a run with this `step` and spline `degree` had for a `model`.
pub(crate) fn interpolating_recurrence(model: &Rational, step: f64, degree: usize) -> Recurrence {
    let degree = degree.min(HIGHEST_DEGREE);
    let mut taps = vec![0.0; degree + 1 + EXTRA_TAPS];
    taps[0] = model.constant;

    // The response of a pole to a single pressure follows the weights, and then only decays.
    let mut tails = Vec::new();
    for term in model.terms() {
        let decay = (term.pole() * step).exp();
        let weights = weights_of(term, step, degree);

        let mut response = Complex64::ZERO;
        for (lag, tap) in taps.iter_mut().enumerate() {
            response = decay * response + weights.get(lag).copied().unwrap_or_default();
            *tap += response.re;
        }
        tails.push(Term::new(decay, decay * response));
    }

    let uncorrected = Recurrence::new(taps.clone(), tails.clone());
    restore_passivity(&mut taps, &uncorrected, degree);
    Recurrence::new(taps, tails)
}

/// The weights in yₖ = exp(z) yₖ₋₁ + Σⱼ weightⱼ uₖ₋ⱼ, where z = pΔt.
///
/// Each is r Δt ∫ exp(zτ) ℓ(τ) dτ over the last step, where ℓ is the Lagrange polynomial of its
/// lag, and τ counts steps back from the present.
fn weights_of(term: &Term, step: f64, degree: usize) -> Vec<Complex64> {
    let z = term.pole() * step;
    let moments: Vec<Complex64> = (0..=degree).map(|power| moment(z, power)).collect();

    let mut weights = Vec::new();
    for lag in 0..=degree {
        let polynomial = lagrange(lag, degree);
        let integral: Complex64 = polynomial.iter().zip(&moments).map(|(a, b)| a * b).sum();
        weights.push(term.residue() * step * integral);
    }
    weights
}

/// Adds to the `taps` the delayed differences of order `degree` + 1 that take away most of the
/// negative real part of the `uncorrected` admittance.
fn restore_passivity(taps: &mut [f64], uncorrected: &Recurrence, degree: usize) {
    let difference = (0..=degree).fold(vec![1.0], |product, _| times_linear(&product, 0.5, -0.5));
    let filter = Recurrence::new(difference.clone(), Vec::new());
    let delayed_gain =
        |lag: usize, angle: f64| filter.at(angle) * Complex64::cis(-angle * lag as f64);

    let gains = std::array::from_fn(|lag| angles().map(|at| delayed_gain(lag, at)).collect());
    let conductances: Vec<f64> = angles().map(|angle| uncorrected.at(angle).re).collect();

    for (lag, amount) in passivating_amounts(&conductances, &gains).into_iter().enumerate() {
        for (tap, term) in taps[lag..].iter_mut().zip(&difference) {
            *tap += amount * term;
        }
    }
}

/// The amounts of some filters, with these `gains`, that best lift the negative `conductances` to
/// zero. Both are given at the [`angles`].
///
/// Each iteration solves a least-squares problem on the frequencies that are still active.
fn passivating_amounts(
    conductances: &[f64],
    gains: &[Vec<Complex64>; EXTRA_TAPS],
) -> [f64; EXTRA_TAPS] {
    let mut amounts = [0.0; EXTRA_TAPS];

    for _ in 0..ITERATIONS {
        let lift = |k: usize| gains.iter().zip(amounts).map(move |(own, times)| times * own[k].re);
        let active: Vec<usize> =
            (0..FREQUENCIES).filter(|&k| conductances[k] + lift(k).sum::<f64>() < 0.0).collect();

        // The correction should cancel the active conductances, and be small at all frequencies.
        let mut target: Vec<f64> = active.iter().map(|&k| -conductances[k]).collect();
        target.extend([0.0; 2 * FREQUENCIES]);
        let columns = gains.each_ref().map(|own| {
            let mut column: Vec<f64> = active.iter().map(|&k| own[k].re).collect();
            column.extend(own.iter().flat_map(|gain| [RESTRAINT * gain.re, RESTRAINT * gain.im]));
            column
        });

        for (amount, best) in amounts.iter_mut().zip(least_squares(&columns, &target)) {
            *amount += RELAXATION * (best - *amount);
        }
    }
    amounts
}

/// The frequencies at which a recurrence is judged, in radians a step.
fn angles() -> impl Iterator<Item = f64> {
    (1..=FREQUENCIES).map(|k| PI * k as f64 / FREQUENCIES as f64)
}

/// The coefficients, lowest first, of the polynomial that is 1 at `node`, and 0 at the other whole
/// numbers from 0 to `degree`.
fn lagrange(node: usize, degree: usize) -> Vec<f64> {
    let mut product = vec![1.0];
    for root in (0..=degree).filter(|&root| root != node) {
        let gap = node as f64 - root as f64;
        product = times_linear(&product, -(root as f64) / gap, 1.0 / gap);
    }
    product
}

/// The coefficients, lowest first, of a `polynomial` times (`constant` + `slope` · x).
fn times_linear(polynomial: &[f64], constant: f64, slope: f64) -> Vec<f64> {
    let mut product = vec![0.0; polynomial.len() + 1];
    for (power, coefficient) in polynomial.iter().enumerate() {
        product[power] += constant * coefficient;
        product[power + 1] += slope * coefficient;
    }
    product
}

/// Mₙ = ∫ τⁿ exp(zτ) dτ from 0 to 1, where n is the `power`.
fn moment(z: Complex64, power: usize) -> Complex64 {
    if z.norm() > LARGE_EXPONENT {
        // By parts, Mₙ = (exp z − n Mₙ₋₁)/z.
        let zeroth = (z.exp() - 1.0) / z;
        return (1..=power).fold(zeroth, |lower, n| (z.exp() - n as f64 * lower) / z);
    }

    // Term by term, Mₙ = Σₖ zᵏ/(k! (n + k + 1)).
    let mut sum = Complex64::ZERO;
    let mut term = Complex64::ONE;
    for k in 0..SERIES_TERMS {
        sum += term / (power + k + 1) as f64;
        term = term * z / (k + 1) as f64;
    }
    sum
}

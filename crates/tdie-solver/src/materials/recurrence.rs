//! An admittance in discrete time: a recurrence for each pole, of the order of the scheme.
//!
//! Over each step, a pole's equation is integrated exactly against the polynomial through the latest pressures.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::least_squares::least_squares;
use super::rational::Rational;

/// Frequencies up to the Nyquist frequency at which passivity is judged.
const FREQUENCIES: usize = 128;
/// Taps of the correction towards passivity, and the weight that keeps it small. More would cost accuracy.
/// `cargo xtask convergence stability-surroundings` tests the result.
const EXTRA_TAPS: usize = 4;
const RESTRAINT: f64 = 0.03;

#[derive(Debug, Clone)]
pub(crate) struct Recurrence {
    /// The weights of the pressures from lag 0 that pass no pole.
    direct: Vec<f64>,
    modes: Vec<Mode>,
}

/// y(k) = `decay` y(k − 1) + Σⱼ `weights`[j] u(k − j).
#[derive(Debug, Clone)]
struct Mode {
    decay: Complex64,
    weights: Vec<Complex64>,
}

/// The coefficients of a polynomial times `a` + `b` x.
fn times_linear(polynomial: &[f64], [a, b]: [f64; 2]) -> Vec<f64> {
    let at = |k: usize| polynomial.get(k).copied().unwrap_or(0.0);
    (0..=polynomial.len()).map(|k| a * at(k) + b * at(k.wrapping_sub(1))).collect()
}

/// ∫ τⁿ exp(zτ) dτ from 0 to 1. The recurrence is stable for a large z, and the series for a small one.
fn moment(z: Complex64, power: usize) -> Complex64 {
    if z.norm() > 8.0 {
        return (1..=power).fold((z.exp() - 1.0) / z, |lower, n| (z.exp() - n as f64 * lower) / z);
    }
    let terms = (1..60).scan(Complex64::ONE, |term, k| {
        Some(std::mem::replace(term, *term * z / k as f64) / (power + k) as f64)
    });
    terms.sum()
}

impl Mode {
    fn new([pole, residue]: [Complex64; 2], step: f64, degree: usize) -> Self {
        let weight = |lag: usize| {
            let others = (0..=degree).filter(|&other| other != lag).map(|other| other as f64);
            let lagrange = others.fold(vec![1.0], |product, other| {
                times_linear(&product, [-other, 1.0].map(|x| x / (lag as f64 - other)))
            });
            residue
                * step
                * lagrange
                    .iter()
                    .enumerate()
                    .map(|(power, term)| term * moment(pole * step, power))
                    .sum::<Complex64>()
        };
        Self { decay: (pole * step).exp(), weights: (0..=degree).map(weight).collect() }
    }
}

/// The gain of `weights` from lag 0, at `angle` radians a step.
fn gain<T: Copy + Into<Complex64>>(weights: &[T], angle: f64) -> Complex64 {
    weights
        .iter()
        .rfold(Complex64::ZERO, |sum, &weight| sum * Complex64::cis(-angle) + weight.into())
}

fn angles() -> impl Iterator<Item = f64> + Clone {
    (1..=FREQUENCIES).map(|k| PI * k as f64 / FREQUENCIES as f64)
}

impl Recurrence {
    /// Its error is of order `degree` + 1 in the `step`.
    pub fn new(model: &Rational, step: f64, degree: usize) -> Self {
        let modes = model.terms().map(|term| Mode::new(term, step, degree)).collect();
        let mut recurrence = Self { direct: vec![0.0; degree + 1 + EXTRA_TAPS], modes };
        recurrence.direct[0] = model.constant;
        recurrence.restore_passivity(degree);
        recurrence
    }

    /// The admittance at `angle` radians a step.
    fn at(&self, angle: f64) -> Complex64 {
        let of = |mode: &Mode, angle: f64| {
            gain(&mode.weights, angle) / (1.0 - mode.decay * Complex64::cis(-angle))
        };
        gain(&self.direct, angle)
            + self
                .modes
                .iter()
                .map(|mode| 0.5 * (of(mode, angle) + of(mode, -angle).conj()))
                .sum::<Complex64>()
    }

    /// A one-sided polynomial makes the real part negative at high frequencies. Differences of the order of its error
    /// take away most of that, and Dahlquist's barrier allows no more.
    fn restore_passivity(&mut self, degree: usize) {
        let difference =
            (0..=degree).fold(vec![1.0], |product, _| times_linear(&product, [0.5, -0.5]));
        let plain: Vec<f64> = angles().map(|angle| self.at(angle).re).collect();
        let shifted = |lag: usize| {
            angles()
                .map(|angle| gain(&difference, angle) * Complex64::cis(-angle * lag as f64))
                .collect()
        };
        let gains: Vec<Vec<Complex64>> = (0..EXTRA_TAPS).map(shifted).collect();
        let mut amounts = [0.0; EXTRA_TAPS];
        for _ in 0..30 {
            let real = |k: usize| {
                plain[k]
                    + gains
                        .iter()
                        .zip(amounts)
                        .map(|(gain, amount)| amount * gain[k].re)
                        .sum::<f64>()
            };
            let active: Vec<usize> = (0..FREQUENCIES).filter(|&k| real(k) < 0.0).collect();
            let column = |gain: &Vec<Complex64>| {
                let restraints =
                    gain.iter().flat_map(|value| [value.re, value.im]).map(|part| RESTRAINT * part);
                active.iter().map(|&k| gain[k].re).chain(restraints).collect()
            };
            let columns: Vec<Vec<f64>> = gains.iter().map(column).collect();
            let target: Vec<f64> =
                active.iter().map(|&k| -plain[k]).chain([0.0; 2 * FREQUENCIES]).collect();
            let best =
                least_squares(&columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), &target);
            amounts
                .iter_mut()
                .zip(best)
                .for_each(|(amount, best)| *amount += 0.3 * (best - *amount));
        }
        for (lag, amount) in amounts.into_iter().enumerate() {
            self.direct[lag..]
                .iter_mut()
                .zip(&difference)
                .for_each(|(weight, term)| *weight += amount * term);
        }
    }

    /// The weight of the current pressure.
    pub fn instantaneous(&self) -> f64 {
        self.direct[0] + self.modes.iter().map(|mode| mode.weights[0].re).sum::<f64>()
    }

    /// The largest magnitude of the admittance.
    pub fn peak(&self) -> f64 {
        angles().map(|angle| self.at(angle).norm()).fold(0.0, f64::max)
    }

    /// The number of pressures that [`Recurrence::advance`] reads.
    pub fn depth(&self) -> usize {
        self.direct.len() - 1
    }

    /// The state of one node at rest.
    pub fn at_rest(&self) -> Vec<Complex64> {
        vec![Complex64::ZERO; self.modes.len()]
    }

    /// Takes a node's latest `pressures`, from the newest. Returns what they and all earlier ones add to the next step.
    pub fn advance(&self, state: &mut [Complex64], pressures: &[f64]) -> f64 {
        let mut sum: f64 =
            self.direct[1..].iter().zip(pressures).map(|(weight, value)| weight * value).sum();
        for (mode, known) in self.modes.iter().zip(state) {
            let past: Complex64 =
                mode.weights[1..].iter().zip(pressures).map(|(weight, value)| weight * value).sum();
            let next = mode.decay * (*known + mode.weights[0] * pressures[0]) + past;
            // Subnormal numbers are slow.
            *known = if next.l1_norm() < 1e-250 { Complex64::ZERO } else { next };
            sum += known.re;
        }
        sum
    }
}

#[test]
fn a_tone_meets_the_admittance_at_the_order_of_the_scheme() {
    let mut model = Rational::default();
    model.add(Complex64::new(-0.3, 1.2), Complex64::new(0.6, 0.15));
    for degree in [2, 4, 6] {
        let error = |step: f64| {
            let recurrence = Recurrence::new(&model, step, degree);
            let (mut state, steps) = (recurrence.at_rest(), (150.0 / step) as usize);
            let errors = (1..steps).map(|k| {
                let time = k as f64 * step;
                let pressures: Vec<f64> =
                    (1..=recurrence.depth()).map(|lag| (time - lag as f64 * step).cos()).collect();
                let found = recurrence.instantaneous() * time.cos()
                    + recurrence.advance(&mut state, &pressures);
                (found - (model.at(0.5 / PI) * Complex64::cis(time)).re).abs()
            });
            errors.collect::<Vec<_>>()[steps * 2 / 3..].iter().copied().fold(0.0, f64::max)
        };
        assert!((error(0.2) / error(0.1)).log2() > degree as f64 + 0.5, "degree {degree}");
    }
}

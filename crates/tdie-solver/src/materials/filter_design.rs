//! The recurrence that is nearest to a material's model, among those that are stable.
//!
//! Its tails decay as the model's poles do. Their weights and the taps enter the admittance
//! linearly, and a stable [`Sector`] is convex. So they follow from least squares with
//! inequalities.
//!
//! A wall with some loss keeps its model to a high order in the step. One without any keeps it only
//! to order 2, which by Dahlquist's barrier is all that a passive filter can do.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use num_complex::Complex64;

use super::least_squares::{LinearRow, with_inequalities};
use super::rational::{Rational, Term};
use super::recurrence::Recurrence;
use super::sector::Sector;

/// The free taps. Free choice: 8 about double the error of a spring, and 16 hardly lower it.
const TAPS: usize = 12;

/// A pole that decays by more nepers than this in a step gets no tail.
///
/// Derived: the taps then hold all but exp(−12) = 6e-6 of its response, and imitate the rest.
const FASTEST_TAIL: f64 = 1.0;

/// The frequencies that are spread evenly up to the Nyquist frequency.
///
/// Derived: ten of them fall on each half period of the last tap.
const EVEN_FREQUENCIES: usize = 10 * TAPS;

/// The frequencies that are spread evenly in the logarithm, from below the band.
///
/// Free choice: with the even ones, they give the band and all above it about equal numbers.
const LOGARITHMIC_FREQUENCIES: usize = 160;

/// The first of those over the lowest frequency of the band. Free choice: a decade below it.
const BELOW_BAND: f64 = 0.1;

/// The frequencies on each side of a pole's peak, which the others may miss.
///
/// Free choice: the pole's phase turns by 11° from each to the next.
const PEAK_FREQUENCIES: i32 = 7;

/// Above the band, the weight of an error falls with this power of the frequency.
///
/// Free choice: a lower power costs accuracy within the band, and a higher one gains none.
const ROLL_OFF: i32 = 4;

/// The least weight of an error. Free choice: the inequalities then still hold to eight digits.
const LEAST_WEIGHT: f64 = 1e-7;

/// The weight of the error at zero frequency. Free choice: it makes that error negligible.
const STEADY_WEIGHT: f64 = 1e3;

/// The band counts as ending at no more than this many radians a step.
///
/// Free choice: four steps to the period are the fewest that any spline resolves.
const HIGHEST_ANGLE: f64 = FRAC_PI_2;

/// Errors count relative to the admittance, or to this fraction of its peak in the band if that is
/// more. Free choice: it is a tenth of what the fit of the model has, so that this adds little.
const LEAST_SIZE: f64 = 0.01;

/// The recurrence for a `model` at this `step`. The `band` holds the frequencies that matter.
pub(crate) fn design_recurrence(
    model: &Rational,
    band: [f64; 2],
    step: f64,
    sector: Sector,
) -> Recurrence {
    let [lowest, highest] = band.map(|frequency| (TAU * frequency * step).min(HIGHEST_ANGLE));
    let basis = Basis::new(model, step);
    let angles = judged_angles(lowest, &basis);

    let wanted = |angle: f64| model.at(angle / (TAU * step));
    let in_band = angles.iter().filter(|&&angle| angle <= highest);
    let peak = in_band.map(|&angle| wanted(angle).norm()).fold(0.0, f64::max);
    if peak == 0.0 {
        return Recurrence::default();
    }

    let mut equations = Vec::new();
    let mut inequalities = Vec::new();
    for &angle in &angles {
        let gains = basis.gains(angle);
        let real_parts = |factor: Complex64| gains.iter().map(|gain| (factor * gain).re).collect();

        let admittance = wanted(angle);
        let share = (highest / angle).powi(ROLL_OFF).clamp(LEAST_WEIGHT, 1.0);
        let weight = share / admittance.norm().max(LEAST_SIZE * peak);
        for factor in [weight.into(), weight * Complex64::I] {
            equations
                .push(LinearRow { factors: real_parts(factor), value: (factor * admittance).re });
        }

        for side in sector.half_planes(angle) {
            inequalities.push(LinearRow { factors: real_parts(side.turn), value: side.least });
        }
    }

    // A sealed room would leak, or fill up, through any error at zero frequency.
    let weight = STEADY_WEIGHT / (LEAST_SIZE * peak);
    let factors = basis.gains(0.0).iter().map(|gain| weight * gain.re).collect();
    equations.push(LinearRow { factors, value: weight * wanted(0.0).re });

    basis.recurrence(&with_inequalities(&equations, &inequalities))
}

/// The filters that a recurrence is a sum of: each tap, and each tail with a real or an imaginary
/// weight.
struct Basis {
    /// The poles that get a tail, each times the step.
    exponents: Vec<Complex64>,
}

impl Basis {
    fn new(model: &Rational, step: f64) -> Self {
        // A pole above the Nyquist frequency is smooth below it, where the taps can follow it.
        let exponents = model.terms().iter().map(|term| term.pole() * step);
        let lasting = exponents.filter(|own| -own.re < FASTEST_TAIL && own.im.abs() < PI);

        Self { exponents: lasting.collect() }
    }

    /// The admittance of each filter at `angle` radians a step.
    fn gains(&self, angle: f64) -> Vec<Complex64> {
        let delay = |lag: usize| Complex64::cis(-angle * lag as f64);
        let mut gains: Vec<Complex64> = (0..TAPS).map(delay).collect();

        for exponent in &self.exponents {
            let direct = 0.5 * delay(TAPS) / (1.0 - exponent.exp() * delay(1));
            let conjugate = 0.5 * delay(TAPS) / (1.0 - exponent.conj().exp() * delay(1));

            gains.push(direct + conjugate);
            if exponent.im != 0.0 {
                gains.push(Complex64::I * (direct - conjugate));
            }
        }
        gains
    }

    /// The sum of the filters with these `weights`.
    fn recurrence(&self, weights: &[f64]) -> Recurrence {
        let (taps, of_tails) = weights.split_at(TAPS);
        let mut of_tails = of_tails.iter().copied();

        let mut tails = Vec::new();
        for exponent in &self.exponents {
            let real = of_tails.next().unwrap_or(0.0);
            let imaginary = if exponent.im != 0.0 { of_tails.next().unwrap_or(0.0) } else { 0.0 };
            tails.push(Term::new(exponent.exp(), Complex64::new(real, imaginary)));
        }
        Recurrence::new(taps.to_vec(), tails)
    }
}

/// The frequencies at which a recurrence is fitted and held stable, in radians a step.
fn judged_angles(lowest_of_band: f64, basis: &Basis) -> Vec<f64> {
    let even = (1..=EVEN_FREQUENCIES).map(|k| PI * k as f64 / EVEN_FREQUENCIES as f64);
    let mut angles: Vec<f64> = even.collect();

    let first = BELOW_BAND * lowest_of_band;
    for k in 0..LOGARITHMIC_FREQUENCIES {
        angles.push(first * (PI / first).powf(k as f64 / LOGARITHMIC_FREQUENCIES as f64));
    }

    for exponent in &basis.exponents {
        for k in -PEAK_FREQUENCIES..=PEAK_FREQUENCIES {
            let phase = FRAC_PI_2 * f64::from(k) / f64::from(PEAK_FREQUENCIES + 1);
            angles.push(exponent.im.abs() - exponent.re * phase.tan());
        }
    }

    angles.retain(|&angle| 0.0 < angle && angle <= PI);
    angles
}

#[cfg(test)]
mod tests {
    use super::super::sector::Clearance;
    use super::*;

    /// A mass on a spring, whose admittance has this `peak` at the frequency 1.
    fn resonance(quality: f64, peak: f64) -> Rational {
        let width = TAU / quality;
        let pole = width * Complex64::new(-0.5, (quality * quality - 0.25).sqrt());

        let mut model = Rational::default();
        model.add(pole, peak * width * pole / Complex64::new(0.0, pole.im));
        model
    }

    /// The largest relative error up to the `highest` frequency, which has this `angle` in a step.
    fn error(model: &Rational, highest: f64, angle: f64) -> f64 {
        let step = angle / (TAU * highest);
        let sector = Sector { degree: 4, clearance: Clearance::Open };
        let recurrence = design_recurrence(model, [0.1 * highest, highest], step, sector);

        let error_at =
            |share: f64| (recurrence.at(share * angle) / model.at(share * highest) - 1.0).norm();
        (10..=100).map(|k| error_at(0.01 * f64::from(k))).fold(0.0, f64::max)
    }

    #[test]
    fn a_panel_and_a_spring_converge_at_order_two_or_more() {
        let panel = (resonance(2.0, 1.0), 1.7);
        let spring = (resonance(50.0, 1000.0), 1.0 / 16.0);

        for (model, highest) in [panel, spring] {
            assert!(error(&model, highest, 0.1) < 0.25 * error(&model, highest, 0.2));
        }
    }

    #[test]
    fn every_branch_stays_in_its_sector_between_the_judged_frequencies() {
        let sector = Sector { degree: 6, clearance: Clearance::Gap };

        for quality in [0.6, 7.0, 50.0] {
            for resonant_angle in [0.02, 0.3, 1.0, 2.5, 3.1, 7.0] {
                let step = resonant_angle / TAU;
                let band = [0.05 / resonant_angle, 0.5 / resonant_angle];
                let recurrence = design_recurrence(&resonance(quality, 30.0), band, step, sector);

                for angle in (1..=3000).map(|k| PI * f64::from(k) / 3000.0) {
                    let admittance = recurrence.at(angle);
                    for side in sector.half_planes(angle) {
                        // Between frequencies that are 11° apart, a circle bulges by 2% of its
                        // radius.
                        let slack = 0.02 * admittance.norm();
                        let excess = (side.turn * admittance).re - side.least;
                        assert!(
                            excess > -slack,
                            "{quality} {resonant_angle} {angle}: {admittance}"
                        );
                    }
                }
            }
        }
    }
}

//! Absorption coefficients for random incidence, and a passive wall that has them.

use num_complex::Complex64;

use super::branches::{Branches, Condition};
use super::rational::Rational;

/// The real admittance that absorbs most, which is 0.951.
const BEST_ADMITTANCE: f64 = 0.638;
/// The coefficient to which larger ones are capped.
pub(super) const CAP: f64 = 0.95;
/// Frequencies in an octave at which the coefficients are interpolated, and the weight of those against the given ones.
const IN_OCTAVE: f64 = 4.0;
const BETWEEN: f64 = 0.2;
/// The weight that draws the wall towards the resistive one with the same coefficient.
const RESISTIVE: f64 = 0.03;
/// Gauss–Newton steps.
const ITERATIONS: usize = 12;

/// Paris's formula, ∫ (1 − |R(θ)|²) sin 2θ dθ, for a locally reacting wall.
pub(crate) fn random_incidence(admittance: Complex64) -> f64 {
    let (g, square) = (admittance.re, admittance.norm_sqr());
    let b = admittance.im.abs().max(1e-9 * g);
    let logarithm = ((1.0 + 2.0 * g) / square).ln_1p();
    if g > 1e-100 {
        8.0 * g * (1.0 - g * logarithm + (g * g - b * b) / b * b.atan2(g + square))
    } else {
        0.0
    }
}

/// The lesser of the two real admittances with this `coefficient`.
fn resistive(coefficient: f64) -> f64 {
    let (mut low, mut high) = (0.0, BEST_ADMITTANCE);
    for _ in 0..50 {
        let middle = 0.5 * (low + high);
        *(if random_incidence(middle.into()) < coefficient { &mut low } else { &mut high }) =
            middle;
    }
    low
}

/// A coefficient that the wall should have.
struct Wanted {
    frequency: f64,
    coefficient: f64,
    weight: f64,
}

impl Wanted {
    /// Its conditions, linearised about the admittance so far.
    fn conditions(&self, about: Complex64) -> [Condition; 3] {
        let (frequency, change) = (self.frequency, 1e-6);
        let slope = |along: Complex64| {
            (random_incidence(about + change * along) - random_incidence(about)) / change
        };
        let factor = self.weight * Complex64::new(slope(1.0.into()), -slope(Complex64::I));
        let value =
            (factor * about).re + self.weight * (self.coefficient - random_incidence(about));
        let [real, imaginary] = Condition::both(
            frequency,
            resistive(self.coefficient).into(),
            [RESISTIVE * self.weight; 2],
        );
        [Condition { frequency, factor, value }, real, imaginary]
    }
}

/// The wall for `rows` of frequency and coefficient. Between them it follows straight lines over the octaves, and
/// beyond them it stays level.
pub(super) fn wall_for(rows: &[(f64, f64)]) -> Rational {
    let rows: Vec<(f64, f64)> =
        rows.iter().map(|&(frequency, value)| (frequency, value.min(CAP))).collect();
    let (low, high) = (rows[0].0 / 4.0, 4.0 * rows[rows.len() - 1].0);
    let interpolated = |frequency: f64| {
        let next = rows.partition_point(|row| row.0 < frequency);
        let [(f0, a), (f1, b)] = [next.max(1) - 1, next.min(rows.len() - 1)].map(|k| rows[k]);
        if f0 == f1 { a } else { a + (b - a) * (frequency / f0).ln() / (f1 / f0).ln() }
    };
    // An error matters in proportion to the coefficient, as it does to a time of reverberation.
    let wanted = |frequency: f64, weight: f64| {
        let coefficient = interpolated(frequency);
        Wanted { frequency, coefficient, weight: weight / coefficient.max(0.05) }
    };
    let count = (IN_OCTAVE * (high / low).log2()).ceil().min(200.0) as usize;
    let between =
        (0..=count).map(|k| wanted(low * (high / low).powf(k as f64 / count as f64), BETWEEN));
    let given = rows.iter().step_by(rows.len().div_ceil(100)).map(|row| wanted(row.0, 1.0));
    let wanted: Vec<Wanted> = between.chain(given).collect();
    let branches =
        Branches { frequencies: low / 2.0..=2.0 * high, most_quality: 3.0, penalty: RESISTIVE };
    let mut about: Vec<Complex64> =
        wanted.iter().map(|row| resistive(row.coefficient).into()).collect();
    let mut wall = Rational::default();
    for _ in 0..ITERATIONS {
        let conditions: Vec<Condition> =
            wanted.iter().zip(&about).flat_map(|(row, &at)| row.conditions(at)).collect();
        wall = branches.fit_in_rounds(&conditions, 1);
        about
            .iter_mut()
            .zip(&wanted)
            .for_each(|(at, row)| *at = 0.5 * (*at + wall.at(row.frequency)));
    }
    wall
}

#[test]
fn the_closed_form_is_the_mean_over_all_angles() {
    for admittance in
        [[0.05, 0.0], [0.638, 0.0], [0.2, 0.5], [1.5, -0.7]].map(|[re, im]| Complex64::new(re, im))
    {
        let absorbed = |cosine: f64| {
            (1.0 - ((cosine - admittance) / (cosine + admittance)).norm_sqr()) * 2.0 * cosine
        };
        let mean = (0..10_000).map(|k| absorbed((f64::from(k) + 0.5) * 1e-4)).sum::<f64>() * 1e-4;
        assert!((random_incidence(admittance) - mean).abs() < 1e-6, "{admittance}");
    }
}

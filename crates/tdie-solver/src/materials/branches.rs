//! Admittances as sums of branches 1/(R + iωM + K/(iω)).
//!
//! Each branch is passive, so any sum of them with no negative weight is too, whatever the data
//! that it was fitted to. A fit picks branches from a lattice of frequencies and quality factors,
//! and then from ever closer neighbours of those in use.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::least_squares::{Weight, non_negative};
use super::rational::Rational;

/// The spacing of the lattice in the logarithm of the frequency. This is a free choice: a closer
/// lattice costs time, and a wider one may miss a sharp resonance.
const FREQUENCY_SPACING: f64 = 0.2;

/// The spacing of the lattice in the logarithm of the quality factor, which about doubles it. This
/// is a free choice, and can be wide, since a fit depends little on the width of a peak.
const QUALITY_SPACING: f64 = 0.7;

/// The most intervals between the lattice's frequencies, however wide the band. This free choice
/// bounds the time of a fit.
const MOST_INTERVALS: f64 = 200.0;

/// Each round tries neighbours that are this much closer than the last. This is a free choice
/// above ½, so that later rounds can still make up for a wrong move.
const NARROWING: f64 = 0.6;

/// The rounds of a full fit. This is a free choice of time against accuracy: the last round moves
/// a frequency by 0.2 · 0.6¹¹, which is 0.07%.
const ROUNDS: i32 = 12;

/// The broadest resonance. This is a free choice: a broader one adds little to the branches that
/// have only a mass or only a spring.
const LEAST_QUALITY: f64 = 0.15;

/// The quality factor at which the two poles of a resonant branch meet.
const CRITICAL_QUALITY: f64 = 0.5;

/// No branch comes nearer than this to the critical quality factor, where its partial fractions
/// cancel. This is a free choice, which keeps the loss below one digit.
const CRITICAL_GAP: f64 = 0.01;

/// The corner of a plain spring, over the highest frequency of the lattice. This is a free choice:
/// it leaves the spring a loss angle below 1e-5, and its partial fractions cancel to five digits.
const SPRING_CORNER: f64 = 1e5;

/// An admittance 1/(1 + iX), whose peak within the lattice is 1. Frequencies are in cycles.
#[derive(Debug, Clone, Copy)]
enum Branch {
    /// X = 0.
    Resistance,
    /// X = f/`corner`: a mass, which blocks the frequencies above the corner.
    Massive { corner: f64 },
    /// X = −`corner`/f: a spring, which blocks the frequencies below the corner.
    Stiff { corner: f64 },
    /// A spring with hardly any loss, which is scaled to have the admittance i at `unit`.
    Spring { unit: f64 },
    /// X = `quality` · (f/`resonance` − `resonance`/f): a mass on a spring.
    Resonant { resonance: f64, quality: f64 },
}

impl Branch {
    /// The stiff branch that a [spring](Self::Spring) is a multiple of.
    fn of_spring(unit: f64) -> Self {
        Self::Stiff { corner: SPRING_CORNER * unit }
    }

    /// The admittance at `frequency`.
    fn at(self, frequency: f64) -> Complex64 {
        let reactance = match self {
            Self::Resistance => 0.0,
            Self::Massive { corner } => frequency / corner,
            Self::Stiff { corner } => -corner / frequency,
            Self::Spring { unit } => return SPRING_CORNER * Self::of_spring(unit).at(frequency),
            Self::Resonant { resonance, quality } => {
                quality * (frequency / resonance - resonance / frequency)
            }
        };
        Complex64::new(1.0, reactance).inv()
    }

    /// Adds the partial fractions of `weight` times this branch to `sum`.
    fn add_to(self, sum: &mut Rational, weight: f64) {
        match self {
            Self::Resistance => sum.constant += weight,
            Self::Massive { corner } => {
                sum.add((-TAU * corner).into(), (weight * TAU * corner).into());
            }
            // A stiff and a massive branch with one corner add up to 1.
            Self::Stiff { corner } => {
                sum.constant += weight;
                Self::Massive { corner }.add_to(sum, -weight);
            }
            Self::Spring { unit } => Self::of_spring(unit).add_to(sum, SPRING_CORNER * weight),
            // With s = iω, the branch is width · s/((s − first)(s − second)).
            Self::Resonant { resonance, quality } => {
                let width = TAU * resonance / quality;
                let root = Complex64::from(0.25 - quality * quality).sqrt();
                let first = width * (root - 0.5);
                let second = width * (-root - 0.5);
                let residue =
                    |pole: Complex64, other: Complex64| weight * width * pole / (pole - other);

                if quality > CRITICAL_QUALITY {
                    // The poles are conjugate, and the real part of one term stands for both.
                    sum.add(first, 2.0 * residue(first, second));
                } else {
                    sum.add(first, residue(first, second));
                    sum.add(second, residue(second, first));
                }
            }
        }
    }

    /// The branch with its frequency multiplied by `higher`, and its quality factor by `sharper`.
    fn scaled(self, higher: f64, sharper: f64) -> Self {
        match self {
            Self::Resistance | Self::Spring { .. } => self,
            Self::Massive { corner } => Self::Massive { corner: higher * corner },
            Self::Stiff { corner } => Self::Stiff { corner: higher * corner },
            Self::Resonant { resonance, quality } => {
                Self::Resonant { resonance: higher * resonance, quality: sharper * quality }
            }
        }
    }

    /// The four neighbours that lie this `fraction` of the lattice's spacing away.
    fn neighbours(self, fraction: f64) -> [Self; 4] {
        let higher = (FREQUENCY_SPACING * fraction).exp();
        let sharper = (QUALITY_SPACING * fraction).exp();
        [
            self.scaled(higher, 1.0),
            self.scaled(1.0 / higher, 1.0),
            self.scaled(1.0, sharper),
            self.scaled(1.0, 1.0 / sharper),
        ]
    }
}

/// One linear equation of a fit: Re(`factor` · admittance at `frequency`) = `value`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Condition {
    pub frequency: f64,
    pub factor: Complex64,
    pub value: f64,
}

impl Condition {
    /// The conditions that ask for the real and for the imaginary part of `admittance`.
    pub fn for_admittance(frequency: f64, admittance: Complex64, weight: f64) -> [Self; 2] {
        let factors = [weight.into(), -weight * Complex64::I];
        factors.map(|factor| Self { frequency, factor, value: (factor * admittance).re })
    }
}

/// The branches that a fit may choose from.
#[derive(Clone)]
pub(super) struct Branches {
    /// The range of their corners and resonances.
    pub frequencies: RangeInclusive<f64>,
    /// The highest quality factor. A sharper resonance could hide between the rows of the data.
    pub most_quality: f64,
    /// The error that a fit accepts for each unit of the branches' peaks. It keeps them few and
    /// broad, and the model small where there are no data.
    pub penalty: f64,
}

impl Branches {
    /// The sum of branches that meets the `conditions` best.
    pub fn fit(&self, conditions: &[Condition]) -> Rational {
        self.fit_in_rounds(conditions, ROUNDS)
    }

    /// The best sum of the lattice's own branches, with no search among their neighbours.
    pub fn rough_fit(&self, conditions: &[Condition]) -> Rational {
        self.fit_in_rounds(conditions, 1)
    }

    fn fit_in_rounds(&self, conditions: &[Condition], rounds: i32) -> Rational {
        // The last equation is the penalty, which asks that the weights add up to zero.
        let target: Vec<f64> = conditions.iter().map(|row| row.value).chain([0.0]).collect();
        let mut branches = self.lattice();
        let mut columns: Vec<Vec<f64>> =
            branches.iter().map(|&branch| self.column(branch, conditions)).collect();
        let mut weights: Vec<Weight> = Vec::new();

        for round in 0..rounds {
            for weight in &weights {
                for neighbour in branches[weight.column].neighbours(NARROWING.powi(round)) {
                    if self.allows(neighbour) {
                        branches.push(neighbour);
                        columns.push(self.column(neighbour, conditions));
                    }
                }
            }
            weights = non_negative(&columns, &target, weights);
        }

        let mut sum = Rational::default();
        for weight in weights {
            branches[weight.column].add_to(&mut sum, weight.value);
        }
        sum
    }

    /// What a unit of `branch` adds to each of the `conditions`, and then to the penalty.
    fn column(&self, branch: Branch, conditions: &[Condition]) -> Vec<f64> {
        let values = conditions.iter().map(|row| (row.factor * branch.at(row.frequency)).re);
        values.chain([self.penalty]).collect()
    }

    /// The branches with which a fit begins.
    fn lattice(&self) -> Vec<Branch> {
        let low = *self.frequencies.start();
        let high = *self.frequencies.end();
        let spacing = FREQUENCY_SPACING.max((high.ln() - low.ln()) / MOST_INTERVALS);

        let mut branches = Vec::new();
        for frequency in geometric_series(low, high, spacing) {
            for quality in geometric_series(LEAST_QUALITY, self.most_quality, QUALITY_SPACING) {
                branches.push(Branch::Resonant { resonance: frequency, quality });
            }
            branches.push(Branch::Massive { corner: frequency });
            branches.push(Branch::Stiff { corner: frequency });
        }
        branches.extend([Branch::Resistance, Branch::Spring { unit: high }]);

        branches.retain(|&branch| self.allows(branch));
        branches
    }

    fn allows(&self, branch: Branch) -> bool {
        match branch {
            Branch::Resistance | Branch::Spring { .. } => true,
            Branch::Massive { corner } | Branch::Stiff { corner } => {
                self.frequencies.contains(&corner)
            }
            Branch::Resonant { resonance, quality } => {
                self.frequencies.contains(&resonance)
                    && (LEAST_QUALITY..=self.most_quality).contains(&quality)
                    && (quality - CRITICAL_QUALITY).abs() > CRITICAL_GAP
            }
        }
    }
}

/// The numbers from `first` up to at most `last`, whose logarithms are `spacing` apart.
fn geometric_series(first: f64, last: f64, spacing: f64) -> impl Iterator<Item = f64> {
    let terms = (0..).map(move |k| first * (spacing * f64::from(k)).exp());
    terms.take_while(move |&term| term <= last)
}

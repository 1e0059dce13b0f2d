//! Admittances as sums of branches 1/(R + iωM + K/(iω)). With no negative weight, any such sum is passive.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::least_squares::non_negative;
use super::rational::Rational;

/// The spacing of the first candidates, in the logarithms of their frequencies and of their quality factors.
const SPACING: [f64; 2] = [0.2, 0.7];
/// Each round tries neighbours that are this much closer than the last.
const NARROWING: f64 = 0.6;
const ROUNDS: i32 = 12;
const LEAST_QUALITY: f64 = 0.15;

/// One with a peak admittance of 1. Frequencies are in cycles.
#[derive(Debug, Clone, Copy)]
enum Branch {
    Resistance,
    /// With a mass, above this frequency.
    Massive(f64),
    /// With a spring, below this frequency.
    Stiff(f64),
    Resonant {
        frequency: f64,
        quality: f64,
    },
}

impl Branch {
    fn at(self, frequency: f64) -> Complex64 {
        let reactance = match self {
            Self::Resistance => 0.0,
            Self::Massive(corner) => frequency / corner,
            Self::Stiff(corner) => -corner / frequency,
            Self::Resonant { frequency: own, quality } => {
                quality * (frequency / own - own / frequency)
            }
        };
        Complex64::new(1.0, reactance).inv()
    }

    fn add_to(self, sum: &mut Rational, weight: f64) {
        match self {
            Self::Resistance => sum.constant += weight,
            Self::Massive(corner) => {
                sum.add((-TAU * corner).into(), (weight * TAU * corner).into())
            }
            Self::Stiff(corner) => {
                sum.constant += weight;
                Self::Massive(corner).add_to(sum, -weight);
            }
            Self::Resonant { frequency, quality } => {
                let width = TAU * frequency / quality;
                let root = Complex64::from(0.25 - quality * quality).sqrt();
                let [first, second] = [root, -root].map(|root| width * (root - 0.5));
                let residue =
                    |own: Complex64, other: Complex64| weight * width * own / (own - other);
                if quality > 0.5 {
                    sum.add(first, 2.0 * residue(first, second));
                } else {
                    sum.add(first, residue(first, second));
                    sum.add(second, residue(second, first));
                }
            }
        }
    }

    /// The branch with its frequency and its quality factor multiplied.
    fn scaled(self, [higher, sharper]: [f64; 2]) -> Self {
        match self {
            Self::Resistance => self,
            Self::Massive(corner) => Self::Massive(higher * corner),
            Self::Stiff(corner) => Self::Stiff(higher * corner),
            Self::Resonant { frequency, quality } => {
                Self::Resonant { frequency: higher * frequency, quality: sharper * quality }
            }
        }
    }
}

/// One linear equation of a fit: the real part of `factor` times the admittance at `frequency` should be `value`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Condition {
    pub frequency: f64,
    pub factor: Complex64,
    pub value: f64,
}

impl Condition {
    /// The two that ask for an `admittance`, with weights on its real and imaginary parts.
    pub fn both(frequency: f64, admittance: Complex64, [real, imaginary]: [f64; 2]) -> [Self; 2] {
        [real.into(), -imaginary * Complex64::I].map(|factor: Complex64| Self {
            frequency,
            factor,
            value: (factor * admittance).re,
        })
    }
}

/// The branches that a fit may choose from.
pub(super) struct Branches {
    pub frequencies: RangeInclusive<f64>,
    /// A sharper resonance could hide between the frequencies of the data.
    pub most_quality: f64,
    /// The error that a fit accepts for each unit of the branches' peaks. It keeps them few and broad, and the model
    /// small where there are no data.
    pub penalty: f64,
}

impl Branches {
    fn holds(&self, branch: &Branch) -> bool {
        match *branch {
            Branch::Resistance => true,
            Branch::Massive(corner) | Branch::Stiff(corner) => self.frequencies.contains(&corner),
            // The partial fractions of a critically damped branch cancel.
            Branch::Resonant { frequency, quality } => {
                self.frequencies.contains(&frequency)
                    && (LEAST_QUALITY..=self.most_quality).contains(&quality)
                    && (quality - 0.5).abs() > 0.01
            }
        }
    }

    fn lattice(&self) -> Vec<Branch> {
        let series = |from: f64, to: f64, spacing: f64| {
            (0..).map(move |k| from * (spacing * f64::from(k)).exp()).take_while(move |&x| x <= to)
        };
        let at = |frequency: f64| {
            let qualities = series(LEAST_QUALITY, self.most_quality, SPACING[1]);
            let resonant = qualities.map(move |quality| Branch::Resonant { frequency, quality });
            resonant.chain([Branch::Massive(frequency), Branch::Stiff(frequency)])
        };
        let (low, high) = self.frequencies.clone().into_inner();
        // However wide the band, there are some hundreds of frequencies at most.
        let spacing = SPACING[0].max((high.ln() - low.ln()) / 200.0);
        series(low, high, spacing)
            .flat_map(at)
            .chain([Branch::Resistance])
            .filter(|branch| self.holds(branch))
            .collect()
    }

    /// The sum that meets the `conditions` best. Each round offers neighbours of the branches in use.
    pub fn fit(&self, conditions: &[Condition]) -> Rational {
        self.fit_in_rounds(conditions, ROUNDS)
    }

    /// The same with only so many `rounds`.
    pub fn fit_in_rounds(&self, conditions: &[Condition], rounds: i32) -> Rational {
        let column = |branch: &Branch| {
            conditions
                .iter()
                .map(|row| (row.factor * branch.at(row.frequency)).re)
                .chain([self.penalty])
                .collect()
        };
        let target: Vec<f64> = conditions.iter().map(|row| row.value).chain([0.0]).collect();
        let mut branches = self.lattice();
        let (mut columns, mut weights): (Vec<Vec<f64>>, Vec<(usize, f64)>) =
            (branches.iter().map(column).collect(), Vec::new());
        for round in 1..=rounds {
            let [df, dq] = SPACING.map(|spacing| (spacing * NARROWING.powi(round - 1)).exp());
            let moves = [[df, 1.0], [1.0 / df, 1.0], [1.0, dq], [1.0, 1.0 / dq]];
            let near =
                weights.iter().flat_map(|&(k, _)| moves.map(|factors| branches[k].scaled(factors)));
            let near: Vec<Branch> = near.filter(|branch| self.holds(branch)).collect();
            columns.extend(near.iter().map(column));
            branches.extend(near);
            weights = non_negative(&columns, &target, weights);
        }
        let mut sum = Rational::default();
        weights.into_iter().for_each(|(k, weight)| branches[k].add_to(&mut sum, weight));
        sum
    }
}

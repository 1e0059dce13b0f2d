//! An admittance in discrete time, as a filter on the pressure at a node.
//!
//! Its response to a single pressure is some free taps h₀ … hₙ₋₁, and from the lag n on a sum of
//! decaying tails:
//!
//! ```text
//! vₖ = Σⱼ hⱼ uₖ₋ⱼ + Re Σ c y,    where yₖ = λ yₖ₋₁ + uₖ₋ₙ for each tail
//! ```

use std::f64::consts::PI;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::rational::Term;

/// The frequencies up to the Nyquist frequency at which the largest admittance is sought.
///
/// Stored runs take the weight of their paired points from it, so it must not change.
const PEAK_FREQUENCIES: usize = 128;

/// A smaller state is set to zero, since subnormal numbers are slow. This is a free choice, which
/// leaves room for products above the least normal number, 2e-308.
const NEGLIGIBLE_STATE: f64 = 1e-250;

/// A filter that turns the pressure at a node into the pressure through its wall's admittance.
///
/// The default is that of a rigid wall.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recurrence {
    /// The weights hⱼ, from lag 0 on.
    taps: Vec<f64>,
    /// The pole of each is its decay in a step (λ), and the residue is its weight (c).
    tails: Vec<Term>,
}

impl Recurrence {
    pub(super) fn new(taps: Vec<f64>, tails: Vec<Term>) -> Self {
        Self { taps, tails }
    }

    /// The weight of the current pressure.
    pub fn instantaneous(&self) -> f64 {
        self.taps.first().copied().unwrap_or(0.0)
    }

    /// The admittance at `angle` radians a step.
    pub fn at(&self, angle: f64) -> Complex64 {
        let delay = Complex64::cis(-angle);
        let of_tail = |tail: &Term| {
            let direct = tail.residue() / (1.0 - tail.pole() * delay);
            let conjugate = tail.residue().conj() / (1.0 - tail.pole().conj() * delay);
            0.5 * (direct + conjugate)
        };

        // By Horner's rule, with the tails as the coefficient that follows the last tap.
        let of_tails: Complex64 = self.tails.iter().map(of_tail).sum();
        self.taps.iter().rfold(of_tails, |sum, tap| sum * delay + tap)
    }

    /// The largest magnitude of the admittance.
    pub fn peak(&self) -> f64 {
        let angles = (1..=PEAK_FREQUENCIES).map(|k| PI * k as f64 / PEAK_FREQUENCIES as f64);
        angles.map(|angle| self.at(angle).norm()).fold(0.0, f64::max)
    }

    /// The number of pressures that [`Recurrence::advance`] reads.
    pub fn depth(&self) -> usize {
        self.taps.len().max(1)
    }

    /// The state of one node at rest.
    pub fn at_rest(&self) -> Vec<Complex64> {
        vec![Complex64::ZERO; self.tails.len()]
    }

    /// Takes a node's latest `pressures`, from the newest, and returns what they and all earlier
    /// ones add to the next step. The `state` holds y for each tail.
    pub fn advance(&self, state: &mut [Complex64], pressures: &[f64]) -> f64 {
        let later_taps = self.taps.iter().skip(1);
        let mut sum: f64 = later_taps.zip(pressures).map(|(tap, pressure)| tap * pressure).sum();

        let oldest = pressures[self.depth() - 1];
        for (tail, y) in self.tails.iter().zip(state) {
            let next = tail.pole() * *y + oldest;
            *y = if next.l1_norm() < NEGLIGIBLE_STATE { Complex64::ZERO } else { next };
            sum += (tail.residue() * *y).re;
        }
        sum
    }
}

#[test]
fn stepping_a_tone_gives_the_admittance_at_its_frequency() {
    let tail = Term::new(Complex64::new(0.6, 0.5), Complex64::new(0.3, -0.2));
    let recurrence = Recurrence::new(vec![0.7, -0.4, 0.2], vec![tail]);
    let angle = 0.45;
    let pressure = |step: i32| (angle * f64::from(step)).cos();

    let mut state = recurrence.at_rest();
    let mut memory = 0.0;
    for step in 0..=200 {
        memory = recurrence.advance(&mut state, &[1, 2, 3].map(|lag| pressure(step - lag)));
    }

    let found = recurrence.instantaneous() * pressure(200) + memory;
    let exact = recurrence.at(angle) * Complex64::cis(200.0 * angle);
    assert!((found - exact.re).abs() < 1e-13);
}

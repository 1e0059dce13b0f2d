//! An admittance as a sum of partial fractions, in a form that can be stored.

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// An admittance whose impulse response is `constant` · δ(t) + Re Σ residue · exp(pole · t).
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rational {
    pub constant: f64,
    terms: Vec<Term>,
}

/// One partial fraction. Its complex numbers are stored as their real and imaginary parts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Term {
    pole: [f64; 2],
    residue: [f64; 2],
}

impl Term {
    pub fn new(pole: Complex64, residue: Complex64) -> Self {
        Self { pole: [pole.re, pole.im], residue: [residue.re, residue.im] }
    }

    pub fn pole(&self) -> Complex64 {
        Complex64::new(self.pole[0], self.pole[1])
    }

    pub fn residue(&self) -> Complex64 {
        Complex64::new(self.residue[0], self.residue[1])
    }

    /// The sum of this fraction and of its conjugate, at the complex frequency `s`.
    fn with_conjugate(&self, s: Complex64) -> Complex64 {
        self.residue() / (s - self.pole()) + self.residue().conj() / (s - self.pole().conj())
    }
}

impl Rational {
    /// Adds the real part of `residue` · exp(`pole` · t) to the impulse response.
    pub(super) fn add(&mut self, pole: Complex64, residue: Complex64) {
        self.terms.push(Term::new(pole, residue));
    }

    pub(super) fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The admittance at `frequency`, in cycles.
    pub fn at(&self, frequency: f64) -> Complex64 {
        let s = Complex64::new(0.0, TAU * frequency);
        let pairs: Complex64 = self.terms.iter().map(|term| term.with_conjugate(s)).sum();
        self.constant + 0.5 * pairs
    }
}

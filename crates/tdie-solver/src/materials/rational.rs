//! An admittance as a sum of partial fractions, in a form that can be stored.

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// The impulse response is `constant` δ(t) plus the real part of Σ residue · exp(pole · t).
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rational {
    pub constant: f64,
    terms: Vec<Term>,
}

/// Real and imaginary parts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Term {
    pole: [f64; 2],
    residue: [f64; 2],
}

impl Rational {
    pub fn add(&mut self, pole: Complex64, residue: Complex64) {
        self.terms.push(Term { pole: [pole.re, pole.im], residue: [residue.re, residue.im] });
    }

    /// Each pole with its residue.
    pub fn terms(&self) -> impl Iterator<Item = [Complex64; 2]> {
        self.terms
            .iter()
            .map(|term| [term.pole, term.residue].map(|[re, im]| Complex64::new(re, im)))
    }

    /// The admittance at `frequency`, in cycles.
    pub fn at(&self, frequency: f64) -> Complex64 {
        let s = Complex64::new(0.0, TAU * frequency);
        let pairs = self
            .terms()
            .map(|[pole, residue]| residue / (s - pole) + residue.conj() / (s - pole.conj()));
        self.constant + 0.5 * pairs.sum::<Complex64>()
    }
}

//! Damping by high differences in time.

use crate::History;
use crate::difference::high_difference;

/// The factor 1 + Σ γ Σᵣ dᵣ z⁻ʳ on A⁰, with a γ and a high difference d for each of its terms. Here
/// z⁻¹ is one step back.
#[derive(Debug, Default)]
pub(super) struct Damping {
    terms: Vec<Term>,
}

#[derive(Debug)]
struct Term {
    /// The weights dᵣ, from lag 0.
    difference: Vec<f64>,
    /// The strength (γ) for each unknown.
    gammas: Vec<f64>,
}

impl Damping {
    /// Adds the difference of this `order`, unless all `gammas` are zero.
    pub fn add(&mut self, gammas: Vec<f64>, order: usize) {
        if gammas.iter().any(|&gamma| gamma != 0.0) {
            self.terms.push(Term { difference: high_difference(order), gammas });
        }
    }

    /// The steps that the differences span.
    pub fn depth(&self) -> usize {
        self.terms.iter().map(|term| term.difference.len()).max().unwrap_or(0)
    }

    /// Turns the undamped solution y of the step that follows `history` into the damped one:
    ///
    /// ```text
    /// μᵏ = (y − Σ γ Σᵣ dᵣ μᵏ⁻ʳ) / (1 + Σ γ d₀),  summed over r ≥ 1
    /// ```
    pub fn apply(&self, history: &History, state: &mut [f64]) {
        for Term { difference, gammas } in &self.terms {
            for (weight, past_state) in difference[1..].iter().zip(history.newest_first()) {
                for ((value, past), gamma) in state.iter_mut().zip(past_state).zip(gammas) {
                    *value -= gamma * weight * past;
                }
            }
        }

        for (unknown, value) in state.iter_mut().enumerate() {
            let of_term = |term: &Term| Some(term.gammas.get(unknown)? * term.difference[0]);
            *value /= 1.0 + self.terms.iter().filter_map(of_term).sum::<f64>();
        }
    }
}

//! One step's solve with A⁰: predictor and corrector, GMRES, or sparse LU factors.

use dspline::extrapolation_weights;
use faer::MatMut;
use faer::prelude::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};

use super::Method;
use super::gmres::{Polynomial, gmres, iterate};
use super::jacobi::{jacobi_scales, noise};
use super::method::{SHIFT, polynomial};
use crate::difference::high_difference;
use crate::{Error, History, System};

/// The relative residual at which GMRES stops: about 500 units of rounding, which it can attain.
const RESIDUAL: f64 = 1e-13;

/// A [`Method`] prepared for one system. It serves any number of runs.
#[derive(Debug)]
pub struct Solver {
    method: Method,
    predictor: Vec<f64>,
    inverse: Inverse,
    /// The weights of a high difference, from lag 0. It is empty without damping.
    difference: Vec<f64>,
    /// The damping (γ) of each unknown.
    gammas: Vec<f64>,
}

#[derive(Debug)]
enum Inverse {
    Jacobi { scales: Vec<f64>, sweeps: usize },
    Krylov,
    Gmres { scales: Vec<f64>, iterations: usize },
    Polynomial { scales: Vec<f64>, polynomial: Polynomial },
    Factors(Box<Lu<usize, f64>>),
}

impl Solver {
    /// Prepares `method` for `system`.
    pub fn new(system: &impl System, method: Method) -> Result<Self, Error> {
        let (predictor, inverse) = match method {
            Method::Corrector { predictor, sweeps, shift } => (
                extrapolation_weights(predictor.get() + 1),
                Inverse::Jacobi { scales: jacobi_scales(system, shift)?, sweeps },
            ),
            Method::Krylov { predictor } => {
                let right = noise(system.size());
                if !gmres(system, &right, RESIDUAL, &mut vec![0.0; right.len()]) {
                    return Err(Error::NoConvergence);
                }
                (extrapolation_weights(predictor.get() + 1), Inverse::Krylov)
            }
            Method::Gmres { predictor, iterations } => (
                extrapolation_weights(predictor.get() + 1),
                Inverse::Gmres { scales: jacobi_scales(system, SHIFT)?, iterations },
            ),
            Method::Polynomial { predictor, iterations } => {
                let scales = jacobi_scales(system, SHIFT)?;
                let polynomial = polynomial(system, &scales, iterations);
                (
                    extrapolation_weights(predictor.get() + 1),
                    Inverse::Polynomial { scales, polynomial },
                )
            }
            Method::Implicit => (Vec::new(), Inverse::Factors(Box::new(factorise(system)?))),
        };
        Ok(Self { method, predictor, inverse, difference: Vec::new(), gammas: Vec::new() })
    }

    /// Replaces A⁰ by A⁰ (1 + γ ((1 − z⁻¹)/2)^`order`), where z⁻¹ is one step back, and γ is the
    /// diagonal matrix of `gammas`. Unknowns beyond their end are not damped.
    ///
    /// That damps the mode (−1)ᵏ by the same fraction whatever the scale of A⁰, and changes a smooth
    /// solution only at that order in the step.
    pub fn damped(self, gammas: Vec<f64>, order: usize) -> Self {
        let is_damped = gammas.iter().any(|&gamma| gamma != 0.0);
        let difference = if is_damped { high_difference(order) } else { Vec::new() };
        Self { difference, gammas, ..self }
    }

    /// The method in use.
    pub fn method(&self) -> Method {
        self.method
    }

    pub(crate) fn depth(&self) -> usize {
        self.predictor.len().max(self.difference.len())
    }

    /// Solves A⁰ `state` = `right` for the step that follows `history`.
    pub(crate) fn solve(
        &self,
        system: &impl System,
        history: &History,
        right: &[f64],
        state: &mut [f64],
    ) {
        match &self.inverse {
            Inverse::Jacobi { scales, sweeps } => {
                self.predict(history, state);
                let mut product = vec![0.0; state.len()];
                for _ in 0..*sweeps {
                    system.present(state, &mut product);
                    for (k, value) in state.iter_mut().enumerate() {
                        *value += scales[k] * (right[k] - product[k]);
                    }
                }
            }
            Inverse::Krylov => {
                self.predict(history, state);
                if !gmres(system, right, RESIDUAL, state) {
                    // `GrowthWatch` treats NaN as fatal, so an unconverged step ends the run.
                    state.fill(f64::NAN);
                }
            }
            Inverse::Gmres { scales, iterations } => {
                self.predict(history, state);
                iterate(system, right, scales, *iterations, state);
            }
            Inverse::Polynomial { scales, polynomial } => {
                self.predict(history, state);
                polynomial.apply(system, right, scales, state);
            }
            Inverse::Factors(factors) => {
                state.copy_from_slice(right);
                factors.solve_in_place(MatMut::from_column_major_slice_mut(state, right.len(), 1));
            }
        }
        if let Some((present, past)) = self.difference.split_first() {
            for (weight, past) in past.iter().zip((1..).map_while(|lag| history.back(lag))) {
                for ((value, past), gamma) in state.iter_mut().zip(past).zip(&self.gammas) {
                    *value -= gamma * weight * past;
                }
            }
            for (value, gamma) in state.iter_mut().zip(&self.gammas) {
                *value /= 1.0 + gamma * present;
            }
        }
    }

    fn predict(&self, history: &History, state: &mut [f64]) {
        state.fill(0.0);
        for (weight, past) in self.predictor.iter().zip((1..).map_while(|lag| history.back(lag))) {
            state.iter_mut().zip(past).for_each(|(value, past)| *value += weight * past);
        }
    }
}

fn factorise(system: &impl System) -> Result<Lu<usize, f64>, Error> {
    let size = system.size();
    let mut triplets = Vec::new();
    system.present_entries(&mut |entry| {
        if entry.value != 0.0 {
            triplets.push(Triplet::new(entry.row, entry.column, entry.value));
        }
    });
    let matrix = SparseColMat::try_new_from_triplets(size, size, &triplets)
        .map_err(|_| Error::Factorisation)?;
    let factors = matrix.sp_lu().map_err(|_| Error::Factorisation)?;
    // A zero pivot shows only when it is divided by.
    let mut trial = vec![1.0; size];
    factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut trial, size, 1));
    if trial.iter().all(|value| value.is_finite()) {
        Ok(factors)
    } else {
        Err(Error::Factorisation)
    }
}

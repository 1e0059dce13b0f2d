use dspline::{Degree, extrapolation_weights};
use faer::MatMut;
use faer::prelude::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};

use crate::krylov::{dot, gmres};
use crate::{History, System};

/// The shift of the published corrector.
const SHIFT: f64 = 0.25;
/// Past this many sweeps, GMRES is cheaper.
const MAX_SWEEPS: usize = 30;
/// What a step may keep of the predictor's error. Of a sawtooth, that error is up to 512 times.
const ERROR_LEFT: f64 = 1e-4;
/// The relative residual at which GMRES stops.
const RESIDUAL: f64 = 1e-13;

/// How each step solves with A⁰.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// Extrapolate in time, then take a fixed number of shifted Jacobi sweeps.
    Corrector {
        /// Degree of the predictor, which reads one more past step than this.
        predictor: Degree,
        /// Jacobi sweeps (n_c).
        sweeps: usize,
        /// Added to the diagonal of A⁰ (d).
        shift: f64,
    },
    /// Extrapolate in time, then iterate GMRES to rounding.
    Krylov {
        /// Degree of the predictor.
        predictor: Degree,
    },
    /// A sparse LU factorisation of A⁰.
    Implicit,
}

impl Method {
    /// The corrector of Barnett, Greengard and Hagstrom: 8 sweeps with a shift of +¼.
    pub fn published(predictor: Degree) -> Self {
        Self::Corrector { predictor, sweeps: 8, shift: SHIFT }
    }

    /// The corrector with as many sweeps as `system` needs to be as stable as with an exact solve, or
    /// GMRES if the corrector would be slow or would diverge.
    pub fn converging(system: &impl System, predictor: Degree) -> Self {
        let Ok(scales) = jacobi_scales(system, SHIFT) else { return Self::Krylov { predictor } };
        let mut error = noise(system.size());
        let (mut product, mut sizes) = (error.clone(), vec![dot(&error, &error).sqrt()]);
        for _ in 0..MAX_SWEEPS {
            system.present(&error, &mut product);
            (0..error.len()).for_each(|k| error[k] -= scales[k] * product[k]);
            sizes.push(dot(&error, &error).sqrt());
        }
        // The slowest mode is a small part of the noise, so only the last sweeps show its rate.
        let rate = (sizes[MAX_SWEEPS] / sizes[MAX_SWEEPS - 10]).powf(0.1);
        let is_enough =
            |&sweeps: &usize| (sizes[sweeps] / sizes[0]).max(rate.powi(sweeps as i32)) < ERROR_LEFT;
        match (1..MAX_SWEEPS).find(is_enough) {
            Some(sweeps) => Self::Corrector { predictor, sweeps, shift: SHIFT },
            None => Self::Krylov { predictor },
        }
    }
}

/// Why a system cannot be stepped.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Jacobi's method would divide by zero in this row.
    #[error("the shifted diagonal is zero or not finite in row {0}: use the implicit step")]
    Diagonal(usize),
    /// GMRES does not converge.
    #[error("the matrix of the current step is too ill-conditioned for GMRES: take a smaller step")]
    NoConvergence,
    /// A⁰ could not be factorised.
    #[error(
        "the matrix of the current step is singular or too large to factorise: change the step"
    )]
    Factorisation,
}

/// A [`Method`] prepared for one system. It serves any number of runs.
#[derive(Debug)]
pub struct Solver {
    method: Method,
    predictor: Vec<f64>,
    inverse: Inverse,
}

#[derive(Debug)]
enum Inverse {
    Jacobi { scales: Vec<f64>, sweeps: usize },
    Krylov,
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
            Method::Implicit => (Vec::new(), Inverse::Factors(Box::new(factorise(system)?))),
        };
        Ok(Self { method, predictor, inverse })
    }

    /// The method in use.
    pub fn method(&self) -> Method {
        self.method
    }

    pub(crate) fn depth(&self) -> usize {
        self.predictor.len()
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
                    // Whoever watches for growth then stops the run, instead of trusting this step.
                    state.fill(f64::NAN);
                }
            }
            Inverse::Factors(factors) => {
                state.copy_from_slice(right);
                factors.solve_in_place(MatMut::from_column_major_slice_mut(state, right.len(), 1));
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

/// A fixed vector with some of every mode in it.
fn noise(size: usize) -> Vec<f64> {
    (1..=size).map(|k| (k as f64).powf(1.5).sin()).collect()
}

fn jacobi_scales(system: &impl System, shift: f64) -> Result<Vec<f64>, Error> {
    let scales: Vec<f64> = system.present_diagonal().iter().map(|d| 1.0 / (d + shift)).collect();
    match scales.iter().position(|scale| !scale.is_finite()) {
        Some(row) => Err(Error::Diagonal(row)),
        None => Ok(scales),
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

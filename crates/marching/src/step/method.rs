//! The methods of solving with A⁰, and the choice among them.

use dspline::Degree;

use super::gmres::{Polynomial, RESTART, iterate};
use super::jacobi::{jacobi_scales, noise};
use crate::System;
use crate::norms::{dot, largest};

/// Added to the diagonal of A⁰ in the corrector of Barnett, Greengard and Hagstrom (d).
pub(super) const SHIFT: f64 = 0.25;
/// The number of Jacobi sweeps from which GMRES is used instead, as the cheaper method. It is a
/// rule of thumb, and affects the time but not the stability.
const MAX_SWEEPS: usize = 30;
/// The factor by which the sweeps must reduce the predictor's error. On the mode (−1)ᵏ a predictor
/// of degree 2q errs by 2^(2q + 1) times the mode, which is 512 for 2q = 8. This leaves 5% of the
/// mode.
const ERROR_REDUCTION: f64 = 1e-4;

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
    /// Extrapolate in time, then take a fixed number of GMRES iterations, scaled by the diagonal.
    Gmres {
        /// Degree of the predictor.
        predictor: Degree,
        /// Iterations, each of which costs about as much as a sweep.
        iterations: usize,
    },
    /// Extrapolate in time, then correct by the polynomial in A⁰ that so many such iterations find for noise.
    Polynomial {
        /// Degree of the predictor.
        predictor: Degree,
        /// Iterations, each of which costs about as much as a sweep.
        iterations: usize,
    },
}

/// The fewest iterations with which `solve` finds a random solution, from zero and its right-hand side.
fn least_iterations(
    system: &impl System,
    solve: impl Fn(usize, &[f64], &mut [f64]),
) -> Option<usize> {
    let (exact, mut right) = (noise(system.size()), vec![0.0; system.size()]);
    system.present(&exact, &mut right);
    let is_enough = |&iterations: &usize| {
        let mut error = vec![0.0; exact.len()];
        solve(iterations, &right, &mut error);
        error.iter_mut().zip(&exact).for_each(|(error, exact)| *error -= exact);
        // The largest error counts, since a slow mode may live on a few unknowns.
        largest(&error) < ERROR_REDUCTION
    };
    let counts = std::iter::successors(Some(3), |count| Some(count + 1 + count / 6));
    counts.take_while(|&count| count <= RESTART).find(is_enough)
}

/// The polynomial of [`Method::Polynomial`]. Its noise is not the one that [`least_iterations`] tests it on.
pub(super) fn polynomial(system: &impl System, scales: &[f64], iterations: usize) -> Polynomial {
    Polynomial::new(system, &noise(2 * system.size())[system.size()..], scales, iterations)
}

impl Method {
    /// The corrector of Barnett, Greengard and Hagstrom: 8 sweeps with a shift of +¼.
    pub fn published(predictor: Degree) -> Self {
        Self::Corrector { predictor, sweeps: 8, shift: SHIFT }
    }

    /// As many iterations of GMRES as `system` needs to be as stable as with an exact solve. They are
    /// fewer than the sweeps of [`Method::converging`].
    pub fn fastest(system: &impl System, predictor: Degree) -> Self {
        let Ok(scales) = jacobi_scales(system, SHIFT) else { return Self::Krylov { predictor } };
        least_iterations(system, |iterations, right, state| {
            iterate(system, right, &scales, iterations, state)
        })
        .map_or(Self::Krylov { predictor }, |iterations| Self::Gmres { predictor, iterations })
    }

    /// The same for a [polynomial](Method::Polynomial), which is linear in the data, as sweeps are.
    pub fn linear(system: &impl System, predictor: Degree) -> Self {
        let Ok(scales) = jacobi_scales(system, SHIFT) else { return Self::Krylov { predictor } };
        let solve = |iterations, right: &[f64], state: &mut [f64]| {
            polynomial(system, &scales, iterations).apply(system, right, &scales, state);
        };
        least_iterations(system, solve).map_or(Self::Krylov { predictor }, |iterations| {
            Self::Polynomial { predictor, iterations }
        })
    }

    /// The corrector with as many sweeps as `system` needs to be as stable as with an exact solve,
    /// or GMRES if the corrector would be slow or would diverge.
    pub fn converging(system: &impl System, predictor: Degree) -> Self {
        let Ok(scales) = jacobi_scales(system, SHIFT) else { return Self::Krylov { predictor } };
        let mut error = noise(system.size());
        let (mut product, mut sizes) = (error.clone(), vec![dot(&error, &error).sqrt()]);
        for _ in 0..MAX_SWEEPS {
            system.present(&error, &mut product);
            (0..error.len()).for_each(|k| error[k] -= scales[k] * product[k]);
            sizes.push(dot(&error, &error).sqrt());
        }
        // Power iteration: the spectral radius of a sweep shows only in the last few.
        let rate = (sizes[MAX_SWEEPS] / sizes[MAX_SWEEPS - 10]).powf(0.1);
        let is_enough = |&sweeps: &usize| {
            (sizes[sweeps] / sizes[0]).max(rate.powi(sweeps as i32)) < ERROR_REDUCTION
        };
        match (1..MAX_SWEEPS).find(is_enough) {
            Some(sweeps) => Self::Corrector { predictor, sweeps, shift: SHIFT },
            None => Self::Krylov { predictor },
        }
    }
}

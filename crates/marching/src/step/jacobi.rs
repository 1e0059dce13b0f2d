//! The diagonal scaling of shifted Jacobi sweeps, and a vector to test iterations on.

use crate::{Error, System};

/// A fixed pseudo-random vector, which has a component along every eigenvector in practice.
pub(super) fn noise(size: usize) -> Vec<f64> {
    (1..=size).map(|k| (k as f64).powf(1.5).sin()).collect()
}

/// 1 / (A⁰ₖₖ + `shift`) for each row k.
pub(super) fn jacobi_scales(system: &impl System, shift: f64) -> Result<Vec<f64>, Error> {
    let scales: Vec<f64> = system.present_diagonal().iter().map(|d| 1.0 / (d + shift)).collect();
    match scales.iter().position(|scale| !scale.is_finite()) {
        Some(row) => Err(Error::Diagonal(row)),
        None => Ok(scales),
    }
}

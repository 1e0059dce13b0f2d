//! The errors of this crate.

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

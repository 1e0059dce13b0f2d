//! Whether an operator acts on a density that is still being solved for.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Causality {
    /// Only earlier steps are known, and lag 0 is applied apart from the rest.
    Causal,
    /// The density is known at the step being summed, and perhaps beyond it.
    Known,
}

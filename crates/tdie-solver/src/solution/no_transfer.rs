//! Why a solution has no transfer functions.

use crate::faults::rounded;

/// Why a solution has no [`Transfer`](crate::Transfer).
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoTransfer {
    /// Nothing was recorded.
    #[error("there is no probe and no far-field direction: add one")]
    NoReceiver,
    /// The sources have different signals, or one is a closure of position.
    #[error(
        "the sources do not share one signal: give them the same, with a `gain` or a `delay` for \
         any that differs only so, or solve for each by itself"
    )]
    NoSharedSignal,
    /// No frequency passes the tests of the record.
    #[error(
        "the record does not begin and end in silence: end the run later, or leave the end open"
    )]
    Truncated,
    /// Sound is still on its way to a receiver at the end.
    #[error(
        "an echo is still on its way at the end: end the run after t = {}, and later still if \
         the body rings",
        rounded(*.0, 4)
    )]
    LateEcho(f64),
    /// The signal is zero, or comes too late.
    #[error("no sound arrives before the end")]
    Silent,
    /// The grid or the signal leaves fewer than three frequencies.
    #[error(
        "the grid resolves none of the signal's frequencies: take a finer grid, or a tolerance"
    )]
    Unresolved,
}

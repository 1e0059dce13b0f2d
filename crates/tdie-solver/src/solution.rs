//! What a run returns: its signals, its transfer functions, and its errors.

mod comparison;
mod error;
mod sample;
mod signals;
mod transfer;

pub(crate) use comparison::difference;
pub use error::{Error, Limit};
pub use sample::Sample;
pub use signals::{Diagnostic, Seconds, Solution};
pub use transfer::{BandLimit, NoTransfer, Transfer};

//! What a run returns: its record, its signals, its transfer functions, and its errors.

mod band;
mod comparison;
mod continuation;
mod decay;
mod error;
mod impulse;
mod input;
mod no_transfer;
mod norms;
mod record;
mod response;
mod sample;
mod signals;
mod tail;
mod transfer;

pub(crate) use band::Band;
pub(crate) use comparison::{Difference, Estimate};
pub use decay::Decay;
pub use error::{Error, Limit};
pub use impulse::ImpulseResponses;
pub use no_transfer::NoTransfer;
pub(crate) use record::Record;
pub(crate) use response::Response;
pub use sample::Sample;
pub use signals::{Diagnostic, Seconds, Solution};
pub use transfer::{BandLimit, Transfer};

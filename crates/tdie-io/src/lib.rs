//! The files of tdie.

#[doc(hidden)]
pub mod plot;

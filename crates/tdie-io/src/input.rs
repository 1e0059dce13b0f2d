//! Reading the files that people bring, as they saved them.

mod files;
pub mod table;
#[cfg(test)]
mod tests;
pub mod wav;

pub use files::{locate, read_limited};

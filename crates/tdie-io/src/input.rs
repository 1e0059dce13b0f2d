//! Reading the files that people bring, as they saved them.

mod files;
mod mesh;
pub mod table;
#[cfg(test)]
mod tests;
pub mod wav;

pub use files::{locate, read_limited};
pub use mesh::parse_mesh;

//! The built-in surfaces, all centred on the origin.

mod torus;

pub use torus::{Cruller, Torus};

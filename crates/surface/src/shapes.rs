//! The built-in surfaces, all centred on the origin.

mod cuboid;
mod ellipsoid;
mod torus;

pub use cuboid::Cuboid;
pub use ellipsoid::{Ellipsoid, unit_sphere};
pub use torus::{Cruller, Torus};

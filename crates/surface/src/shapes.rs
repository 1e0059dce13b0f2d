//! The built-in surfaces, all centred on the origin.

mod cuboid;
mod cylinder;
mod ellipsoid;
mod torus;

pub use cuboid::Cuboid;
pub use cylinder::Cylinder;
pub use ellipsoid::{Ellipsoid, unit_sphere};
pub use torus::{Cruller, Torus};

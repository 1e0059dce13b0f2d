//! The built-in surfaces, all centred on the origin.

mod cuboid;
mod cylinder;
mod ellipsoid;
mod sheets;
mod torus;

pub use cuboid::Cuboid;
pub use cylinder::Cylinder;
pub use ellipsoid::{Ellipsoid, unit_sphere};
pub use sheets::{Disc, Rectangle};
pub use torus::{Cruller, Torus};

//! Continuous geometry: a parametrised surface, and the body that it bounds once placed in space.

mod body;
mod chart;
mod placement;
mod surface;

pub use body::Body;
pub use chart::{Chart, Frame, Parameter};
pub use placement::Placement;
pub use surface::Surface;

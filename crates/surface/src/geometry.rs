//! Continuous geometry: a parametrised surface, and the body that it bounds once placed in space.

mod body;
mod chart;
mod edge;
mod placement;
mod seams;
mod surface;

pub use body::Body;
pub use chart::{Chart, Frame, Parameter};
pub use edge::Edge;
pub use placement::Placement;
pub(crate) use seams::Seams;
pub use surface::Surface;

//! Continuous geometry: a parametrised surface, and the body that it bounds once placed in space.

mod body;
mod cap;
mod chart;
mod clipping;
mod closure;
mod edge;
mod fragment;
mod junctions;
mod lines;
mod placement;
pub(crate) mod planar;
mod plane;
mod role;
mod seams;
mod side;
mod surface;
mod trimmed;

pub use body::Body;
pub(crate) use body::Setting;
pub(crate) use cap::cap_depth;
pub use chart::{Chart, Frame, Parameter};
pub use edge::Edge;
pub use placement::Placement;
pub use plane::{Image, Plane};
pub use role::Role;
pub(crate) use seams::Seams;
pub use side::Side;
pub use surface::Surface;
pub(crate) use trimmed::Trimmed;

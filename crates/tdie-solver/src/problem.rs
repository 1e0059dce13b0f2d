//! What the user describes: bodies, walls, sources, receivers and settings.

mod assembling;
mod description;
mod geometry;
mod members;
mod obstacle;
mod outline;
mod part_names;
mod planes;
mod samples;
mod settings;
mod signal;
mod source;
mod sweep;
mod wall;
mod wall_summary;

pub(crate) use assembling::Assembling;
pub use description::Problem;
pub(crate) use geometry::{Geometry, MergeRequest, MergedBody};
pub(crate) use members::WallRegion;
pub use obstacle::Obstacle;
pub(crate) use outline::{Cut, Loss, Outline};
pub(crate) use part_names::{find_part, position_of};
pub(crate) use planes::HARD_REFLECTION;
pub use settings::{Scheme, Settings};
pub use signal::Signal;
pub(crate) use signal::finite_or_zero;
pub(crate) use source::{Definition, FieldKind, SourceKind};
pub use source::{Region, Source};
pub use sweep::Sweep;
pub use wall::Wall;
pub use wall_summary::WallSummary;

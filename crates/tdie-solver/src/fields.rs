//! From a density to the field: at receivers, on slices and on the walls.

mod evaluator;
mod lattice;
mod recorder;
mod sampler;
mod wall_mesh;

pub use evaluator::Evaluator;
pub use lattice::Lattice;
pub(crate) use recorder::Recorder;
pub use wall_mesh::{Skin, WallMesh, WallSample};

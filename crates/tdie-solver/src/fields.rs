//! From a density to the field: at receivers, on slices and on the walls.

mod convolution;
mod evaluator;
mod frames;
mod lattice;
mod recorder;
mod sampler;
mod signals;
mod spectra;
mod sums;
mod wall_mesh;

pub use evaluator::Evaluator;
pub use frames::WallSample;
pub use lattice::Lattice;
pub(crate) use recorder::Recorder;
pub use spectra::{FieldSpectrum, WallSpectrum};
pub use wall_mesh::{Skin, WallMesh};

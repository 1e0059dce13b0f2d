//! Every key of a scene file, declared once with its kind, its default and its meaning.
//!
//! Reading a key, checking its range and the JSON schema all follow from its declaration.
//! `tests/manual.rs` compares the manual with that schema. The crate's README shows how to add a
//! key.
//!
//! The doc comment of a key is also what editors show of it, so it is written for users.

mod obstacle;
mod output;
mod scene;
mod solver;
mod source;

pub use obstacle::{Body, Boundary, Material, Mesh, Obstacle, Part, Shape, TransferImpedance};
pub use output::{DirectionCircle, Frequencies, FrequencyRange, Output, Spread};
pub use scene::{Plane, Scene, VERSION};
pub use solver::{Solver, Time};
pub use source::{
    Drive, MovingWall, PatternTable, PlaneWave, Recording, Signal, SignalKind, Source, SourceKind,
};

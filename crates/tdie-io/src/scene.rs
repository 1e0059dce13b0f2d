//! The scene file: from text to a problem and its outputs, with every fault tied to its line.

mod description;
mod diagnostic;
mod document;
mod files;
mod frequencies;
mod item;
mod keys;
mod materials;
mod obstacles;
mod outputs;
mod problem;
mod receivers;
mod schema;
mod sources;
mod sweep;
mod validate;

pub use description::Scene;
pub use outputs::{NamedLattice, Wav};
pub use schema::schema;

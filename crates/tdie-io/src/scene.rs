//! The scene file: from text to a problem and its outputs, with every fault tied to its line.
//!
//! The text becomes a tree of [items](item). The [keys] declare each table once, as a struct whose
//! fields have [kinds], and reading the tree fills those structs. The other modules turn the
//! structs into a problem and its outputs.

mod circle;
mod description;
mod diagnostic;
mod document;
mod files;
mod frequencies;
mod item;
// A key that nothing uses is a field that is never read, and must not compile.
#[deny(dead_code)]
#[allow(rustdoc::broken_intra_doc_links, reason = "the comments on keys name TOML's [[tables]]")]
mod keys;
mod kinds;
mod materials;
mod obstacles;
mod outputs;
mod patterns;
mod problem;
mod quantities;
mod receivers;
mod refusals;
mod schema;
mod signals;
mod sources;
mod sweep;

pub use description::Scene;
pub use outputs::{MAX_FRAMES, NamedLattice, Wav};
pub use schema::schema;

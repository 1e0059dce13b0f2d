//! Surfaces from mesh files: Gmsh 2.2 and 4.1, STL, OBJ, PLY and glTF, as text or binary data.
//!
//! A file's facets are first gathered as they come. They are then [repaired](Repair) into closed
//! shells that face outward, which make a [`Mesh`]. A body of many flat facets may later have them
//! [merged](crate::Body::merge_facets) into fewer, curved ones. An [`Import`] also takes facets
//! that make no such shells, for the crate `wetting` to mend.
//!
//! ```
//! use surface::mesh::{Format, Mesh, Repair};
//!
//! let tetrahedron = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
//! let mesh = Mesh::parse(tetrahedron, Format::Obj)?;
//! assert_eq!(mesh.repairs(), [Repair::Flipped(1)]);
//! # Ok::<(), surface::mesh::Error>(())
//! ```

mod assembled;
mod error;
mod facet;
mod flatten;
mod import;
mod limits;
mod mend;
mod merge;
mod parts;
mod polygon;
mod read;
mod repair;
mod repair_kind;
mod shells;
mod soup;
#[doc(hidden)]
pub mod triangle;

pub use error::{Error, Place};
pub use flatten::{FlatTriangle, Flattened};
pub use import::Import;
pub use limits::{MAX_BYTES, MAX_COUNT};
pub use mend::{Flaw, Mend};
pub use merge::{Merged, MergedFacet, Merging, Surroundings};
pub use read::{Companions, Format, decode_text};
pub use repair_kind::Repair;
pub use shells::Mesh;

//! The largest meshes that are accepted.

/// The largest file that is read, in bytes.
pub const MAX_BYTES: usize = 1 << 30;
/// The most facets in a mesh, and the most vertices.
pub const MAX_COUNT: usize = 10_000_000;

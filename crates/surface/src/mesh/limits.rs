//! The largest meshes that are accepted, by their counts and by the memory that they take.

use super::Error;

/// The largest file that is read, in bytes.
pub const MAX_BYTES: usize = 1 << 30;
/// The most facets in a mesh, and the most vertices.
pub const MAX_COUNT: usize = 10_000_000;
/// Cutting a polygon into triangles takes time cubic in its corners, at worst.
pub(super) const MAX_CORNERS: usize = 2000;

/// What a flat facet takes in a finished mesh, in bytes.
pub(super) const FACET_BYTES: usize = 170;
/// What `Body`, `Solids` and a `Tiling` add for each patch at their peak, in bytes of address
/// space. It is a tenth above that of a torus of 65,792 triangles: just past a power of two, growing
/// vectors waste the most.
pub(super) const PATCH_BYTES: usize = 1100;

pub(super) fn at_most(count: usize, limit: usize, things: &'static str) -> Result<(), Error> {
    if count <= limit { Ok(()) } else { Err(Error::Limit { things, limit }) }
}

/// An account of the memory that reading takes. Whatever grows with the file is charged to it
/// before it is allocated, with room for the doubling of vectors and tables.
#[derive(Debug, Clone, Copy)]
pub(super) struct Budget {
    available: u64,
    spent: u64,
}

impl Budget {
    pub fn new(available: u64) -> Self {
        Self { available, spent: 0 }
    }

    /// Spends memory on `count` things of `bytes` each.
    pub fn charge(&mut self, count: usize, bytes: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add((count as u64).saturating_mul(bytes as u64));
        self.admit(self.spent)
    }

    /// Checks that there is room for things that are soon freed again.
    pub fn borrow(mut self, count: usize, bytes: usize) -> Result<(), Error> {
        self.charge(count, bytes)
    }

    /// Checks a need that arises after all that was charged has been freed.
    pub fn admit(&self, bytes: u64) -> Result<(), Error> {
        if bytes <= self.available {
            return Ok(());
        }
        let facets = self.available / (FACET_BYTES + PATCH_BYTES) as u64;
        Err(Error::Memory { available: self.available, facets })
    }

    /// Refuses early a count of facets that could be read, but not checked as a solid.
    pub fn admit_facets(&self, count: usize) -> Result<(), Error> {
        at_most(count, MAX_COUNT, "facets")?;
        self.admit(count as u64 * (FACET_BYTES + PATCH_BYTES) as u64)
    }
}

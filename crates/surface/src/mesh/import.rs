//! Reading a mesh as it was built, whether or not its facets make proper shells.

use std::path::Path;

use super::limits::Budget;
use super::read::{self, Companions, Format, UNLIMITED};
use super::soup::{Holes, InnerShells, LooseFacets, Rules, Soup};
use super::{Error, Mesh};
use crate::Point;

/// A reader that also takes parts which touch, single faces, and surfaces with holes.
///
/// What [`Mesh::read`] accepts comes out the same. Where that refuses a mesh for how its facets
/// meet, this gives a [loose](Mesh::is_loose) one.
///
/// ```
/// use surface::mesh::Import;
///
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
/// assert!(Import::default().polygons(&corners, &[[0, 1, 2]])?.is_loose());
/// # Ok::<(), surface::mesh::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Import {
    memory: u64,
    rules: Rules,
}

impl Default for Import {
    fn default() -> Self {
        let rules = Rules { loose_facets: LooseFacets::Kept, ..Rules::strict(Holes::Refused) };
        Self { memory: UNLIMITED, rules }
    }
}

impl Import {
    /// Refuses a mesh that would take more than this many bytes, as [`Mesh::parse_within`] does.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// For a mesh that planes may close, as in [`Mesh::parse_open`].
    pub fn among_planes(self) -> Self {
        Self { rules: Rules { holes: Holes::Allowed, ..self.rules }, ..self }
    }

    /// For a mesh that holds the fluid. The shells inside it are its furniture, and are kept.
    pub fn room(self) -> Self {
        Self { rules: Rules { inner_shells: InnerShells::Kept, ..self.rules }, ..self }
    }

    /// For a mesh that is a sheet, or has some. It may be open, and the shells inside it are kept.
    pub fn sheets(self) -> Self {
        self.among_planes().room()
    }

    /// Reads a file in the format that its extension names.
    pub fn read(self, path: impl AsRef<Path>) -> Result<Mesh, Error> {
        read::read(path.as_ref(), self.soup())
    }

    /// Reads a file's contents. Any file that it names is asked of the `companions`.
    pub fn parse(
        self,
        bytes: &[u8],
        format: Format,
        companions: Companions,
    ) -> Result<Mesh, Error> {
        read::parse(bytes, format, self.soup(), companions)
    }

    /// A mesh of flat polygons, which list their corners as indices into `vertices`.
    pub fn polygons(
        self,
        vertices: &[Point],
        polygons: &[impl AsRef<[usize]>],
    ) -> Result<Mesh, Error> {
        read::from_polygons(vertices, polygons, self.soup())
    }

    fn soup(self) -> Soup {
        Soup::new(Budget::new(self.memory), self.rules)
    }
}

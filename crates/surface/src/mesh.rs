//! Surfaces from mesh files: Gmsh 2.2 and 4.1, STL, OBJ and PLY, in their text and binary forms.
//!
//! ```
//! use surface::mesh::{Format, Mesh, Repair};
//!
//! let tetrahedron = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
//! let mesh = Mesh::parse(tetrahedron, Format::Obj)?;
//! assert_eq!(mesh.repairs(), [Repair::Flipped(1)]);
//! # Ok::<(), surface::mesh::Error>(())
//! ```

mod backlog;
mod cursor;
mod decimal;
mod edges;
mod error;
mod facet;
mod gmsh;
mod gmsh_partitions;
mod gmsh_types;
mod impostor;
mod junctions;
mod limits;
mod merge;
mod nesting;
mod obj;
mod orient;
mod parts;
mod ply;
mod ply_header;
mod repair;
mod repair_kind;
mod shells;
mod soup;
mod stl;
mod stl_binary;
mod stl_text;
mod text;
mod weld;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::Point;
pub use error::{Error, Place};
use limits::Budget;
pub use limits::{MAX_BYTES, MAX_COUNT};
pub use merge::{Merged, MergedFacet, Merging, Surroundings};
use parts::PartSet;
pub use repair_kind::Repair;
pub use shells::Mesh;
use soup::Soup;
pub use text::decode_text;
use text::{decoded, without_marks};

/// A file format for meshes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.msh`, versions 2.2 and 4.1.
    Gmsh,
    /// `.stl`.
    Stl,
    /// `.obj`.
    Obj,
    /// `.ply`.
    Ply,
}

impl Format {
    /// The format that a file's extension names, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "msh" | "msh2" | "msh4" | "gmsh" => Some(Self::Gmsh),
            "stl" => Some(Self::Stl),
            "obj" => Some(Self::Obj),
            "ply" => Some(Self::Ply),
            _ => None,
        }
    }
}

impl Mesh {
    /// Reads a file in the format that its extension names.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let file = File::open(&path)?;
        let format = Format::of(path.as_ref()).ok_or(Error::Extension)?;
        let too_large = Error::Limit { things: "bytes", limit: MAX_BYTES };
        if file.metadata()?.len() > MAX_BYTES as u64 {
            return Err(too_large);
        }
        let mut bytes = Vec::new();
        file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MAX_BYTES { Err(too_large) } else { Self::parse(&bytes, format) }
    }

    /// Reads a file's contents.
    pub fn parse(bytes: &[u8], format: Format) -> Result<Self, Error> {
        Self::parse_within(bytes, format, u64::MAX)
    }

    /// Reads a file's contents, unless that would take more than `memory` bytes, counting the
    /// contents, or the mesh's [footprint](Self::footprint) would.
    pub fn parse_within(bytes: &[u8], format: Format, memory: u64) -> Result<Self, Error> {
        Self::parse_into(Soup::new(Budget::new(memory)), bytes, format)
    }

    /// Like [`Mesh::parse_within`], for a surface that may be open. Only [`Body::wetted`](crate::Body::wetted) accepts
    /// one that is, if planes close it.
    pub fn parse_open(bytes: &[u8], format: Format, memory: u64) -> Result<Self, Error> {
        Self::parse_into(Soup::open(Budget::new(memory)), bytes, format)
    }

    fn parse_into(mut soup: Soup, bytes: &[u8], format: Format) -> Result<Self, Error> {
        let parse = || {
            soup.budget.charge(bytes.len(), 1)?;
            match format {
                Format::Gmsh => gmsh::read(&without_marks(bytes, &mut soup.budget)?, &mut soup),
                Format::Stl => stl::read(bytes, &mut soup),
                Format::Obj => obj::read(&decoded(bytes, &mut soup.budget)?, &mut soup),
                Format::Ply => ply::read(&without_marks(bytes, &mut soup.budget)?, &mut soup),
            }?;
            repair::repair(soup)
        };
        parse().map_err(|error| impostor::recognise(bytes).unwrap_or(error))
    }

    /// A mesh of flat polygons, which list their corners as indices into `vertices`.
    pub fn from_polygons(
        vertices: &[Point],
        polygons: &[impl AsRef<[usize]>],
    ) -> Result<Self, Error> {
        Self::polygons_into(Soup::new(Budget::new(u64::MAX)), vertices, polygons)
    }

    /// The same for a surface that [may be open](Mesh::parse_open).
    pub fn from_open_polygons(
        vertices: &[Point],
        polygons: &[impl AsRef<[usize]>],
    ) -> Result<Self, Error> {
        Self::polygons_into(Soup::open(Budget::new(u64::MAX)), vertices, polygons)
    }

    fn polygons_into(
        mut soup: Soup,
        vertices: &[Point],
        polygons: &[impl AsRef<[usize]>],
    ) -> Result<Self, Error> {
        vertices.iter().try_for_each(|&vertex| soup.add_vertex(vertex).map(drop))?;
        polygons.iter().try_for_each(|corners| {
            soup.add_polygon(corners.as_ref().iter().copied(), PartSet::default())
        })?;
        repair::repair(soup)
    }
}

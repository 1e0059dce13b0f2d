//! The ways to make a mesh: from a file, from a file's contents, or from lists of polygons.
//!
//! Each format's reader only fills a [`Soup`]. All checks of the whole surface are left to the
//! repairs, which are the same for every format.

mod backlog;
mod companions;
mod cursor;
mod decimal;
mod gltf;
mod gmsh;
mod impostor;
mod obj;
mod ply;
mod stl;
mod text;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::limits::{Budget, MAX_BYTES};
use super::parts::PartSet;
use super::repair::repair;
use super::soup::{Holes, Rules, Soup};
use super::{Error, Mesh};
use crate::Point;
pub use companions::Companions;
pub use text::decode_text;

/// An amount of memory that no mesh exceeds.
pub(super) const UNLIMITED: u64 = u64::MAX;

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
    /// `.gltf` and `.glb`, version 2.
    Gltf,
}

impl Format {
    /// The format that a file's extension names, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "msh" | "msh2" | "msh4" | "gmsh" => Some(Self::Gmsh),
            "stl" => Some(Self::Stl),
            "obj" => Some(Self::Obj),
            "ply" => Some(Self::Ply),
            "gltf" | "glb" => Some(Self::Gltf),
            _ => None,
        }
    }
}

impl Mesh {
    /// Reads a file in the format that its extension names.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        read(path.as_ref(), strict_soup(UNLIMITED, Holes::Refused))
    }

    /// Reads a file's contents.
    pub fn parse(bytes: &[u8], format: Format) -> Result<Self, Error> {
        Self::parse_within(bytes, format, UNLIMITED)
    }

    /// Reads a file's contents, unless that would take more than `memory` bytes, counting the
    /// contents, or the mesh's [footprint](Self::footprint) would.
    pub fn parse_within(bytes: &[u8], format: Format, memory: u64) -> Result<Self, Error> {
        parse(bytes, format, strict_soup(memory, Holes::Refused), &mut no_companions)
    }

    /// Like [`Mesh::parse_within`], for a surface that may be open. Only
    /// [`Body::wetted`](crate::Body::wetted) accepts an open mesh, and only if planes close it.
    pub fn parse_open(bytes: &[u8], format: Format, memory: u64) -> Result<Self, Error> {
        parse(bytes, format, strict_soup(memory, Holes::Allowed), &mut no_companions)
    }

    /// A mesh of flat polygons, which list their corners as indices into `vertices`.
    pub fn from_polygons(
        vertices: &[Point],
        polygons: &[impl AsRef<[usize]>],
    ) -> Result<Self, Error> {
        from_polygons(vertices, polygons, strict_soup(UNLIMITED, Holes::Refused))
    }

    /// Like [`Mesh::from_polygons`], for a surface that [may be open](Mesh::parse_open).
    pub fn from_open_polygons(
        vertices: &[Point],
        polygons: &[impl AsRef<[usize]>],
    ) -> Result<Self, Error> {
        from_polygons(vertices, polygons, strict_soup(UNLIMITED, Holes::Allowed))
    }
}

fn strict_soup(memory: u64, holes: Holes) -> Soup {
    Soup::new(Budget::new(memory), Rules::strict(holes))
}

/// The [`Companions`] of a file whose folder is not known.
fn no_companions(_: &str) -> io::Result<Vec<u8>> {
    Err(io::Error::other("only the contents of the mesh's own file were given"))
}

/// Reads and repairs a file, whose companions lie beside it.
pub(super) fn read(path: &Path, soup: Soup) -> Result<Mesh, Error> {
    let file = File::open(path)?;
    let format = Format::of(path).ok_or(Error::Extension)?;
    let mut beside =
        |name: &str| contents(File::open(path.with_file_name(name))?).map_err(io::Error::other);

    parse(&contents(file)?, format, soup, &mut beside)
}

/// All of a file, if it has at most [`MAX_BYTES`].
fn contents(file: File) -> Result<Vec<u8>, Error> {
    let too_large = Error::Limit { things: "bytes", limit: MAX_BYTES };
    if file.metadata()?.len() > MAX_BYTES as u64 {
        return Err(too_large);
    }

    // A pipe or a device does not know its length, so the reading itself is bounded too.
    let mut bytes = Vec::new();
    file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_BYTES {
        return Err(too_large);
    }
    Ok(bytes)
}

/// Reads and repairs a file's contents. If they are no mesh at all, the error says what they are.
pub(super) fn parse(
    bytes: &[u8],
    format: Format,
    soup: Soup,
    companions: Companions,
) -> Result<Mesh, Error> {
    let mesh = fill(soup, bytes, format, companions).and_then(repair);
    mesh.map_err(|error| impostor::recognise(bytes).unwrap_or(error))
}

/// Adds the facets of a file's contents to an empty soup.
fn fill(
    mut soup: Soup,
    bytes: &[u8],
    format: Format,
    companions: Companions,
) -> Result<Soup, Error> {
    soup.budget.charge(bytes.len(), 1)?;

    match format {
        Format::Gmsh => gmsh::read(&text::decode_mixed(bytes, &mut soup.budget)?, &mut soup)?,
        Format::Stl => stl::read(bytes, &mut soup)?,
        Format::Obj => obj::read(&text::decode_within(bytes, &mut soup.budget)?, &mut soup)?,
        Format::Ply => ply::read(&text::decode_mixed(bytes, &mut soup.budget)?, &mut soup)?,
        Format::Gltf => gltf::read(bytes, &mut soup, companions)?,
    }
    Ok(soup)
}

pub(super) fn from_polygons(
    vertices: &[Point],
    polygons: &[impl AsRef<[usize]>],
    mut soup: Soup,
) -> Result<Mesh, Error> {
    for &vertex in vertices {
        soup.add_vertex(vertex)?;
    }
    for corners in polygons {
        soup.add_polygon(corners.as_ref().iter().copied(), PartSet::NONE)?;
    }
    repair(soup)
}

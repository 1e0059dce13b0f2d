//! A mesh from the contents of its file, or the command that would convert that file.

use std::path::Path;

use tdie_solver::surface::mesh::{self, Format, Import, Mesh};

use super::files::read_limited;

/// The formats of solid modellers, which Gmsh meshes.
const CAD: [&str; 6] = ["step", "stp", "iges", "igs", "brep", "geo"];

/// The formats of graphics and printing, which `trimesh` reads.
const GRAPHICS: [&str; 5] = ["3mf", "dae", "off", "3dxml", "xaml"];

/// The formats that only their own programs read well.
const NATIVE: [&str; 10] =
    ["blend", "fbx", "skp", "3ds", "3dm", "dwg", "dxf", "usd", "usdz", "max"];

/// Why a file gives no mesh.
#[derive(Debug, thiserror::Error)]
pub enum MeshError {
    #[error(transparent)]
    Refused(#[from] mesh::Error),
    #[error("{}. {cure}", mesh::Error::Extension)]
    Foreign { cure: String },
}

/// The mesh in the `bytes` of the file at `path`. The checksum of each file that it names in turn
/// is added to the `checksums`.
pub fn parse_mesh(
    import: Import,
    path: &Path,
    bytes: &[u8],
    checksums: &mut Vec<u32>,
) -> Result<Mesh, MeshError> {
    let format = Format::of(path).ok_or_else(|| MeshError::Foreign { cure: conversion(path) })?;
    let mut beside = |name: &str| {
        let bytes = read_limited(&path.with_file_name(name), mesh::MAX_BYTES)?;
        checksums.push(crc32fast::hash(&bytes));
        Ok(bytes)
    };

    Ok(import.parse(bytes, format, &mut beside)?)
}

/// How to convert a file of a format that is not read.
fn conversion(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let from = for_shell(path);
    let to = |extension: &str| for_shell(&path.with_extension(extension));

    match extension.as_str() {
        own if CAD.contains(&own) => {
            format!("Mesh it with Gmsh: `gmsh {from} -2 -order 3 -clcurv 12 -o {}`", to("msh"))
        }
        own if GRAPHICS.contains(&own) => {
            format!("Convert it with Python's `trimesh[easy]`: `trimesh {from} -e {}`", to("glb"))
        }
        own if NATIVE.contains(&own) => "Export it from its own program as .glb or .obj".to_owned(),
        _ => format!("Convert it with Python's `meshio`: `meshio convert {from} {}`", to("ply")),
    }
}

/// A path as one word of a command.
fn for_shell(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = text.chars().all(|own| own.is_alphanumeric() || "._-/".contains(own));

    if is_plain { text.into_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

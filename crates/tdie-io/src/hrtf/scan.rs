//! A head's mesh, as its file gives it.

use std::fmt::Display;
use std::path::Path;

use tdie_solver::surface::mesh::{self, Import, Mesh};
use tdie_solver::surface::vector::{bounds, distance};

use super::ears::{FoundEar, Search};
use super::facets::{Triangle, triangles};
use super::options::{HeadOptions, LengthUnit, refused};
use super::side::Side;
use crate::error::Error;
use crate::input::{parse_mesh, read_limited};

/// A mesh with its unit.
pub struct Scan {
    /// The path as the scene gives it, which must hold from any folder of results.
    pub path: String,
    /// The name of the file, without its extension.
    pub name: String,
    pub mesh: Mesh,
    pub unit: LengthUnit,
    /// The diagonal of the mesh's box, in its own unit.
    pub diagonal: f64,
    /// The mesh's triangles, in metres.
    pub triangles: Vec<Triangle>,
}

impl Scan {
    pub fn read(path: &Path, options: &HeadOptions) -> Result<Self, Error> {
        let refuse = |cause: &dyn Display| refused(format!("{}: {cause}", path.display()));
        let bytes = read_limited(path, mesh::MAX_BYTES).map_err(|cause| refuse(&cause))?;
        let import = Import::default().memory(options.memory);
        let mesh =
            parse_mesh(import, path, &bytes, &mut Vec::new()).map_err(|cause| refuse(&cause))?;

        let [low, high] = bounds(triangles(&mesh, 1.0).into_iter().flatten());
        let diagonal = distance(low, high);
        let unit = options.unit.unwrap_or(LengthUnit::of_head(diagonal));

        Ok(Self {
            path: absolute(path)?,
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            triangles: triangles(&mesh, unit.metres()),
            mesh,
            unit,
            diagonal,
        })
    }

    /// The ear on one `side`, in the mesh's own pose.
    pub fn ear(&self, side: Side, options: &HeadOptions) -> Result<FoundEar, Error> {
        let search = Search {
            mesh: &self.mesh,
            triangles: &self.triangles,
            metres: self.unit.metres(),
            side,
            is_posed: options.nose.is_none(),
        };
        search.find(&options.ears[side.index()])
    }

    /// The diagonal of the mesh's box, in metres.
    pub fn size(&self) -> f64 {
        self.diagonal * self.unit.metres()
    }
}

fn absolute(path: &Path) -> Result<String, Error> {
    let absolute = std::path::absolute(path).ok();
    let text = absolute.and_then(|path| path.into_os_string().into_string().ok());
    text.ok_or_else(|| refused("the path of the mesh is not Unicode: rename it"))
}

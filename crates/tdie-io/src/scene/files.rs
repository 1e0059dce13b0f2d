//! The other files that a scene names.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use tdie_solver::surface::mesh::{self, Format, Mesh, decode_text};
use tdie_solver::surface::vector::{bounds, distance};
use tdie_solver::surface::{Parameter, Surface};

use super::diagnostic::Diagnostic;
use super::item::Item;
use crate::input::table::{self, Columns};
use crate::input::{locate, read_limited};

const MAX_DATA_BYTES: usize = 256 << 20;

pub struct Files {
    folder: PathBuf,
    /// What was mended in the meshes, a line for each file.
    pub repairs: Vec<String>,
    /// A checksum of each file that was read.
    pub checksums: Vec<u32>,
    /// The diagonal of the largest mesh, after its scale.
    pub largest_mesh: f64,
    /// The bytes that are left for meshes.
    pub memory: u64,
}

/// A file's contents, and where the scene names it.
pub struct Loaded<'a> {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    name: &'a Item,
}

impl Loaded<'_> {
    pub fn refuse(&self, cause: impl Display) -> Diagnostic {
        self.name.refuse(format_args!("{}: {cause}", self.path.display()))
    }

    pub fn table<const N: usize>(&self, columns: &Columns<N>) -> Result<Vec<[f64; N]>, Diagnostic> {
        table::read(&decode_text(&self.bytes), columns).map_err(|cause| self.refuse(cause))
    }
}

impl Files {
    pub fn beside(scene: &Path) -> Self {
        let folder = scene.parent().unwrap_or(Path::new("")).to_owned();
        Self {
            folder,
            repairs: Vec::new(),
            checksums: Vec::new(),
            largest_mesh: 0.0,
            memory: u64::MAX,
        }
    }

    pub fn data<'a>(&mut self, name: &'a Item) -> Result<Loaded<'a>, Diagnostic> {
        self.load(name, MAX_DATA_BYTES)
    }

    fn load<'a>(&mut self, name: &'a Item, limit: usize) -> Result<Loaded<'a>, Diagnostic> {
        let path = locate(&self.folder, name.text()?);
        let bytes = read_limited(&path, limit).map_err(|cause| {
            name.refuse(format_args!(
                "cannot read {}: {cause}. Paths count from the scene's folder",
                path.display()
            ))
        })?;
        self.checksums.push(crc32fast::hash(&bytes));
        Ok(Loaded { path, bytes, name })
    }

    pub fn mesh(&mut self, name: &Item, scale: f64) -> Result<Mesh, Diagnostic> {
        let path = locate(&self.folder, name.text()?);
        let size = path.metadata().map_or(0, |metadata| metadata.len());
        // The buffer that the file is read into may grow to twice its size.
        if size <= mesh::MAX_BYTES as u64 && 2 * size > self.memory {
            return Err(name.refuse(format_args!(
                "{}: a file of {:.3} GB is too large for the {:.3} GB of memory available: \
                 simplify the mesh, or allow more memory",
                path.display(),
                size as f64 / 1e9,
                self.memory as f64 / 1e9
            )));
        }
        let mut file = self.load(name, mesh::MAX_BYTES)?;
        file.bytes.shrink_to_fit();
        let format = Format::of(&file.path).ok_or(mesh::Error::Extension);
        let mesh = format
            .and_then(|format| Mesh::parse_within(&file.bytes, format, self.memory))
            .map_err(|error| file.refuse(error))?;
        self.memory -= mesh.footprint();
        if !mesh.repairs().is_empty() {
            let repairs: Vec<String> = mesh.repairs().iter().map(ToString::to_string).collect();
            self.repairs.push(format!("{}: {}", name.text()?.escape_debug(), repairs.join("; ")));
        }
        let [low, high] = bounds(
            (0..mesh.charts().len()).map(|chart| mesh.point(Parameter { chart, u: -1.0, v: -1.0 })),
        );
        self.largest_mesh = self.largest_mesh.max(scale * distance(low, high));
        Ok(mesh)
    }
}

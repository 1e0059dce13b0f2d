//! The other files that a scene names.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use tdie_solver::surface::mesh::{self, Format, Mesh, decode_text};
use tdie_solver::surface::vector::{bounds, distance};
use tdie_solver::surface::{Parameter, Surface};

use super::diagnostic::Diagnostic;
use super::item::Item;
use crate::input::table::{self, Reading};
use crate::input::{locate, read_limited};

const MAX_DATA_BYTES: usize = 256 << 20;

pub struct Files {
    folder: PathBuf,
    /// What was mended in the meshes, a line for each file.
    pub repairs: Vec<String>,
    /// How each table was read.
    pub tables: Vec<String>,
    pub warnings: Vec<String>,
    /// A checksum of each file that was read.
    pub checksums: Vec<u32>,
    /// The diagonal of the largest mesh, after its scale.
    pub largest_mesh: f64,
    /// The bytes that are left for meshes.
    pub memory: u64,
    /// Whether planes may close a mesh.
    pub allows_open_meshes: bool,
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

    /// Reads the file as a table. `key` of `owner` names its columns, if it is given.
    pub fn table<T>(
        &self,
        owner: &Item,
        key: &str,
        read: fn(&str, Option<&[&str]>) -> Result<T, table::Error>,
    ) -> Result<T, Diagnostic> {
        let names = owner.optional(key, |list| {
            list.list()?.iter().map(Item::text).collect::<Result<Vec<_>, _>>()
        })?;
        read(&decode_text(&self.bytes), names.as_deref()).map_err(|cause| match cause {
            table::Error::Uncertain { .. } => self.refuse(format_args!(
                "{cause}: name each column in order, in its header or as {key} = [...], with \"\" for one to pass over"
            )),
            _ => self.refuse(cause),
        })
    }
}

impl Files {
    pub fn beside(scene: &Path) -> Self {
        let folder = scene.parent().unwrap_or(Path::new("")).to_owned();
        Self {
            folder,
            repairs: Vec::new(),
            tables: Vec::new(),
            warnings: Vec::new(),
            checksums: Vec::new(),
            largest_mesh: 0.0,
            memory: u64::MAX,
            allows_open_meshes: false,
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

    /// Notes how a table was read, and returns the factor on its lengths, times or frequencies.
    ///
    /// A scene's units are its own, so the header's unit is not converted. Unless that is the metre or
    /// the second, it needs the `key` of `owner`: for certain if the numbers `are_out_of_range` as they stand.
    pub fn note_table(
        &mut self,
        file: &Loaded,
        reading: Reading,
        owner: &Item,
        key: &str,
        are_out_of_range: bool,
    ) -> Result<f64, Diagnostic> {
        let name = file.name.text()?.escape_debug();
        let scale = owner.optional(key, Item::positive)?;
        if let Some(unit) = reading.unit.filter(|&unit| unit != 1.0 && scale.is_none()) {
            let doubt = format!(
                "its header gives a unit that is not converted: set {key} = {unit} if the scene is in metres and \
                 seconds, or {key} = 1 if it is in the table's unit"
            );
            if are_out_of_range {
                return Err(file.refuse(doubt));
            }
            self.warnings.push(format!("{name}: {doubt}"));
        }
        self.warnings.extend(reading.warnings.iter().map(|warning| format!("{name}: {warning}")));
        self.tables.push(format!("{name}: {}", reading.account));
        Ok(scale.unwrap_or(1.0))
    }

    pub fn mesh(&mut self, name: &Item, scale: f64) -> Result<Mesh, Diagnostic> {
        let path = locate(&self.folder, name.text()?);
        let size = path.metadata().map_or(0, |metadata| metadata.len());
        if size <= mesh::MAX_BYTES as u64 && size > self.memory {
            return Err(name.refuse(format_args!(
                "{}: a file of {:.3} GB is too large for the {:.3} GB of memory available: \
                 simplify the mesh, or allow more memory",
                path.display(),
                size as f64 / 1e9,
                self.memory as f64 / 1e9
            )));
        }
        let file = self.load(name, mesh::MAX_BYTES)?;
        let format = Format::of(&file.path).ok_or(mesh::Error::Extension);
        let parse = if self.allows_open_meshes { Mesh::parse_open } else { Mesh::parse_within };
        let mesh = format
            .and_then(|format| parse(&file.bytes, format, self.memory))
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

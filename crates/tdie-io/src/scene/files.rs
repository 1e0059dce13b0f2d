//! The other files that a scene names.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use tdie_solver::surface::mesh::{self, Import, Mesh, decode_text};
use tdie_solver::surface::vector::{bounds, distance};
use tdie_solver::surface::{Parameter, Surface};

use super::diagnostic::Diagnostic;
use super::keys;
use super::kinds::Placed;
use crate::input::table::{self, Reading};
use crate::input::{locate, parse_mesh, read_limited};
use crate::units::Units;

/// The largest table or sound file. A free choice: it holds 20 minutes of stereo sound at 48 kHz
/// and 16 bits, and keeps a wrong path from filling the memory.
const MAX_DATA_BYTES: usize = 256 << 20;

const GIGABYTE: f64 = 1e9;

/// Reads the files beside a scene, and keeps notes on them.
pub struct Files {
    folder: PathBuf,
    /// The bytes that are left for meshes.
    memory: u64,
    /// Whether there are planes, which may close an open mesh.
    pub has_planes: bool,
    /// The fluid, if the scene declares SI units, so that a table in those can be converted.
    pub si_fluid: Option<SiFluid>,
    /// A checksum of each file that was read.
    pub checksums: Vec<u32>,
    /// What was mended in the meshes, a line for each file.
    pub repairs: Vec<String>,
    /// How each table was read.
    pub tables: Vec<String>,
    /// Doubts about the files.
    pub warnings: Vec<String>,
    /// The diagonal of the largest mesh, after its scale.
    pub largest_mesh: f64,
}

/// The fluid of a scene in SI units.
#[derive(Clone, Copy)]
pub struct SiFluid {
    pub sound_speed: f64,
    pub density: f64,
}

impl SiFluid {
    pub fn of(scene: &keys::Scene) -> Option<Self> {
        let medium = &scene.medium;
        let fluid = Self { sound_speed: medium.sound_speed.value, density: medium.density };
        (medium.units == Some(Units::Si)).then_some(fluid)
    }
}

/// A file's contents, and where the scene names it.
pub struct Loaded<'a> {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    name: &'a Placed<String>,
}

/// An optional key that says how to read a table. Messages name it when it would help.
pub struct Hint<T> {
    pub key: &'static str,
    pub value: Option<T>,
}

/// What to do about a header's unit that the scene does not convert with a scale.
#[derive(Clone, Copy)]
pub enum Unconverted {
    /// The numbers make sense as they stand, so the scene may be in the table's unit.
    Warn,
    /// The numbers cannot have been meant as they stand.
    Refuse,
}

impl Loaded<'_> {
    /// A refusal that names the file, and points at its name in the scene.
    pub fn refuse(&self, cause: impl Display) -> Diagnostic {
        self.name.refuse(format_args!("{}: {cause}", self.path.display()))
    }

    /// Reads the file as a table, whose `columns` the scene may name.
    pub fn table<T>(
        &self,
        columns: Hint<&Vec<String>>,
        read: fn(&str, Option<&[&str]>) -> Result<T, table::Error>,
    ) -> Result<T, Diagnostic> {
        let names: Option<Vec<&str>> =
            columns.value.map(|names| names.iter().map(String::as_str).collect());

        read(&decode_text(&self.bytes), names.as_deref()).map_err(|cause| match cause {
            table::Error::Uncertain { .. } => self.refuse(format_args!(
                "{cause}: name each column in order, in its header or as {} = [...], \
                 with \"\" for one to pass over",
                columns.key
            )),
            _ => self.refuse(cause),
        })
    }
}

impl Files {
    /// The files beside the `scene`, whose meshes must fit into `memory` bytes together.
    pub fn beside(scene: &Path, memory: u64) -> Self {
        Self {
            folder: scene.parent().unwrap_or(Path::new("")).to_owned(),
            memory,
            has_planes: false,
            si_fluid: None,
            checksums: Vec::new(),
            repairs: Vec::new(),
            tables: Vec::new(),
            warnings: Vec::new(),
            largest_mesh: 0.0,
        }
    }

    /// Loads a table or a sound file.
    pub fn data<'a>(&mut self, name: &'a Placed<String>) -> Result<Loaded<'a>, Diagnostic> {
        self.load(name, MAX_DATA_BYTES)
    }

    /// Notes a doubt about a file.
    pub fn warn(&mut self, file: &Loaded, doubt: impl Display) {
        self.warnings.push(format!("{}: {doubt}", file.name.escape_debug()));
    }

    /// Notes how a table was read, and returns the factor on its lengths, times or frequencies.
    ///
    /// A scene's units are its own, so the unit of a `reading` is not converted. Unless that is the
    /// metre, the second or the hertz, the scene should say what it means by a `scale`.
    pub fn note_table(
        &mut self,
        file: &Loaded,
        reading: Reading,
        scale: Hint<f64>,
        unconverted: Unconverted,
    ) -> Result<f64, Diagnostic> {
        if let Some(unit) = reading.unit
            && unit != 1.0
            && scale.value.is_none()
        {
            let key = scale.key;
            let doubt = format!(
                "its header gives a unit that is not converted: set {key} = {unit} if the scene is \
                 in metres and seconds, or {key} = 1 if it is in the table's unit"
            );
            match unconverted {
                Unconverted::Warn => self.warn(file, doubt),
                Unconverted::Refuse => return Err(file.refuse(doubt)),
            }
        }

        for warning in &reading.warnings {
            self.warn(file, warning);
        }
        self.tables.push(format!("{}: {}", file.name.escape_debug(), reading.account));
        Ok(scale.value.unwrap_or(1.0))
    }

    /// Reads the mesh of an obstacle that has these keys for its `body`.
    pub fn mesh(&mut self, name: &Placed<String>, body: &keys::Body) -> Result<Mesh, Diagnostic> {
        self.check_memory_for(name)?;
        let file = self.load(name, mesh::MAX_BYTES)?;

        let mut import = Import::default().memory(self.memory);
        if self.has_planes {
            import = import.among_planes();
        }
        if body.enclosure {
            import = import.room();
        }
        if body.sheet || body.part.iter().any(|own| own.sheet || own.transfer_impedance.is_some()) {
            import = import.sheets();
        }
        let mesh = parse_mesh(import, &file.path, &file.bytes, &mut self.checksums);
        let mesh = mesh.map_err(|cause| file.refuse(cause))?;

        self.memory -= mesh.footprint();
        self.largest_mesh = self.largest_mesh.max(body.scale * diagonal(&mesh));
        if !mesh.repairs().is_empty() {
            let repairs: Vec<String> = mesh.repairs().iter().map(ToString::to_string).collect();
            self.repairs.push(format!("{}: {}", name.escape_debug(), repairs.join("; ")));
        }
        Ok(mesh)
    }

    /// Refuses a mesh whose file alone would not fit into the memory that is left.
    fn check_memory_for(&self, name: &Placed<String>) -> Result<(), Diagnostic> {
        let path = locate(&self.folder, name);
        let size = path.metadata().map_or(0, |metadata| metadata.len());

        // More memory would not help a file that is past the limit, which loading it will say.
        if size > self.memory && size <= mesh::MAX_BYTES as u64 {
            return Err(name.refuse(format_args!(
                "{}: a file of {:.3} GB is too large for the {:.3} GB of memory available: \
                 simplify the mesh, or allow more memory",
                path.display(),
                size as f64 / GIGABYTE,
                self.memory as f64 / GIGABYTE
            )));
        }
        Ok(())
    }

    fn load<'a>(
        &mut self,
        name: &'a Placed<String>,
        max_bytes: usize,
    ) -> Result<Loaded<'a>, Diagnostic> {
        let path = locate(&self.folder, name);
        let bytes = read_limited(&path, max_bytes).map_err(|cause| {
            name.refuse(format_args!(
                "cannot read {}: {cause}. Paths count from the scene's folder",
                path.display()
            ))
        })?;

        self.checksums.push(crc32fast::hash(&bytes));
        Ok(Loaded { path, bytes, name })
    }
}

/// The diagonal of the box around one corner of each facet, which is enough to judge a unit by.
fn diagonal(mesh: &Mesh) -> f64 {
    let corner = |chart| mesh.point(Parameter { chart, u: -1.0, v: -1.0 });
    let [low, high] = bounds((0..mesh.charts().len()).map(corner));
    distance(low, high)
}

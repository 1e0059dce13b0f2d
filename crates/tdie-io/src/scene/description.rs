//! A problem together with the outputs that are wanted of it.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use tdie_solver::surface::mesh::decode_text;
use tdie_solver::{Counted, Fault, Lattice, Problem, Subject, Sweep};

use super::diagnostic::Diagnostic;
use super::document::{self, Document};
use super::files::Files;
use super::item::Item;
use super::outputs::{Outputs, Wav};
use super::problem::problem;
use super::receivers::Receivers;
use super::sweep::Separation;
use crate::error::Error;
use crate::input::read_limited;
use crate::units::Units;

const MAX_BYTES: usize = 16 << 20;
/// A mesh larger than this was probably drawn in millimetres.
const SUSPECT_SIZE: f64 = 40.0;

/// A problem and its outputs, from a scene file or built in code.
#[derive(Debug, Clone)]
pub struct Scene {
    pub(crate) problem: Problem,
    pub(crate) outputs: Outputs,
    pub(crate) separation: Separation,
    /// Its index, if this is one source of a sweep.
    pub(crate) source: Option<usize>,
    pub(crate) units: Units,
    pub(crate) repairs: Vec<String>,
    /// How each table was read.
    pub(crate) tables: Vec<String>,
    /// Doubts about the files.
    pub(crate) warnings: Vec<String>,
    /// All that the density depends on, but for the end of the run. It is null without a document.
    pub(crate) identity: serde_json::Value,
    checksum: u32,
    /// The diagonal of the largest mesh.
    largest_mesh: f64,
    document: Option<Document>,
}

impl Scene {
    /// Reads a scene file, and the files that it names.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_within(path, u64::MAX)
    }

    /// Like [`Scene::read`], but refuses meshes that cannot be read and checked in `memory` bytes.
    pub fn read_within(path: impl AsRef<Path>, memory: u64) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = read_limited(path, MAX_BYTES)
            .map_err(|cause| Error::Unreadable { path: path.to_owned(), cause })?;
        let text = decode_text(&bytes);
        Self::build(&text, path, memory).map_err(|diagnostic| diagnostic.render(path, &text, None))
    }

    /// The scene with this TOML `text`, as if it were the file `path`. Its other files lie beside that.
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::build(text, path, u64::MAX).map_err(|diagnostic| diagnostic.render(path, text, None))
    }

    /// A scene that writes the signals of `problem`, and a report. Its runs cannot be resumed.
    pub fn from_problem(problem: Problem) -> Self {
        Self {
            outputs: Outputs::default(),
            separation: Separation::default(),
            source: None,
            units: Units::Own,
            problem,
            repairs: Vec::new(),
            tables: Vec::new(),
            warnings: Vec::new(),
            identity: serde_json::Value::Null,
            checksum: 0,
            largest_mesh: 0.0,
            document: None,
        }
    }

    /// Also writes the field on a slice or in a box.
    pub fn lattice(mut self, lattice: Lattice) -> Self {
        self.outputs.add(lattice);
        self
    }

    /// Also writes the pressure and the density on the walls.
    pub fn walls(mut self) -> Self {
        self.outputs.wall = true;
        self
    }

    /// The time between frames of slices, boxes and walls. By default there are 100.
    pub fn frame_step(mut self, step: f64) -> Result<Self, Error> {
        self.outputs.set_frame_step(step, self.problem.end()).map_err(refused)?;
        Ok(self)
    }

    /// Writes slices, boxes and walls at these frequencies, as complex pressure. They join those of the
    /// problem. Frames in time are then written only if there is a [frame step](Scene::frame_step).
    pub fn field_frequencies(mut self, frequencies: &[f64]) -> Result<Self, Error> {
        self.outputs.set_field_frequencies(frequencies.to_vec()).map_err(refused)?;
        Ok(Self {
            problem: self.problem.frequencies(frequencies.iter().copied()).resolve_walls(),
            ..self
        })
    }

    /// Declares metres, seconds and pascals, which the report then names.
    pub fn si_units(self) -> Self {
        Self { units: Units::Si, ..self }
    }

    /// Also writes each probe's signal as a WAV file. With a `peak`, all are scaled alike to reach it.
    pub fn wav(mut self, rate: u32, peak: Option<f64>) -> Result<Self, Error> {
        let (end, probes) = (self.problem.end(), self.problem.probe_points().len());
        self.outputs.set_wav(Wav { rate, peak }, end, probes).map_err(refused)?;
        Ok(self)
    }

    /// Solves each source by itself, into a folder of its own.
    pub fn each_source(mut self) -> Self {
        self.separation.each_source = self.separation.sweep(&self.problem).sources() > 0;
        self
    }

    /// The problem, with its probes and its far field.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The label that a table gave the probe with this index, or else "probe 0", "probe 1", …
    pub fn probe_name(&self, probe: usize) -> String {
        let label = self
            .document
            .as_ref()
            .and_then(|document| document.receivers.probes.labels.get(&probe));
        label.cloned().unwrap_or_else(|| format!("probe {probe}"))
    }

    /// What was mended in the meshes, a line for each file.
    pub fn repairs(&self) -> &[String] {
        &self.repairs
    }

    /// A checksum of the scene's text and of each file that it names.
    pub fn checksum(&self) -> u32 {
        self.checksum
    }

    fn build(text: &str, path: &Path, memory: u64) -> Result<Self, Diagnostic> {
        let root = document::parse(text)?;
        let mut files = Files::beside(path);
        files.memory = memory;
        let mut problem = problem(&root, &mut files)?;
        let identity = document::identity(&root, &files.checksums);
        let output = root.need("output")?;
        let receivers = Receivers::read(
            output,
            root.tables("plane")?,
            problem.end() * root.need("medium")?.need("sound_speed")?.number()?,
            &mut files,
        )?;
        let outputs = Outputs::read(output, problem.end(), receivers.probes.points.len())?;
        problem = problem
            .probes(receivers.probes.points.clone())
            .far_field(receivers.far_field.points.clone())
            .frequencies(
                outputs.frequencies.iter().flatten().chain(&outputs.field_frequencies).copied(),
            );
        if !outputs.field_frequencies.is_empty() {
            problem = problem.resolve_walls();
        }
        if let Some(step) = output.optional("sample_step", Item::positive)? {
            problem = problem.sample_step(step);
        }
        let separation = Separation::read(&root)?;
        if separation.backscatter && !separation.each_source {
            problem = separation.sweep(&problem).problem(0);
        }
        let contents = files.checksums.iter().flat_map(|sum| sum.to_le_bytes()).chain(text.bytes());
        Ok(Self {
            problem,
            outputs,
            separation,
            source: None,
            units: root.need("medium")?.get("units").map_or(Units::Own, |_| Units::Si),
            identity,
            checksum: crc32fast::hash(&contents.collect::<Vec<u8>>()),
            repairs: files.repairs,
            tables: files.tables,
            warnings: files.warnings,
            largest_mesh: files.largest_mesh,
            document: Some(Document {
                path: path.to_owned(),
                text: text.to_owned(),
                root,
                receivers,
            }),
        })
    }

    /// The sweep of `problem`, which is this scene's on some machine, if its sources do not add.
    pub(crate) fn sweep(&self, problem: &Problem) -> Option<Sweep> {
        self.separation.each_source.then(|| self.separation.sweep(problem))
    }

    /// The scene of one source of its `sweep`.
    pub(crate) fn of_source(&self, sweep: &Sweep, source: usize) -> Self {
        let separation =
            Separation { backscatter: self.separation.backscatter, ..Separation::default() };
        let mut scene = Self {
            problem: sweep.problem(source),
            separation,
            source: Some(source),
            ..self.clone()
        };
        if let Some(identity) = scene.identity.as_object_mut() {
            identity.insert("each_source".to_owned(), source.into());
        }
        scene
    }

    /// The solver's error, pointing at the line that it concerns.
    pub(crate) fn explain(&self, error: tdie_solver::Error) -> Error {
        let tdie_solver::Error::Refused { subject, ref fault, .. } = error else {
            return match error {
                tdie_solver::Error::Unstable { .. } => Error::Grew { cause: error.to_string() },
                _ => Error::Stopped,
            };
        };
        let is_about_size = matches!(
            fault,
            Fault::Limit { things: Counted::Nodes, .. }
                | Fault::Memory { .. }
                | Fault::Inside { .. }
                | Fault::OutsideRoom(_)
                | Fault::NotInside
        );
        let message = match self.unit_hint().filter(|_| is_about_size) {
            Some(hint) => format!("{error}. Note that {hint}"),
            None => error.to_string(),
        };
        let subject = match subject {
            Subject::Source(index) => {
                Subject::Source(self.separation.tables.get(index).copied().unwrap_or(index))
            }
            other => other,
        };
        match &self.document {
            Some(document) => Diagnostic { message, span: document.span_of(subject) }.render(
                &document.path,
                &document.text,
                Some(error),
            ),
            None => Error::Scene {
                message,
                line: None,
                excerpt: String::new(),
                refusal: Some(Box::new(error)),
            },
        }
    }

    /// A refusal of the outputs as a whole.
    pub(crate) fn refuse_outputs(&self, message: String) -> Error {
        let Some(document) = &self.document else { return refused(&message) };
        let output = document.root.get("output");
        let span =
            output.and_then(|output| output.get("box").or(output.get("slice"))?.span.clone());
        Diagnostic { message, span }.render(&document.path, &document.text, None)
    }

    /// The probes, and then the directions, in the groups that one table each gave.
    pub(crate) fn receiver_groups(&self) -> [&[Range<usize>]; 2] {
        self.document.as_ref().map_or([&[]; 2], |document| {
            [&document.receivers.probes, &document.receivers.far_field].map(|list| &list.groups[..])
        })
    }

    pub(crate) fn unit_hint(&self) -> Option<String> {
        let size = self.largest_mesh;
        let cure = "if it is in millimetres and the scene in metres, give it scale = 0.001";
        (size > SUSPECT_SIZE).then(|| format!("a mesh is {size:.0} units across: {cure}"))
    }

    pub(crate) fn name(&self) -> Cow<'_, str> {
        let name = self.document.as_ref().and_then(|document| document.path.file_name());
        let name = name.map_or("A scattering problem".into(), |name| name.to_string_lossy());
        self.source.map_or(name.clone(), |source| format!("{name}, source {source}").into())
    }

    pub(crate) fn text(&self) -> &str {
        self.document.as_ref().map_or("# The problem was built in code.", |document| &document.text)
    }

    pub(crate) fn to_json(&self) -> serde_json::Value {
        self.document.as_ref().map(|document| document.root.to_json()).unwrap_or_default()
    }
}

fn refused(cause: &str) -> Error {
    Error::Scene { message: cause.to_owned(), line: None, excerpt: String::new(), refusal: None }
}

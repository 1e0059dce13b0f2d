//! The scene file: from text to a [`Problem`], with every complaint tied to its line.

mod complaint;
mod conform;
mod files;
mod item;
mod keys;
mod obstacles;
mod outputs;
mod problem;
mod schema;
mod sources;

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde_json::json;
use tdie::surface::mesh::decode_text;
use tdie::{Counted, Fault, Problem, Signal, Subject};

use crate::failure::Failure;
use crate::input::read_limited;
use complaint::Complaint;
use files::Files;
use item::Item;
pub use outputs::{Lattice, Outputs, Wav};
pub use schema::schema;

const MAX_BYTES: usize = 16 << 20;
/// A mesh larger than this was probably drawn in millimetres.
const SUSPECT_SIZE: f64 = 40.0;

pub struct Scene {
    pub problem: Problem,
    pub outputs: Outputs,
    pub end: f64,
    /// The signal that all sources share, if they do.
    pub signal: Option<Signal>,
    /// What was mended in the meshes, a line for each file.
    pub repairs: Vec<String>,
    /// All that the density depends on, but for the end of the run.
    pub identity: serde_json::Value,
    /// A checksum of the scene and of each file that it names.
    pub checksums: Vec<u32>,
    pub path: PathBuf,
    largest_mesh: f64,
    text: String,
    /// The file's contents, with defaults filled in.
    root: Item,
}

impl Scene {
    /// Runs of the scene may use `memory` bytes.
    pub fn read(path: &Path, memory: Option<u64>) -> Result<Self, Failure> {
        let bytes = read_limited(path, MAX_BYTES).map_err(|cause| {
            Failure::Refused(format!(
                "cannot read the scene {}: {cause}. See `tdie example` for one to start from",
                path.display()
            ))
        })?;
        Self::parse(path, &bytes, memory)
    }

    /// A scene whose other files lie beside `path`.
    pub fn parse(path: &Path, bytes: &[u8], memory: Option<u64>) -> Result<Self, Failure> {
        let text = decode_text(bytes);
        Self::build(path, &text, memory).map_err(|complaint| complaint.render(path, &text))
    }

    fn build(path: &Path, text: &str, memory: Option<u64>) -> Result<Self, Complaint> {
        let mut root = Item::parse(text)?;
        // A later version may have keys that this one does not know.
        if let Some(version) =
            root.get("version").filter(|version| version.number().is_ok_and(|n| n != 1.0))
        {
            return Err(
                version.complain("this program reads scenes of version 1: use a newer tdie")
            );
        }
        conform::conform(&mut root, &keys::SCENE, "the scene")?;
        let mut files = Files::beside(path);
        let problem::Described { mut problem, end, signal } =
            problem::describe(&root, memory, &mut files)?;
        let given = |key| root.get(key).map(Item::departures);
        let identity = json!({
            "medium": given("medium"),
            "obstacle": given("obstacle"),
            "source": given("source"),
            "solver": given("solver"),
            "step": root.need("time")?.get("step").map(Item::to_json),
            "files": files.checksums,
        });
        let outputs = Outputs::read(root.need("output")?, end, &mut files)?;
        problem = problem
            .probes(outputs.probes.points.clone())
            .far_field(outputs.far_field.points.clone());
        if let Some(step) = outputs.sample_step {
            problem = problem.sample_step(step);
        }
        let (path, text, Files { repairs, largest_mesh, mut checksums, .. }) =
            (path.to_owned(), text.to_owned(), files);
        checksums.push(crc32fast::hash(text.as_bytes()));
        Ok(Self {
            checksums,
            problem,
            outputs,
            end,
            signal,
            repairs,
            identity,
            path,
            largest_mesh,
            text,
            root,
        })
    }

    /// The solver's refusal, pointing at the line that it concerns.
    pub fn explain(&self, error: &tdie::Error) -> Failure {
        let (mut message, mut span) = (error.to_string(), None);
        if let tdie::Error::Refused { subject, fault, .. } = error {
            span = self.span_of(*subject);
            let is_about_size = matches!(
                fault,
                Fault::Limit { things: Counted::Nodes, .. }
                    | Fault::Memory { .. }
                    | Fault::Inside { .. }
                    | Fault::NotInside
            );
            if let Some(hint) = self.unit_hint().filter(|_| is_about_size) {
                message = format!("{message}. Note that {hint}");
            }
        }
        Complaint { message, span }.render(&self.path, &self.text)
    }

    pub fn unit_hint(&self) -> Option<String> {
        let size = self.largest_mesh;
        let cure = "if it is in millimetres and the scene in metres, give it scale = 0.001";
        (size > SUSPECT_SIZE).then(|| format!("a mesh is {size:.0} units across: {cure}"))
    }

    fn span_of(&self, subject: Subject) -> Option<Range<usize>> {
        let key = |table: &str, key: &str| self.root.get(table)?.get(key);
        let item = match subject {
            Subject::Probe(index) => return self.outputs.probes.spans.get(index)?.clone(),
            Subject::FarField(index) => return self.outputs.far_field.spans.get(index)?.clone(),
            Subject::Obstacle(index) => self.root.get("obstacle")?.list().ok()?.get(index),
            Subject::Source(index) => self.root.get("source")?.list().ok()?.get(index),
            Subject::SoundSpeed => key("medium", "sound_speed"),
            Subject::End => key("time", "end"),
            Subject::Step => key("time", "step"),
            Subject::SampleStep => key("output", "sample_step"),
            Subject::Tolerance => key("solver", "tolerance"),
            Subject::Order => key("solver", "order"),
            Subject::SplineDegree => key("solver", "spline_degree"),
            Subject::Spacing => key("solver", "spacing"),
            Subject::Coupling => key("solver", "coupling"),
            Subject::Scheme => key("solver", "scheme"),
            _ => None,
        };
        item?.span.clone()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn has_no_soft_wall(&self) -> bool {
        let mut obstacles =
            self.root.get("obstacle").and_then(|list| list.list().ok()).unwrap_or_default().iter();
        obstacles.all(|table| {
            table.need("boundary").and_then(Item::text).is_ok_and(|wall| wall != "soft")
        })
    }

    pub fn to_json(&self) -> serde_json::Value {
        self.root.to_json()
    }
}

//! The scene file: from text to a [`Problem`], with every complaint tied to its line.

mod complaint;
mod conform;
mod files;
mod item;
mod keys;
mod obstacles;
mod problem;
mod sources;

use std::fs;
use std::path::{Path, PathBuf};

use tdie::{Problem, Subject};

use crate::failure::Failure;
use complaint::Complaint;
use files::Files;
use item::Item;

pub struct Scene {
    pub problem: Problem,
    /// What was mended in the meshes, a line for each file.
    pub repairs: Vec<String>,
    path: PathBuf,
    text: String,
    /// The file's contents, with defaults filled in.
    root: Item,
}

impl Scene {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let text = fs::read_to_string(path).map_err(|cause| {
            Failure::Refused(format!("cannot read the scene {}: {cause}", path.display()))
        })?;
        let mut files = Files::beside(path);
        let mut parse = || {
            let mut root = Item::parse(&text)?;
            conform::conform(&mut root, &keys::SCENE, "the scene")?;
            Ok((problem::problem(&root, &mut files)?, root))
        };
        let (problem, root) =
            parse().map_err(|complaint: Complaint| complaint.render(path, &text))?;
        Ok(Self { problem, repairs: files.repairs, path: path.to_owned(), text, root })
    }

    /// The solver's refusal, pointing at the line that it concerns.
    pub fn explain(&self, error: &tdie::Error) -> Failure {
        let item = match error {
            tdie::Error::Refused { subject, .. } => self.item_of(*subject),
            _ => None,
        };
        let span = item.and_then(|item| item.span.clone());
        Complaint { message: error.to_string(), span }.render(&self.path, &self.text)
    }

    fn item_of(&self, subject: Subject) -> Option<&Item> {
        let key = |table: &str, key: &str| self.root.get(table)?.get(key);
        match subject {
            Subject::Obstacle(index) => self.root.get("obstacle")?.list().ok()?.get(index),
            Subject::Source(index) => self.root.get("source")?.list().ok()?.get(index),
            Subject::Probe(index) => key("output", "probes")?.list().ok()?.get(index),
            Subject::FarField(index) => key("output", "far_field")?.list().ok()?.get(index),
            Subject::SoundSpeed => key("medium", "sound_speed"),
            Subject::End => key("time", "end"),
            Subject::Step => key("time", "step"),
            Subject::SampleStep => key("output", "sample_step"),
            Subject::Order => key("solver", "order"),
            Subject::SplineDegree => key("solver", "spline_degree"),
            Subject::Spacing => key("solver", "spacing"),
            Subject::Coupling => key("solver", "coupling"),
            Subject::Scheme => key("solver", "scheme"),
            _ => None,
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        self.root.to_json()
    }
}

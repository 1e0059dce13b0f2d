//! The text of a scene, and the place in it of each part of the problem.

use std::ops::Range;
use std::path::PathBuf;

use serde_json::{Value as Json, json};
use tdie_solver::Subject;

use super::diagnostic::Diagnostic;
use super::item::Item;
use super::keys;
use super::kinds::read_table;
use super::receivers::Receivers;
use crate::error::Error;

/// A scene file that has been read.
#[derive(Debug)]
pub struct Document {
    pub path: PathBuf,
    pub text: String,
    pub contents: Contents,
    pub receivers: Receivers,
}

/// What the text of a scene says.
#[derive(Debug)]
pub struct Contents {
    /// The value of each key.
    pub keys: keys::Scene,
    /// The same values as a tree, with defaults filled in, for comparing and showing a scene.
    pub tree: Item,
}

impl Contents {
    /// Parses `text`, and checks each key against its declaration.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let mut tree = Item::parse(text)?;

        // The version comes first, since a later one may have keys that this one does not know.
        if let Some(version) = tree.get("version")
            && version.as_number().is_some_and(|number| number != f64::from(keys::VERSION))
        {
            return Err(version.refuse(format_args!(
                "this program reads scenes of version {}: use a newer tdie",
                keys::VERSION
            )));
        }

        let keys = read_table(&mut tree, "the scene".to_owned())?;
        Ok(Self { keys, tree })
    }

    /// All that the density depends on, but for the end of the run. Checkpoints store this, so its
    /// names are part of their format. `files` are the checksums of the files that the walls and
    /// the signals come from.
    pub fn identity(&self, files: &[u32]) -> Json {
        let given = |key| self.tree.get(key).map(Item::without_defaults);
        let mut identity = json!({
            "medium": given("medium"),
            "obstacle": given("obstacle"),
            "source": given("source"),
            "solver": given("solver"),
            "step": self.keys.time.step.as_ref().map(|step| step.item.to_json()),
            "files": files,
        });
        if let Some(planes) = given("plane") {
            identity["plane"] = planes;
        }
        identity
    }
}

impl Document {
    /// The error that shows `diagnostic` in this file.
    pub fn render(&self, diagnostic: &Diagnostic, refusal: Option<tdie_solver::Error>) -> Error {
        diagnostic.render(&self.path, &self.text, refusal)
    }

    /// The bytes of the file that gave what the solver has refused, if the file gave it.
    pub fn span_of(&self, subject: Subject) -> Option<Range<usize>> {
        let keys::Scene { medium, obstacle, plane, source, time, solver, output, .. } =
            &self.contents.keys;
        let item = match subject {
            Subject::Probe(index) => return self.receivers.probes.spans.get(index)?.clone(),
            Subject::FarField(index) => return self.receivers.far_field.spans.get(index)?.clone(),
            Subject::Obstacle(index) => &obstacle.get(index)?.item,
            Subject::Source(index) => &source.get(index)?.item,
            Subject::Plane(index) => &plane.get(index)?.item,
            Subject::SoundSpeed => &medium.sound_speed.item,
            Subject::End => &time.end.as_ref()?.item,
            Subject::Step => &time.step.as_ref()?.item,
            Subject::SampleStep => &output.sample_step.as_ref()?.item,
            Subject::Tolerance => &solver.tolerance.as_ref()?.item,
            Subject::Order => &solver.order.as_ref()?.item,
            Subject::SplineDegree => &solver.spline_degree.as_ref()?.item,
            Subject::Spacing => &solver.spacing.as_ref()?.item,
            Subject::Coupling => &solver.coupling.as_ref()?.item,
            Subject::Convolve => &solver.convolve.as_ref()?.item,
            Subject::Frequencies => {
                &output.frequencies.as_ref().or(output.field_frequencies.as_ref())?.item
            }
            Subject::Bands => &output.bands.as_ref()?.item,
            Subject::Radiation => &output.radiation.as_ref()?.item,
            Subject::Polars => &output.polars.as_ref()?.item,
            Subject::Scheme => &solver.scheme.item,
            _ => return None,
        };
        item.span.clone()
    }

    /// The bytes of the file that ask for boxes, or else for slices: the largest of the outputs.
    pub fn span_of_lattices(&self) -> Option<Range<usize>> {
        let output = &self.contents.keys.output;
        match &output.r#box {
            Some(boxes) => boxes.item.span.clone(),
            None => output.slice.as_ref()?.item.span.clone(),
        }
    }
}

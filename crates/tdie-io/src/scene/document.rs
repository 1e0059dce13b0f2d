//! The text of a scene, and the place in it of each part of the problem.

use std::ops::Range;
use std::path::PathBuf;

use serde_json::json;
use tdie_solver::Subject;

use super::diagnostic::Diagnostic;
use super::item::{Item, Value};
use super::keys;
use super::receivers::Receivers;
use super::validate::validate;

#[derive(Debug, Clone)]
pub struct Document {
    pub path: PathBuf,
    pub text: String,
    /// The contents, with defaults filled in.
    pub root: Item,
    pub receivers: Receivers,
}

/// The validated contents of a scene.
pub fn parse(text: &str) -> Result<Item, Diagnostic> {
    let mut root = Item::parse(text)?;
    // A later version may have keys that this one does not know.
    if let Some(version) =
        root.get("version").filter(|version| version.number().is_ok_and(|n| n != 1.0))
    {
        return Err(version.refuse("this program reads scenes of version 1: use a newer tdie"));
    }
    validate(&mut root, &keys::SCENE, "the scene")?;
    expand_medium(&mut root);
    Ok(root)
}

/// Replaces the name of a fluid by its properties at 20 °C and one atmosphere.
fn expand_medium(root: &mut Item) {
    let Value::Table(entries) = &mut root.value else { return };
    for entry in entries.iter_mut().filter(|entry| entry.key == "medium") {
        let properties = match entry.item.text() {
            Ok("air") => "{ sound_speed = 343, density = 1.2, units = 'si' }",
            Ok("water") => "{ sound_speed = 1482, density = 998, units = 'si' }",
            _ => continue,
        };
        entry.item.value = Item::literal(properties).value;
    }
}

/// All that the density depends on, but for the end of the run. `files` are the checksums of the
/// meshes and the signals.
pub fn identity(root: &Item, files: &[u32]) -> serde_json::Value {
    let given = |key| root.get(key).map(Item::without_defaults);
    let mut identity = json!({
            "medium": given("medium"),
            "obstacle": given("obstacle"),
            "source": given("source"),
            "solver": given("solver"),
            "step": root.get("time").and_then(|time| time.get("step")).map(Item::to_json),
            "files": files,
    });
    // Stored runs without planes have no such key.
    if let Some(planes) = given("plane") {
        identity["plane"] = planes;
    }
    identity
}

impl Document {
    pub fn span_of(&self, subject: Subject) -> Option<Range<usize>> {
        let key = |table: &str, key: &str| self.root.get(table)?.get(key);
        let item = match subject {
            Subject::Probe(index) => return self.receivers.probes.spans.get(index)?.clone(),
            Subject::FarField(index) => return self.receivers.far_field.spans.get(index)?.clone(),
            Subject::Obstacle(index) => self.root.get("obstacle")?.list().ok()?.get(index),
            Subject::Source(index) => self.root.get("source")?.list().ok()?.get(index),
            Subject::Plane(index) => self.root.get("plane")?.list().ok()?.get(index),
            Subject::SoundSpeed => key("medium", "sound_speed"),
            Subject::End => key("time", "end"),
            Subject::Step => key("time", "step"),
            Subject::SampleStep => key("output", "sample_step"),
            Subject::Tolerance => key("solver", "tolerance"),
            Subject::Order => key("solver", "order"),
            Subject::SplineDegree => key("solver", "spline_degree"),
            Subject::Spacing => key("solver", "spacing"),
            Subject::Coupling => key("solver", "coupling"),
            Subject::Convolve => key("solver", "convolve"),
            Subject::Frequencies => {
                key("output", "frequencies").or(key("output", "field_frequencies"))
            }
            Subject::Scheme => key("solver", "scheme"),
            _ => None,
        };
        item?.span.clone()
    }
}

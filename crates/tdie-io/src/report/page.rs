//! The report of one solution, which fills the template `page.html`.

use serde_json::{Value, json};
use tdie_solver::{Decay, Mode, Solution, Transfer};

use super::html::{STYLE, paragraphs, sentence, verdict_class};
use super::kind::Kind;
use super::movie::Movie;
use super::receivers::{self, Responses};
use super::{materials, radiation, room, signals};
use crate::output::{Figures, Results, Summary, Verdict};
use crate::plot::{Ink, escaped};
use crate::{units, walls};

/// The most items of a list that a table shows. A free choice, which keeps its rows short:
/// `summary.json` has them all.
const MOST_ITEMS: usize = 8;

/// All that the report shows.
pub struct Page<'a> {
    pub results: &'a Results<'a>,
    pub summary: &'a Summary,
    pub verdict: &'a Verdict,
    /// The signals at every step of the solver.
    pub dense: &'a Solution,
    pub transfer: Option<&'a Transfer>,
    pub figures: &'a Figures,
    pub decays: &'a [Decay],
    pub modes: &'a [Mode],
    pub movie: Movie,
}

impl Page<'_> {
    pub fn html(&self) -> String {
        let scene = self.results.scene;
        format!(
            include_str!("page.html"),
            name = escaped(&scene.name()),
            style = STYLE,
            inks = escaped(&json!(Ink::SERIES).to_string()),
            verdict_class = verdict_class(self.verdict.trust),
            verdict = self.verdict_text(),
            remarks = self.remarks(),
            sections = self.sections().concat(),
            run = self.run(),
            scene = escaped(scene.text()),
            movie = self.movie.to_json(),
            viewer = include_str!("viewer.js"),
            charts = include_str!("charts.js"),
        )
    }

    /// The sections on the results, in their order. One that has nothing to show is empty.
    fn sections(&self) -> Vec<String> {
        let scene = self.results.scene;
        let responses =
            Responses { dense: self.dense, transfer: self.transfer, figures: self.figures };
        vec![
            radiation::sections(scene, self.figures),
            receivers::section(scene, Kind::Probe, &responses),
            receivers::section(scene, Kind::Direction, &responses),
            room::section(scene, &self.results.solution, self.decays),
            room::modes(scene, self.modes),
            materials::section(scene.units, self.results.solution.materials()),
        ]
    }

    fn verdict_text(&self) -> String {
        let mut text = sentence(&self.verdict.error);
        if let Some(band) = &self.verdict.band {
            text += &sentence(band);
        }
        escaped(&text)
    }

    /// The warnings, and the notes on how the scene's files were read.
    fn remarks(&self) -> String {
        let scene = self.results.scene;
        paragraphs("warning", &self.results.warnings)
            + &paragraphs("note", &scene.repairs_and_mends())
            + &paragraphs("note", &scene.tables)
    }

    /// The decay of the density, the walls, the solver's settings and its times.
    fn run(&self) -> String {
        let decay = signals::density_decay(self.results.scene.units, &self.results.solution);
        decay.map(|figure| figure.svg()).unwrap_or_default()
            + &self.walls()
            + &table("Settings", &json!(self.summary.settings))
            + &table("Seconds", &json!(self.summary.seconds))
    }

    /// A table with a row for each wall.
    fn walls(&self) -> String {
        let scene = self.results.scene;

        let mut html = String::from("<table><caption>Walls</caption>");
        for wall in scene.problem.walls() {
            let name = escaped(&walls::name(&wall));
            let description = escaped(&walls::description(&wall, scene.units));
            html += &format!("<tr><th>{name}<td>{description}");
        }
        html + "</table>"
    }
}

/// A table with a row for each key of the JSON `object`.
fn table(title: &str, object: &Value) -> String {
    let mut html = format!("<table><caption>{title}</caption>");
    for (key, value) in object.as_object().into_iter().flatten() {
        html += &format!("<tr><th>{}<td>{}", label(key), escaped(&in_words(value)));
    }
    html + "</table>"
}

/// What a table calls the value with this `key`.
fn label(key: &str) -> String {
    match key {
        // A run serves higher frequencies than this one, to fewer digits.
        "highest_frequency" => "four digits up to the frequency".to_owned(),
        _ => key.replace('_', " "),
    }
}

/// A JSON value as short plain text.
fn in_words(value: &Value) -> String {
    match value {
        Value::Null => "none".to_owned(),
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => {
            number.as_f64().map(units::number).unwrap_or_default()
        }
        Value::Array(items) => {
            items.iter().take(MOST_ITEMS).map(in_words).collect::<Vec<_>>().join("; ")
        }
        Value::Object(entries) => {
            let entries = entries.iter().map(|(key, value)| format!("{key} {}", in_words(value)));
            entries.collect::<Vec<_>>().join(", ")
        }
        Value::Bool(_) | Value::Number(_) => value.to_string(),
    }
}

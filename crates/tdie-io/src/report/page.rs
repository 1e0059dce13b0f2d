//! The HTML of the report.

use serde_json::{Value, json};
use tdie_solver::{Decay, Solution, Transfer};

use super::chart::Chart;
use super::circles::Circle;
use super::movie::Movie;
use super::plain::{paragraphs, sentence};
use super::receivers::Kind;
use super::{directivity, materials, responses, room, signals};
use crate::output::{Results, Summary, Trust, Verdict};
use crate::plot::{Ink, escaped};
use crate::units;

fn shown(value: &Value) -> String {
    match value {
        Value::Null => "none".to_owned(),
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => {
            number.as_f64().map(units::number).unwrap_or_default()
        }
        Value::Array(items) => items.iter().take(8).map(shown).collect::<Vec<_>>().join("; "),
        Value::Object(entries) => entries
            .iter()
            .map(|(key, value)| format!("{key} {}", shown(value)))
            .collect::<Vec<_>>()
            .join(", "),
        other => other.to_string(),
    }
}

fn table(title: &str, entries: &Value) -> String {
    let row = |(key, value): (&String, &Value)| {
        format!("<tr><th>{}<td>{}", key.replace('_', " "), escaped(&shown(value)))
    };
    format!(
        "<table><caption>{title}</caption>{}</table>",
        entries.as_object().into_iter().flatten().map(row).collect::<String>()
    )
}

/// All that the report shows.
pub struct Page<'a> {
    pub results: &'a Results<'a>,
    pub summary: &'a Summary,
    pub verdict: &'a Verdict,
    /// The signals at every step of the solver.
    pub dense: &'a Solution,
    pub transfer: Option<&'a Transfer>,
    pub decays: &'a [Decay],
    pub movie: Movie,
}

impl Page<'_> {
    /// The figures of one kind of receiver, with the menu that picks among them.
    fn receivers(&self, kind: Kind) -> String {
        let (scene, dense, count) = (self.results.scene, self.dense, kind.count(self.dense));
        if count == 0 {
            return String::new();
        }
        let by_frequency = self
            .transfer
            .and_then(|transfer| responses::charts(kind, scene.units, count, transfer));
        let by_frequency = by_frequency.map_or_else(
            || Vec::from_iter(responses::spectra(kind, scene.units, dense)),
            Vec::from,
        );
        let mut figures: String = by_frequency.iter().map(Chart::html).collect();
        for circle in Circle::all(scene, kind) {
            let map =
                self.transfer.and_then(|transfer| directivity::map(scene, kind, &circle, transfer));
            figures.extend(map.as_ref().map(Chart::html));
            figures += &directivity::polar(scene, kind, &circle, dense, self.transfer).svg();
        }
        figures.extend(signals::charts(kind, scene.units, dense).iter().map(Chart::html));
        let options: String =
            kind.names(scene).iter().map(|name| format!("<option>{}", escaped(name))).collect();
        let (title, one) =
            if kind == Kind::Probe { ("Probes", "probe") } else { ("Far field", "direction") };
        let note = if dense.has_automatic_signal() {
            "<p class='note'>The signals in time answer the pulse in signal.csv.</p>"
        } else {
            ""
        };
        format!(
            "<section class='receivers'><h2>{title}</h2><div class='picker'><select aria-label='Show a {one}'>\
             <option>Show a {one}…{options}</select><span class='chips'></span></div>{figures}{note}</section>"
        )
    }

    pub fn html(&self) -> String {
        let Self { results, summary, verdict, ref movie, .. } = *self;
        let name = results.scene.name();
        let inks: Vec<&str> = (0..8).map(|index| Ink::Series(index).css()).collect();
        format!(
            include_str!("page.html"),
            name = escaped(&name),
            style = include_str!("style.css"),
            inks = escaped(&json!(inks).to_string()),
            class = match verdict.trust {
                Trust::Checked => "checked",
                Trust::Unchecked => "unchecked",
                Trust::Doubtful => "warning",
            },
            verdict = [&verdict.error]
                .into_iter()
                .chain(&verdict.band)
                .map(|text| escaped(&sentence(text)))
                .collect::<String>(),
            warnings = paragraphs("warning", &results.warnings)
                + &paragraphs("note", &results.scene.repairs)
                + &paragraphs("note", &results.scene.tables),
            responses = self.receivers(Kind::Probe)
                + &self.receivers(Kind::Direction)
                + &room::section(results.scene, self.decays)
                + &materials::section(results.scene.units, results.solution.materials()),
            decay = signals::decay(results.scene.units, &results.solution)
                .map(|figure| figure.svg())
                .unwrap_or_default(),
            tables = table("Settings", &json!(summary.settings))
                + &table("Seconds", &json!(summary.seconds)),
            scene = escaped(results.scene.text()),
            movie = movie.to_json(),
            viewer = include_str!("viewer.js"),
            charts = include_str!("charts.js"),
        )
    }
}

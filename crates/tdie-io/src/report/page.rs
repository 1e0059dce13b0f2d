//! The HTML of the report.

use serde_json::{Value, json};
use tdie_solver::Solution;

use super::figures;
use super::movie::Movie;
use crate::outcome::Status;
use crate::output::{Results, Summary};
use crate::plot::{Figure, escaped};
use crate::units;
use tdie_solver::Transfer;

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

fn verdict(results: &Results) -> String {
    let estimate = results.solution.error_estimate().zip(results.scene.problem.tolerance());
    match (results.status, estimate) {
        (Status::Unstable, _) => {
            "The solution grew. The later part of every signal is wrong.".to_owned()
        }
        (_, Some((error, tolerance))) => format!(
            "Error estimate: {error:.1e} of the largest scattered value, for a tolerance of {tolerance:.1e}."
        ),
        (Status::Evaluated, None) => {
            "Evaluated from a saved density. Any error estimate is in the report of its run."
                .to_owned()
        }
        (Status::ToleranceMissed, None) => {
            "There is no error estimate: no finer run could be made.".to_owned()
        }
        (Status::Done, None) => {
            "There is no error estimate. Give a tolerance to get one.".to_owned()
        }
    }
}

/// All that the report shows.
pub struct Page<'a> {
    pub results: &'a Results<'a>,
    pub summary: &'a Summary,
    /// The signals at every step of the solver.
    pub dense: &'a Solution,
    pub transfer: Option<&'a Transfer>,
    pub polar: Option<Figure>,
    pub movie: Movie,
}

impl Page<'_> {
    pub fn html(&self) -> String {
        let Self { results, summary, dense, transfer, ref polar, ref movie } = *self;
        let name = results.scene.name();
        let notes = |class, notes: &[String]| {
            notes
                .iter()
                .map(|note| format!("<p class='{class}'>{}</p>", escaped(note)))
                .collect::<String>()
        };
        let figures: String = figures::all(results.scene, &results.solution, dense, transfer)
            .iter()
            .chain(polar)
            .map(Figure::svg)
            .collect();
        format!(
            include_str!("page.html"),
            name = escaped(&name),
            style = include_str!("style.css"),
            class = if matches!(summary.status, Status::Done | Status::Evaluated) {
                "verdict"
            } else {
                "warning"
            },
            verdict = verdict(results),
            warnings = notes("warning", &results.warnings)
                + &notes("note", &results.scene.repairs)
                + &notes("note", &results.scene.tables),
            figures = figures,
            tables = table("Settings", &json!(summary.settings))
                + &table("Seconds", &json!(summary.seconds)),
            scene = escaped(results.scene.text()),
            movie = movie.to_json(),
            script = include_str!("viewer.js"),
        )
    }
}

//! The pieces of HTML that all reports share.

use crate::output::Trust;
use crate::plot::{Figure, escaped};

/// The style sheet of every report.
pub const STYLE: &str = include_str!("style.css");

/// A page with no script: this `body` of HTML, and then the text of its `scene`.
pub fn plain_page(title: &str, body: &str, scene: &str) -> String {
    let title = escaped(title);
    let scene = escaped(scene);
    format!(
        "<!doctype html>\n<html lang='en'><meta charset='utf-8'>\
         <meta name='viewport' content='width=device-width, initial-scale=1'>\
         <title>tdie: {title}</title><link rel='icon' href='data:,'><style>{STYLE}</style>\
         <h1>{title}</h1>{body}\
         <details><summary>The scene</summary><pre>{scene}</pre></details></html>\n"
    )
}

/// A paragraph of this CSS `class` for each of the plain `texts`.
pub fn paragraphs(class: &str, texts: &[String]) -> String {
    texts.iter().map(|text| format!("<p class='{class}'>{}</p>", escaped(text))).collect()
}

/// The `figures`, side by side.
pub fn drawn(figures: &[Figure]) -> String {
    figures.iter().map(Figure::svg).collect()
}

/// A section with these `figures`, or nothing if there are none.
pub fn section(title: &str, figures: &[Figure]) -> String {
    if figures.is_empty() {
        return String::new();
    }
    format!("<section><h2>{title}</h2>{}</section>", drawn(figures))
}

/// The CSS class that colours a verdict.
pub fn verdict_class(trust: Trust) -> &'static str {
    match trust {
        Trust::Checked => "checked",
        Trust::Unchecked => "unchecked",
        Trust::Doubtful => "warning",
    }
}

/// A message for the terminal as a sentence: with a capital, a full stop and a space.
pub fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    match letters.next() {
        // The name of a file keeps its case.
        Some(first) if !message.starts_with("transfer.csv") => {
            format!("{}{}. ", first.to_uppercase(), letters.as_str())
        }
        _ => format!("{message}. "),
    }
}

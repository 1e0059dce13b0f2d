//! A report of figures and text alone, with no script.

use crate::plot::escaped;

/// Paragraphs of a CSS `class`, from plain text.
pub fn paragraphs(class: &str, texts: &[String]) -> String {
    texts.iter().map(|text| format!("<p class='{class}'>{}</p>", escaped(text))).collect()
}

/// A page with this `body` of HTML, and the text of its `scene` at the end.
pub fn plain_page(title: &str, body: &str, scene: &str) -> String {
    let (title, scene, style) = (escaped(title), escaped(scene), include_str!("style.css"));
    format!(
        "<!doctype html>\n<html lang='en'><meta charset='utf-8'><meta name='viewport' content='width=device-width, initial-scale=1'>\
         <title>tdie: {title}</title><link rel='icon' href='data:,'><style>{style}</style>\
         <h1>{title}</h1>{body}<details><summary>The scene</summary><pre>{scene}</pre></details></html>\n"
    )
}

pub fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().filter(|_| !text.starts_with("transfer.csv"));
    first.map_or(text.to_owned(), |first| first.to_uppercase().chain(letters).collect()) + ". "
}

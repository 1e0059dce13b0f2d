//! The few SVG elements that figures are made of. Coordinates are pixels.

use std::fmt::Write;

use super::axis::Xy;

/// `text` as it must be written in XML or HTML to stay text.
pub fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            '\n' => safe.push('\n'),
            _ if character.is_control() => safe.push(' '),
            _ => safe.push(character),
        }
    }
    safe
}

#[derive(Default)]
pub struct Svg(pub String);

impl Svg {
    pub fn raw(&mut self, element: std::fmt::Arguments) {
        let _ = writeln!(self.0, "{element}");
    }

    pub fn text(&mut self, [x, y]: Xy, attributes: &str, text: &str) {
        self.raw(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#,
            escaped(text)
        ));
    }

    /// Lines through `points`, broken where one is not finite.
    pub fn path(&mut self, points: impl IntoIterator<Item = Xy>, attributes: &str) {
        let (mut data, mut pen_down) = (String::new(), false);
        for point in points {
            let visible = point.iter().all(|value| value.is_finite());
            if visible {
                let [x, y] = point.map(|value| value.clamp(-1e6, 1e6));
                let _ = write!(data, "{}{x:.1} {y:.1}", if pen_down { 'L' } else { 'M' });
            }
            pen_down = visible;
        }
        self.raw(format_args!(r#"<path d="{data}" {attributes}/>"#));
    }

    /// Round dots, each a line of no length.
    pub fn dots(&mut self, points: impl IntoIterator<Item = Xy>, colour: &str, size: f64) {
        let attributes =
            format!(r#"stroke="{colour}" stroke-width="{size}" stroke-linecap="round""#);
        self.path(points.into_iter().flat_map(|point| [point, point, [f64::NAN; 2]]), &attributes);
    }

    pub fn rectangle(&mut self, from: Xy, to: Xy, attributes: &str) {
        let [x, y] = [0, 1].map(|k| from[k].min(to[k]));
        let [width, height] = [0, 1].map(|k| (from[k] - to[k]).abs());
        self.raw(format_args!(
            r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" {attributes}/>"#
        ));
    }
}

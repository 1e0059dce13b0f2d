//! A figure whose curves the page's script draws, for the receivers that the reader picks.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::json;

use crate::plot::{Axis, Figure, Xy};

/// Values in one chart, which bounds the size of the page.
const MAX_VALUES: usize = 1_000_000;

/// The points that each of `curves` may have. More than two for a pixel would not show.
pub fn most_points(curves: usize) -> usize {
    (MAX_VALUES / curves.max(1)).clamp(8, 1200)
}

/// What an axis measures.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    /// It is empty if the scene declares none.
    pub unit: &'static str,
}

impl Quantity {
    pub fn label(self) -> String {
        if self.unit.is_empty() {
            self.name.to_owned()
        } else {
            format!("{} ({})", self.name, self.unit)
        }
    }
}

pub struct Chart {
    pub figure: Figure,
    pub units: [&'static str; 2],
    pub x: Vec<f64>,
    /// One for each receiver, with a value for each of `x`.
    pub curves: Vec<Vec<f64>>,
    pub layout: Layout,
}

pub enum Layout {
    Curves,
    /// Levels in decibels, each with a band for this error in its amplitude.
    Levels {
        errors: Vec<f64>,
    },
    /// The figure is an image, with a row for each curve at this angle. The script only reads it.
    Map {
        angles: Vec<f64>,
    },
}

/// The least and the greatest of the finite `values`.
pub fn extent<'a>(values: impl IntoIterator<Item = &'a f64>) -> Option<Xy> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.fold(None, |ends, &value| {
        Some(ends.map_or([value; 2], |[low, high]: Xy| [low.min(value), high.max(value)]))
    })
}

/// A linear axis that holds `[low, high]`, and is at least `least` long.
pub fn padded(quantity: Quantity, [low, high]: Xy, least: f64) -> Axis {
    let margin = (0.04 * (high - low)).max(0.5 * (least - (high - low)));
    let margin = if margin > 0.0 { margin } else { 1.0 };
    Axis::linear(quantity.label()).between(low - margin, high + margin)
}

impl Chart {
    pub fn html(&self) -> String {
        let bytes: Vec<u8> =
            self.curves.iter().flatten().flat_map(|&value| (value as f32).to_le_bytes()).collect();
        let mut data =
            json!({ "units": self.units, "x": self.x, "curves": STANDARD.encode(bytes) });
        match &self.layout {
            Layout::Curves => {}
            Layout::Levels { errors } => data["errors"] = json!(errors),
            Layout::Map { angles } => data["angles"] = json!(angles),
        }
        // The data holds no text of the user's, so it is safe inside a script element.
        format!(
            "<figure>{}<figcaption></figcaption><script type='application/json'>{data}</script></figure>",
            self.figure.live_svg()
        )
    }
}

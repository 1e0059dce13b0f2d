//! Figures as SVG. The studies in `xtask` share them, and nothing else should.

mod axis;
mod colour;
mod field;
mod figure;
mod render;
mod svg;

pub use axis::{Axis, Xy};
pub use colour::{Ink, Palette};
pub use field::Field;
pub use figure::{Curve, Figure, Frame, Layer, Stroke};
pub use svg::escaped;

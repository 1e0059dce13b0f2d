//! What a figure holds.

use super::axis::{Axis, Xy};
use super::colour::{Ink, Palette};
use super::field::Field;

/// One pair of axes and what is drawn on them, back to front.
#[derive(Debug, Clone)]
pub struct Figure {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub frame: Frame,
    pub layers: Vec<Layer>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Frame {
    Free,
    /// Both axes have one scale.
    Equal,
    /// As `Equal`, with no axes drawn.
    Bare,
}

#[derive(Debug, Clone)]
pub enum Layer {
    Curve(Curve),
    /// Colours over `range`, with a bar if there is a label. Undefined values are left blank.
    Image {
        field: Field,
        range: Xy,
        palette: Palette,
        label: String,
    },
    /// Lines at the whole values of a field.
    Contours(Field),
    Text {
        at: Xy,
        text: String,
    },
    /// A filled polygon, with a CSS colour.
    Shape {
        corners: Vec<Xy>,
        fill: String,
    },
}

#[derive(Debug, Clone)]
pub struct Curve {
    /// Curves without a label stay out of the legend.
    pub label: String,
    pub points: Vec<Xy>,
    pub stroke: Stroke,
    pub ink: Ink,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    Solid,
    /// Solid, with a dot on each point.
    Marked,
    /// Dashed. It guides the eye, and does not widen the axes.
    Guide,
    Dots,
}

impl Figure {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, frame: Frame::Free, layers: Vec::new() }
    }

    pub fn curve(
        &mut self,
        label: impl Into<String>,
        stroke: Stroke,
        ink: Ink,
        points: impl IntoIterator<Item = Xy>,
    ) {
        let curve =
            Curve { label: label.into(), points: points.into_iter().collect(), stroke, ink };
        self.layers.push(Layer::Curve(curve));
    }
}

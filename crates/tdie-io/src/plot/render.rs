//! Laying a figure out.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::axis::{Axis, Scale, Xy};
use super::colour::{Ink, Palette};
use super::field::Field;
use super::figure::{Curve, Figure, Frame, Layer, Stroke};
use super::svg::Svg;

const WIDTH: f64 = 560.0;
const LEFT: f64 = 76.0;
const TOP: f64 = 34.0;
const HEIGHT: f64 = 300.0;
const MIDDLE: &str = r#"text-anchor="middle""#;
const THIN: &str = r##"stroke="#111" fill="none""##;

struct Canvas {
    svg: Svg,
    x: Scale,
    y: Scale,
}

/// With `is_live`, the root gives its scales to a script.
fn render(figure: &Figure, is_live: bool) -> String {
    let bar = figure.layers.iter().find_map(|layer| match layer {
        Layer::Image { range, palette, label, .. } if !label.is_empty() => {
            Some((*range, *palette, label))
        }
        _ => None,
    });
    let mut canvas = Canvas::new(figure, WIDTH - if bar.is_some() { 100.0 } else { 22.0 });
    let ([left, right], [bottom, top]) = (canvas.x.pixels, canvas.y.pixels);
    canvas.svg.text([0.5 * WIDTH, 20.0], r#"text-anchor="middle" font-size="15""#, &figure.title);
    if figure.frame != Frame::Bare {
        canvas.axes(figure);
    }
    // Figures share a page, so the name of the clip must differ wherever its shape does.
    let mut hasher = DefaultHasher::new();
    [left, right, bottom].map(f64::to_bits).hash(&mut hasher);
    let clip = hasher.finish();
    canvas.svg.raw(format_args!(r#"<clipPath id="c{clip:x}">"#));
    canvas.svg.rectangle([left, top], [right, bottom], "");
    canvas.svg.raw(format_args!(r#"</clipPath><g clip-path="url(#c{clip:x})">"#));
    figure.layers.iter().for_each(|layer| canvas.layer(layer));
    canvas.svg.raw(format_args!("</g>"));
    if figure.frame != Frame::Bare {
        canvas.svg.rectangle([left, top], [right, bottom], THIN);
    }
    if let Some((range, palette, label)) = bar {
        canvas.colour_bar(range, palette, label);
    }
    let height =
        canvas.legend(figure, bottom + if figure.frame == Frame::Bare { 18.0 } else { 62.0 });
    let [x, y] = [canvas.x, canvas.y].map(|scale| scale.attribute());
    let scales = if is_live { format!(r#" data-x="{x}" data-y="{y}""#) } else { String::new() };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\"{scales} viewBox=\"0 0 {WIDTH} {height:.0}\" width=\"{WIDTH}\" \
         font-family=\"DejaVu Sans, Helvetica, Arial, sans-serif\" font-size=\"12.5\" fill=\"#111\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        canvas.svg.0
    )
}

impl Canvas {
    fn new(figure: &Figure, right: f64) -> Self {
        let mut points: Vec<Xy> = Vec::new();
        let mut margin = 0.04;
        for layer in &figure.layers {
            match layer {
                Layer::Curve(Curve { stroke: Stroke::Guide, .. }) | Layer::Text { .. } => {}
                Layer::Curve(Curve { points: more, .. }) | Layer::Shape { corners: more, .. } => {
                    points.extend(more);
                }
                Layer::Image { field, .. } | Layer::Contours(field) => {
                    points.extend(field.samples().map(|(point, _)| point));
                    margin = 0.0;
                }
            }
        }
        let mut x = figure.x.scale(points.iter().map(|point| point[0]), margin);
        let mut y = figure.y.scale(points.iter().map(|point| point[1]), margin);
        let left = if figure.frame == Frame::Bare { WIDTH - right } else { LEFT };
        let (mut width, mut height) = (right - left, HEIGHT);
        if figure.frame != Frame::Free {
            let unit = (width / x.length()).min(1.25 * HEIGHT / y.length());
            (width, height) = (unit * x.length(), unit * y.length());
        }
        x.pixels = [-0.5, 0.5].map(|side| 0.5 * (left + right) + side * width);
        y.pixels = [TOP + height, TOP];
        Self { svg: Svg::default(), x, y }
    }

    fn pixels(&self) -> impl Fn(&Xy) -> Xy + use<> {
        let (x, y) = (self.x, self.y);
        move |point| [x.pixel(point[0]), y.pixel(point[1])]
    }

    fn axes(&mut self, figure: &Figure) {
        const RULE: &str = r##"stroke="#e4e4e4""##;
        let ([left, right], [bottom, top]) = (self.x.pixels, self.y.pixels);
        for tick in self.x.ticks() {
            let length = if tick.label.is_some() { 5.0 } else { 2.5 };
            self.svg.path([[tick.pixel, bottom], [tick.pixel, bottom + length]], THIN);
            if let Some(label) = tick.label {
                self.svg.path([[tick.pixel, bottom], [tick.pixel, top]], RULE);
                self.svg.text([tick.pixel, bottom + 19.0], MIDDLE, &label);
            }
        }
        for tick in self.y.ticks() {
            let length = if tick.label.is_some() { 5.0 } else { 2.5 };
            self.svg.path([[left, tick.pixel], [left - length, tick.pixel]], THIN);
            if let Some(label) = tick.label {
                self.svg.path([[left, tick.pixel], [right, tick.pixel]], RULE);
                self.svg.text([left - 8.0, tick.pixel + 4.0], r#"text-anchor="end""#, &label);
            }
        }
        self.svg.text([0.5 * (left + right), bottom + 39.0], MIDDLE, &figure.x.label);
        self.upright_text(left - 61.0, &figure.y.label);
    }

    fn upright_text(&mut self, x: f64, text: &str) {
        let y = 0.5 * (self.y.pixels[0] + self.y.pixels[1]);
        self.svg.text([x, y], &format!(r#"{MIDDLE} transform="rotate(-90 {x:.1} {y:.1})""#), text);
    }

    fn layer(&mut self, layer: &Layer) {
        let pixels = self.pixels();
        match layer {
            Layer::Curve(curve) => self.stroke(curve, curve.points.iter().map(pixels).collect()),
            Layer::Shape { corners, fill } => {
                let paint = format!(r#"fill="{fill}" stroke="{fill}" stroke-width="0.6""#);
                self.svg.path(corners.iter().map(pixels), &paint);
            }
            Layer::Image { field, range, palette, .. } => {
                self.svg.raw(format_args!(r#"<g shape-rendering="crispEdges">"#));
                for ([from, to], value) in field.cells().filter(|(_, value)| value.is_finite()) {
                    let colour = palette.css((value - range[0]) / (range[1] - range[0]));
                    self.svg.rectangle(pixels(&from), pixels(&to), &format!(r#"fill="{colour}""#));
                }
                self.svg.raw(format_args!("</g>"));
            }
            Layer::Contours(field) => self.contours(field),
            Layer::Text { at, text } => {
                self.svg.text(pixels(at), r#"text-anchor="middle" dy="4" font-size="11""#, text)
            }
        }
    }

    fn stroke(&mut self, curve: &Curve, points: Vec<Xy>) {
        let colour = curve.ink.css();
        let style = match curve.stroke {
            Stroke::Guide => r#"stroke-width="1.2" stroke-dasharray="6 4""#,
            _ if curve.ink == Ink::Grey => r#"stroke-width="0.8""#,
            _ => r#"stroke-width="1.6""#,
        };
        if curve.stroke != Stroke::Dots {
            let paint = format!(r#"fill="none" stroke="{colour}" stroke-linejoin="round" {style}"#);
            self.svg.path(points.iter().copied(), &paint);
        }
        match curve.stroke {
            Stroke::Marked => self.svg.dots(points, colour, 6.0),
            Stroke::Dots => self.svg.dots(points, colour, 3.2),
            Stroke::Solid | Stroke::Guide => {}
        }
    }

    fn contours(&mut self, field: &Field) {
        let field = Field {
            x: field.x.iter().map(|&x| self.x.pixel(x)).collect(),
            y: field.y.iter().map(|&y| self.y.pixel(y)).collect(),
            values: field.values.clone(),
        };
        let defined = || field.values.iter().copied().filter(|value| value.is_finite());
        let (low, high) = (defined().fold(f64::MAX, f64::min), defined().fold(f64::MIN, f64::max));
        for level in low.ceil() as i32..=high.floor() as i32 {
            let segments = field.contour(f64::from(level));
            let lines = segments.iter().flat_map(|&[a, b]| [a, b, [f64::NAN; 2]]);
            self.svg.path(lines, &format!(r#"{THIN} stroke-width="1.3" stroke-linecap="round""#));
            let offset =
                |point: &Xy| (point[0] - 0.7 * self.x.pixels[0] - 0.3 * self.x.pixels[1]).abs();
            let anchor = segments.iter().flatten().min_by(|a, b| offset(a).total_cmp(&offset(b)));
            if let Some(&[x, y]) = anchor {
                self.svg.dots([[x, y]], "white", 16.0);
                self.svg.text([x, y + 4.5], MIDDLE, &level.to_string());
            }
        }
    }

    fn colour_bar(&mut self, range: Xy, palette: Palette, label: &str) {
        const SHADES: u32 = 64;
        let (left, [bottom, top]) = (self.x.pixels[1] + 12.0, self.y.pixels);
        for shade in 0..SHADES {
            let share = f64::from(shade) / f64::from(SHADES);
            let fill = format!(r#"fill="{}""#, palette.css(share + 0.5 / f64::from(SHADES)));
            self.svg.rectangle([left, bottom + share * (top - bottom)], [left + 12.0, top], &fill);
        }
        let mut scale = Axis::linear("").scale(range.into_iter(), 0.0);
        scale.pixels = self.y.pixels;
        for tick in scale.ticks() {
            self.svg.text([left + 16.0, tick.pixel + 4.0], "", &tick.label.unwrap_or_default());
        }
        self.upright_text(left + 72.0, label);
    }

    /// Returns the height of the whole figure.
    fn legend(&mut self, figure: &Figure, first_line: f64) -> f64 {
        let ([mut x, mut y], mut height) = ([LEFT, first_line], first_line - 12.0);
        for layer in &figure.layers {
            let Layer::Curve(curve) = layer else { continue };
            if !curve.label.is_empty() {
                let width = 44.0 + 7.0 * curve.label.chars().count() as f64;
                if x > LEFT && x + width > WIDTH {
                    (x, y) = (LEFT, y + 19.0);
                }
                self.stroke(curve, vec![[x, y - 4.0], [x + 20.0, y - 4.0]]);
                self.svg.text([x + 28.0, y], "", &curve.label);
                (x, height) = (x + width, y + 10.0);
            }
        }
        height
    }
}

impl Figure {
    pub fn svg(&self) -> String {
        render(self, false)
    }

    /// The same for a page whose script draws on it.
    pub(crate) fn live_svg(&self) -> String {
        render(self, true)
    }
}

//! The level around a circle of receivers: polar plots, and a map by angle and frequency.

use std::f64::consts::TAU;

use tdie_solver::surface::vector::{dot, norm, unit};
use tdie_solver::{Solution, Transfer};

use super::axes::{FrequencyAxis, Quantity, ROUNDING, level_map, level_range};
use super::chart::{Chart, Drawing};
use super::circles::{Circle, Member};
use super::kind::Kind;
use crate::levels::decibels;
use crate::plot::{Axis, Field, Figure, Frame, Ink, Layer, Stroke, Xy, extent};
use crate::scene::Scene;

/// The decibels from the rim of a polar plot to its centre, and the most across the colours of a
/// map. A free choice: more would show deeper nulls, and less of the main lobe's shape.
const DEPTH: f64 = 40.0;
/// The most cells along each side of a map. A free choice: each cell is an element of the page.
const MAP_SIDE: usize = 90;
/// The most octaves in a polar plot. Derived: each needs a colour of its own.
const MOST_OCTAVES: usize = Ink::SERIES.len();

/// A receiver stands for the axis if the cosine between them is at least this. A free choice: it is
/// about 18°, which a circle of ten receivers always meets.
const LEAST_COSINE: f64 = 0.95;

const LEVEL_RE_AXIS: Quantity = Quantity::level("dB re 0°");

/// The standard octaves count from this frequency, in Hz.
const STANDARD_CENTRE: f64 = 1000.0;
/// A band that ends below this is taken not to be audio, and its octaves count from 1. Derived:
/// hearing begins at about 20 Hz.
const LOWEST_AUDIBLE: f64 = 20.0;

// The grid of a polar plot, whose rim has the radius 1. These are free choices, which trade the
// ease of reading a value against clutter, and the size of the plot against room for its labels.
const RINGS: u32 = 4;
const SEGMENTS_OF_RING: u32 = 120;
const DEGREES_BETWEEN_SPOKES: usize = 30;
const HALF_WIDTH: f64 = 1.22;
const ANGLE_LABEL_RADIUS: f64 = 1.12;
/// The labels of the rings lie between two spokes, at this angle in radians.
const RING_LABEL_ANGLE: f64 = 1.31;
/// The label of a ring lies this far inside it.
const RING_LABEL_INSET: f64 = 0.05;

/// The polar plot of the first circle of far-field directions, if there is one.
pub fn far_field_polar(
    scene: &Scene,
    dense: &Solution,
    transfer: Option<&Transfer>,
) -> Option<Figure> {
    let kind = Kind::Direction;
    let circle = about_axis(scene, kind, Circle::all(scene, kind).into_iter().next()?, transfer);
    Some(polar(scene, kind, &circle, dense, transfer))
}

/// The `circle` with its angles counted from the scene's axis. If that is not in or near the
/// circle's arc, they count from the receiver that is loudest over all frequencies.
pub fn about_axis(
    scene: &Scene,
    kind: Kind,
    circle: Circle,
    transfer: Option<&Transfer>,
) -> Circle {
    let best = |merit: &dyn Fn(&Member) -> f64| {
        circle.members.iter().copied().max_by(|one, other| merit(one).total_cmp(&merit(other)))
    };

    let on_axis = scene.axis().and_then(unit).and_then(|axis| {
        let cosine = |member: &Member| dot(member.arm, axis) / norm(member.arm);
        best(&cosine).filter(|nearest| cosine(nearest) >= LEAST_COSINE)
    });
    let loudest = || {
        let transfer = transfer?;
        best(&|member| kind.response(transfer, member.receiver).iter().copied().map(decibels).sum())
    };

    match on_axis.or_else(loudest) {
        Some(member) => circle.counted_from(member),
        None => circle,
    }
}

/// A polar plot with a curve for each octave, and one for the peak of a signal that the scene
/// gives. Each curve is relative to its own largest value.
pub fn polar(
    scene: &Scene,
    kind: Kind,
    circle: &Circle,
    dense: &Solution,
    transfer: Option<&Transfer>,
) -> Figure {
    let origin = kind.name(scene, circle.origin);
    let mut figure = polar_grid(format!("Level below its peak, by angle from {origin}"));

    if !dense.has_automatic_signal() {
        let peak = |receiver| {
            kind.signal(dense, receiver).iter().fold(0.0, |peak, value| value.abs().max(peak))
        };
        figure.curve("peak of the signal", Stroke::Solid, Ink::Black, polar_curve(circle, peak));
    }

    if let Some(transfer) = transfer
        && let Ok(octaves) = dense.transfer_at(&octave_centres(transfer.band()))
    {
        for (row, &frequency) in octaves.frequencies().iter().enumerate() {
            let curve =
                polar_curve(circle, |receiver| kind.response(&octaves, receiver)[row].norm());
            figure.curve(scene.units.frequency(frequency), Stroke::Solid, Ink::Series(row), curve);
        }
    }
    figure
}

/// A map of the level over that at the circle's origin, if there are several frequencies.
pub fn map(scene: &Scene, kind: Kind, circle: &Circle, transfer: &Transfer) -> Option<Chart> {
    let axis = map_axis(scene, transfer.frequencies())?;

    let stride = circle.members.len().div_ceil(MAP_SIDE);
    let mut rows: Vec<Member> = circle.members.iter().step_by(stride).copied().collect();
    if circle.is_whole {
        rows.push(Member { angle: rows[0].angle + TAU, ..rows[0] });
    }

    let levels = |receiver| axis.levels(kind.response(transfer, receiver));
    let map = AngleMap {
        title: "Directivity".to_owned(),
        origin: kind.name(scene, circle.origin),
        angles: rows.iter().map(|row| row.angle.to_degrees()).collect(),
        curves: rows.iter().map(|row| levels(row.receiver)).collect(),
        reference: levels(circle.origin),
    };
    map.chart(axis)
}

/// The frequencies of a map, if there are several.
pub fn map_axis(scene: &Scene, frequencies: &[f64]) -> Option<FrequencyAxis> {
    FrequencyAxis::new(frequencies, MAP_SIDE, scene.units).filter(FrequencyAxis::is_band)
}

/// Levels by angle and frequency.
pub struct AngleMap {
    pub title: String,
    /// What the angles count from.
    pub origin: String,
    /// The angles in degrees, in increasing order.
    pub angles: Vec<f64>,
    /// The levels at each angle.
    pub curves: Vec<Vec<f64>>,
    /// The levels at 0°.
    pub reference: Vec<f64>,
}

impl AngleMap {
    /// The map of the levels over those at 0°, unless none is finite.
    pub fn chart(self, axis: FrequencyAxis) -> Option<Chart> {
        let Self { title, origin, angles, mut curves, reference } = self;
        for (level, on_axis) in curves.iter_mut().flat_map(|curve| curve.iter_mut().zip(&reference))
        {
            *level -= on_axis;
        }

        let range = level_range(extent(curves.iter().flatten())?, DEPTH);
        let field =
            Field { x: axis.frequencies.clone(), y: angles.clone(), values: curves.concat() };
        let angle_axis = Axis::linear(format!("angle from {origin} (°)"));
        let mut figure = Figure::new(title, axis.axis(), angle_axis);
        figure.layers.push(level_map(field, range, LEVEL_RE_AXIS));

        let units = [axis.quantity.unit, LEVEL_RE_AXIS.short_unit()];
        Some(Chart { figure, units, x: axis.frequencies, curves, drawing: Drawing::Map { angles } })
    }
}

fn polar_point(angle: f64, radius: f64) -> Xy {
    [radius * angle.cos(), radius * angle.sin()]
}

/// An empty polar plot: its rings and its spokes, with their labels.
fn polar_grid(title: String) -> Figure {
    let [x, y] = ["x", "y"].map(|label| Axis::linear(label).between(-HALF_WIDTH, HALF_WIDTH));
    let mut figure = Figure { frame: Frame::Bare, ..Figure::new(title, x, y) };

    for ring in 1..=RINGS {
        let radius = f64::from(ring) / f64::from(RINGS);
        let angles =
            (0..=SEGMENTS_OF_RING).map(|k| TAU * f64::from(k) / f64::from(SEGMENTS_OF_RING));
        figure.curve("", Stroke::Solid, Ink::Grey, angles.map(|angle| polar_point(angle, radius)));

        let at = polar_point(RING_LABEL_ANGLE, radius - RING_LABEL_INSET);
        let text = format!("{} dB", DEPTH * (radius - 1.0)).replace('-', "−");
        figure.layers.push(Layer::Text { at, text });
    }

    for degrees in (DEGREES_BETWEEN_SPOKES as i32 - 180..=180).step_by(DEGREES_BETWEEN_SPOKES) {
        let angle = f64::from(degrees).to_radians();
        figure.curve("", Stroke::Solid, Ink::Grey, [[0.0, 0.0], polar_point(angle, 1.0)]);

        let at = polar_point(angle, ANGLE_LABEL_RADIUS);
        figure.layers.push(Layer::Text { at, text: format!("{degrees}°").replace('-', "−") });
    }
    figure
}

/// The curve around `circle` for the `amplitude` of each receiver. The largest touches the rim.
fn polar_curve(circle: &Circle, amplitude: impl Fn(usize) -> f64) -> Vec<Xy> {
    let amplitudes: Vec<f64> =
        circle.members.iter().map(|member| amplitude(member.receiver)).collect();
    let largest = extent(&amplitudes).map_or(1.0, |[_, largest]| largest);

    let mut points = Vec::new();
    for (member, amplitude) in circle.members.iter().zip(amplitudes) {
        let radius = (1.0 + decibels(amplitude / largest) / DEPTH).max(0.0);
        points.push(polar_point(member.angle, radius));
    }
    if circle.is_whole {
        points.push(points[0]);
    }
    points
}

/// The highest centres of octaves within a band. If it holds none, its top stands in.
fn octave_centres([low, high]: [f64; 2]) -> Vec<f64> {
    let reference = if high >= LOWEST_AUDIBLE { STANDARD_CENTRE } else { 1.0 };
    let top = reference * ((high / reference).log2() + ROUNDING).floor().exp2();

    let centres = (0..MOST_OCTAVES as i32).rev().map(|below| top * 0.5_f64.powi(below));
    let centres: Vec<f64> = centres.filter(|&centre| centre >= low * (1.0 - ROUNDING)).collect();
    if centres.is_empty() { vec![high] } else { centres }
}

#[test]
fn octave_centres_are_the_standard_ones() {
    assert_eq!(octave_centres([100.0, 4000.0]), [125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0]);
    assert_eq!(octave_centres([1200.0, 1500.0]), [1500.0]);
}

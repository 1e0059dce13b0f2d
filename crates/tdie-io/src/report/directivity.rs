//! The level around a circle of receivers: polar plots, and a map by angle and frequency.

use std::f64::consts::TAU;

use tdie_solver::{Solution, Transfer};

use super::chart::{Chart, Layout, extent};
use super::circles::Circle;
use super::receivers::Kind;
use super::responses::{FrequencyAxis, LEVEL};
use crate::plot::{Axis, Field, Figure, Frame, Ink, Layer, Palette, Stroke, Xy};
use crate::scene::Scene;

/// Decibels from the rim of a polar plot to its centre, and the most across the colours of a map.
const RANGE: f64 = 40.0;
const MAX_OCTAVES: usize = 8;
/// Cells along each side of a map.
const MAP_SIDE: usize = 90;

fn at(angle: f64, radius: f64) -> Xy {
    [radius * angle.cos(), radius * angle.sin()]
}

fn polar_axes(title: String) -> Figure {
    let side = |label| Axis::linear(label).between(-1.22, 1.22);
    let mut figure = Figure { frame: Frame::Bare, ..Figure::new(title, side("x"), side("y")) };
    for radius in (1..=4).map(|ring| f64::from(ring) / 4.0) {
        figure.curve(
            "",
            Stroke::Solid,
            Ink::Grey,
            (0..=120).map(|k| at(TAU * f64::from(k) / 120.0, radius)),
        );
        let text = format!("{} dB", RANGE * (radius - 1.0)).replace('-', "−");
        figure.layers.push(Layer::Text { at: at(1.31, radius - 0.05), text });
    }
    for degrees in (0..360).step_by(30).map(f64::from) {
        figure.curve("", Stroke::Solid, Ink::Grey, [[0.0; 2], at(degrees.to_radians(), 1.0)]);
        figure
            .layers
            .push(Layer::Text { at: at(degrees.to_radians(), 1.12), text: format!("{degrees}°") });
    }
    figure
}

/// The highest octave centres within `band`, or else its top. Below the audio band, they count from 1.
fn octave_centres([low, high]: [f64; 2]) -> Vec<f64> {
    let reference = if high >= 20.0 { 1000.0 } else { 1.0 };
    let top = reference * ((high / reference).log2() + 1e-9).floor().exp2();
    let centres = (0..MAX_OCTAVES as i32).rev().map(|k| top * 0.5_f64.powi(k));
    let centres: Vec<f64> = centres.filter(|&centre| centre >= low * (1.0 - 1e-9)).collect();
    if centres.is_empty() { vec![high] } else { centres }
}

fn origin(scene: &Scene, kind: Kind, circle: &Circle) -> String {
    match (kind, circle.members[0].0) {
        (Kind::Probe, first) => scene.probe_name(first),
        (Kind::Direction, first) => format!("direction {first}"),
    }
}

/// Each curve is relative to its own largest value.
pub fn polar(
    scene: &Scene,
    kind: Kind,
    circle: &Circle,
    dense: &Solution,
    transfer: Option<&Transfer>,
) -> Figure {
    let mut figure =
        polar_axes(format!("Level below its peak, by angle from {}", origin(scene, kind, circle)));
    let ring: Vec<_> =
        circle.members.iter().chain(circle.is_whole().then_some(&circle.members[0])).collect();
    let mut draw = |label: String, ink, size: &dyn Fn(usize) -> f64| {
        let sizes: Vec<f64> = ring.iter().map(|(index, _)| size(*index)).collect();
        let largest = extent(&sizes).map_or(1.0, |[_, largest]| largest);
        let radius = |size: &f64| (1.0 + 20.0 * (size / largest).log10() / RANGE).max(0.0);
        figure.curve(
            label,
            Stroke::Solid,
            ink,
            ring.iter().zip(&sizes).map(|((_, angle), size)| at(*angle, radius(size))),
        );
    };
    if !dense.has_automatic_signal() {
        let peak = |k| kind.signal(dense, k).iter().fold(0.0, |peak, value| value.abs().max(peak));
        draw("peak of the signal".to_owned(), Ink::Black, &peak);
    }
    if let Some(octaves) =
        transfer.and_then(|transfer| dense.transfer_at(&octave_centres(transfer.band())).ok())
    {
        for (row, &frequency) in octaves.frequencies().iter().enumerate() {
            draw(scene.units.frequency(frequency), Ink::Series(row), &|k| {
                kind.response(&octaves, k)[row].norm()
            });
        }
    }
    figure
}

/// That of the first circle of directions.
pub fn far_field_polar(
    scene: &Scene,
    dense: &Solution,
    transfer: Option<&Transfer>,
) -> Option<Figure> {
    Some(polar(
        scene,
        Kind::Direction,
        Circle::all(scene, Kind::Direction).first()?,
        dense,
        transfer,
    ))
}

pub fn map(scene: &Scene, kind: Kind, circle: &Circle, transfer: &Transfer) -> Option<Chart> {
    let axis = FrequencyAxis::new(transfer.frequencies(), MAP_SIDE, scene.units)
        .filter(|axis| axis.frequencies.len() > 1)?;
    let rows = circle.members.iter().step_by(circle.members.len().div_ceil(MAP_SIDE));
    let closing = circle.is_whole().then_some((circle.members[0].0, TAU));
    let row = |(index, angle): (usize, f64)| {
        (angle.to_degrees(), axis.levels(kind.response(transfer, index)))
    };
    let (angles, curves): (Vec<f64>, Vec<Vec<f64>>) = rows.copied().chain(closing).map(row).unzip();
    let [low, high] = extent(curves.iter().flatten())?;
    let angle = Axis::linear(format!("angle from {} (°)", origin(scene, kind, circle)));
    let mut figure = Figure::new("Level by angle and frequency", axis.axis(), angle);
    figure.layers.push(Layer::Image {
        field: Field { x: axis.frequencies.clone(), y: angles.clone(), values: curves.concat() },
        range: [low.clamp(high - RANGE, high - 1.0), high],
        palette: Palette::Level,
        label: LEVEL.label(),
    });
    Some(Chart {
        figure,
        units: [axis.unit, LEVEL.unit],
        x: axis.frequencies,
        curves,
        layout: Layout::Map { angles },
    })
}

#[test]
fn octave_centres_are_the_standard_ones() {
    assert_eq!(octave_centres([100.0, 4000.0]), [125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0]);
    assert_eq!(octave_centres([1200.0, 1500.0]), [1500.0]);
}

//! The far field around a circle of directions.

use std::f64::consts::TAU;

use tdie_solver::surface::vector::{add_scaled, cross, dot, norm, sub, unit};
use tdie_solver::{Point, Solution};

use crate::plot::{Axis, Figure, Frame, Ink, Layer, Stroke, Xy};
use crate::units;
use tdie_solver::Transfer;

/// Decibels from the rim of the plot to its centre.
const RANGE: f64 = 40.0;

/// The angle of each direction from the first, if five or more lie on one circle.
fn angles(directions: &[Point]) -> Option<Vec<f64>> {
    let units: Vec<Point> = directions
        .iter()
        .map(|&direction| unit(direction))
        .collect::<Option<_>>()
        .filter(|all: &Vec<_>| all.len() >= 5)?;
    let chord = |k: usize| sub(units[k], units[0]);
    let normals = (2..units.len()).map(|k| cross(chord(k / 2), chord(k)));
    let axis = unit(normals.max_by(|a, b| norm(*a).total_cmp(&norm(*b)))?)?;
    (0..units.len()).all(|k| dot(chord(k), axis).abs() < 3e-3).then_some(())?;
    let first = unit(add_scaled(units[0], -dot(units[0], axis), axis))?;
    let angle = |&direction: &Point| {
        (dot(direction, cross(axis, first)).atan2(dot(direction, first)) + 1e-9).rem_euclid(TAU)
    };
    Some(units.iter().map(angle).collect())
}

fn at(angle: f64, radius: f64) -> Xy {
    [radius * angle.cos(), radius * angle.sin()]
}

fn draw_grid(figure: &mut Figure) {
    for ring in 1..=4 {
        let radius = f64::from(ring) / 4.0;
        figure.curve(
            "",
            Stroke::Solid,
            Ink::Grey,
            (0..=120).map(|k| at(TAU * f64::from(k) / 120.0, radius)),
        );
        figure.layers.push(Layer::Text {
            at: at(1.31, radius - 0.05),
            text: format!("{} dB", RANGE * (radius - 1.0)).replace('-', "−"),
        });
    }
    for degrees in (0..360).step_by(30).map(f64::from) {
        figure.curve("", Stroke::Solid, Ink::Grey, [[0.0; 2], at(degrees.to_radians(), 1.0)]);
        figure
            .layers
            .push(Layer::Text { at: at(degrees.to_radians(), 1.12), text: format!("{degrees}°") });
    }
}

/// Each curve is relative to its own largest value.
pub fn polar_figure(
    directions: &[Point],
    dense: &Solution,
    transfer: Option<&Transfer>,
) -> Option<Figure> {
    let angles = angles(directions)?;
    let mut order: Vec<usize> = (0..angles.len()).collect();
    order.sort_by(|&a, &b| angles[a].total_cmp(&angles[b]));
    let is_whole_circle = TAU - angles[order[order.len() - 1]] < 2.0 * TAU / angles.len() as f64;
    order.extend(is_whole_circle.then_some(order[0]));
    let side = |label| Axis::linear(label).between(-1.22, 1.22);
    let mut figure =
        Figure::new("Far field by angle from the first direction", side("x"), side("y"));
    figure.frame = Frame::Bare;
    draw_grid(&mut figure);
    let mut draw = |label: String, ink, sizes: Vec<f64>| {
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let radius = |k: usize| (1.0 + 20.0 * (sizes[k] / largest).log10() / RANGE).max(0.0);
        figure.curve(label, Stroke::Solid, ink, order.iter().map(|&k| at(angles[k], radius(k))));
    };
    let peak = |k| dense.far_field(k).iter().fold(0.0, |peak, value| value.abs().max(peak));
    draw("peak of the pulse".to_owned(), Ink::Black, (0..angles.len()).map(peak).collect());
    for (ink, (transfer, fraction)) in transfer
        .iter()
        .flat_map(|transfer| [0.25, 0.5, 1.0].map(|fraction| (transfer, fraction)))
        .enumerate()
    {
        let bin = (fraction * (transfer.frequencies().len() - 1) as f64) as usize;
        let sizes = (0..angles.len()).map(|k| transfer.far_field(k)[bin].norm()).collect();
        draw(
            format!("frequency {}", units::number(transfer.frequencies()[bin])),
            Ink::Series(ink),
            sizes,
        );
    }
    Some(figure)
}

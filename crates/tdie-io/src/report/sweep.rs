//! The report of a sweep: target strength by angle and frequency, and the way to each source's own report.

use tdie_solver::Point;
use tdie_solver::surface::vector::{dot, unit};

use super::chart::{Quantity, extent, padded};
use super::plain::{paragraphs, plain_page, sentence};
use super::responses::FrequencyAxis;
use crate::outcome::{Outcome, Status};
use crate::output::Backscatter;
use crate::plot::{Axis, Field, Figure, Ink, Layer, Palette, Stroke};
use crate::scene::Scene;

const STRENGTH: Quantity = Quantity { name: "target strength", unit: "dB" };
/// Decibels below the peak that are drawn. A null would otherwise flatten all else.
const RANGE: f64 = 60.0;
const MOST_CURVES: usize = 6;
const MAP_SIDE: usize = 120;

/// The largest estimate of any source, with a sentence about it.
pub fn largest_error(sources: &[Outcome]) -> (Option<f64>, String) {
    let estimates =
        sources.iter().map(|own| own.solution.error_estimate()).collect::<Option<Vec<_>>>();
    let (largest, count) =
        (estimates.and_then(|all| all.into_iter().reduce(f64::max)), sources.len());
    let text = match largest {
        Some(error) => {
            format!("the largest error of the {count} sources is estimated at {error:.1e}")
        }
        None => format!("the error of the {count} sources was not estimated"),
    };
    (largest, text)
}

/// The angle in degrees along the directions, from the first. If two neighbours are the same, their indices stand in.
fn angles(directions: &[Point]) -> (Vec<f64>, &'static str) {
    let between = |pair: &[Point]| {
        Some(dot(unit(pair[0])?, unit(pair[1])?).clamp(-1.0, 1.0).acos().to_degrees())
    };
    let mut angles = vec![0.0];
    for pair in directions.windows(2) {
        match between(pair).filter(|&angle| angle > 1e-4) {
            Some(angle) => angles.push(angles[angles.len() - 1] + angle),
            None => return ((0..directions.len()).map(|k| k as f64).collect(), "source"),
        }
    }
    (angles, "angle from source 0 (°)")
}

fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count).rev().step_by(count.div_ceil(most).max(1)).rev()
}

fn figures(scene: &Scene, backscatter: &Backscatter) -> Option<Vec<Figure>> {
    let Backscatter { frequencies, strengths, .. } = backscatter;
    let ((angles, label), [low, high]) =
        (angles(&scene.separation.directions), extent(strengths.iter().flatten())?);
    let range = [low.clamp(high - RANGE, high - 1.0), high];
    let mut by_angle =
        Figure::new("Target strength by angle", Axis::linear(label), padded(STRENGTH, range, 2.0));
    let stroke = if angles.len() < 60 { Stroke::Marked } else { Stroke::Solid };
    for (ink, row) in spread(frequencies.len(), MOST_CURVES).enumerate() {
        let points = angles.iter().zip(strengths).map(|(&angle, own)| [angle, own[row]]);
        by_angle.curve(scene.units.frequency(frequencies[row]), stroke, Ink::Series(ink), points);
    }
    let Some(axis) = FrequencyAxis::new(frequencies, MAP_SIDE, scene.units)
        .filter(|axis| axis.frequencies.len() > 1)
    else {
        return Some(vec![by_angle]);
    };
    let mut by_frequency =
        Figure::new("Target strength by frequency", axis.axis(), padded(STRENGTH, range, 2.0));
    for (ink, source) in spread(strengths.len(), MOST_CURVES).enumerate() {
        let points = axis
            .frequencies
            .iter()
            .zip(axis.pick(&strengths[source]))
            .map(|(&f, level)| [f, level]);
        by_frequency.curve(format!("source {source}"), Stroke::Solid, Ink::Series(ink), points);
    }
    let mut map =
        Figure::new("Target strength by angle and frequency", axis.axis(), Axis::linear(label));
    let rows = spread(strengths.len(), MAP_SIDE);
    let values = rows.clone().flat_map(|source| axis.pick(&strengths[source])).collect();
    let field = Field {
        x: axis.frequencies.clone(),
        y: rows.map(|source| angles[source]).collect(),
        values,
    };
    map.layers.push(Layer::Image {
        field,
        range,
        palette: Palette::Level,
        label: STRENGTH.label(),
    });
    Some(if strengths.len() > 1 { vec![by_angle, by_frequency, map] } else { vec![by_frequency] })
}

/// The first paragraph of a report on several sources.
pub fn verdict(sources: &[Outcome]) -> String {
    let (estimate, text) = largest_error(sources);
    let is_sound = sources.iter().all(|own| matches!(own.status, Status::Done | Status::Evaluated));
    let class = if is_sound { estimate.map_or("unchecked", |_| "checked") } else { "warning" };
    format!("<p id='verdict' class='{class}'>{}</p>", sentence(&text))
}

pub fn sweep_page(
    scene: &Scene,
    sources: &[Outcome],
    warnings: &[String],
    backscatter: Option<&Backscatter>,
) -> String {
    let figures = backscatter.and_then(|own| figures(scene, own)).unwrap_or_default();
    let row = |(index, own): (usize, &Outcome)| {
        let error =
            own.solution.error_estimate().map_or(String::new(), |error| format!("{error:.1e}"));
        let nodes = own.solution.resolution().nodes;
        format!(
            "<tr><td><a href='source_{index}/report.html'>source {index}</a><td>{nodes}<td>{error}"
        )
    };
    let body = format!(
        "{}{}<section>{}</section>\
         <section><h2>The sources</h2><table><tr><th>report<th>nodes<th>error{}</table></section>",
        verdict(sources),
        paragraphs("warning", warnings),
        figures.iter().map(Figure::svg).collect::<String>(),
        sources.iter().enumerate().map(row).collect::<String>(),
    );
    plain_page(&scene.name(), &body, scene.text())
}

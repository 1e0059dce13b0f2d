//! The report on a head: its ears, its responses in two planes, the differences between its ears, and the error.

use std::collections::{BTreeSet, HashMap};
use std::f64::consts::TAU;

use tdie_solver::Point;
use tdie_solver::surface::vector::{bounds, cross, distance, dot, sub, unit};

use super::ears::SIDES;
use super::facets::Triangle;
use super::grid::CIRCLE;
use super::head::Head;
use super::responses::EarResponses;
use crate::levels::decibels;
use crate::outcome::Outcome;
use crate::plot::{Axis, Field, Figure, Frame, Ink, Layer, Palette, Stroke};
use crate::report::chart::extent;
use crate::report::plain::{paragraphs, plain_page, sentence};
use crate::report::verdict;

/// Corners within a cube of this fraction of the head's diagonal are drawn as one.
const DETAIL: f64 = 0.008;
/// Decibels across the colours of a map.
const RANGE: f64 = 45.0;
const MOST_COLUMNS: usize = 80;
/// Below about 600 Hz, the ears differ by less than half a period.
const TIME_DIFFERENCE_FREQUENCY: f64 = 400.0;
const AZIMUTH: &str = "azimuth, from the front to the left (°)";

fn simplified(triangles: &[Triangle]) -> Vec<Triangle> {
    let [low, high] = bounds(triangles.iter().flatten().copied());
    let cell = |point: Point| point.map(|x| (x / (DETAIL * distance(low, high))).floor() as i64);
    let (mut corners, mut seen) = (HashMap::new(), BTreeSet::new());
    let merged = triangles.iter().filter_map(|triangle| {
        let [a, b, c] = triangle.map(cell);
        let is_new = a != b && b != c && c != a && seen.insert([a, b, c]);
        is_new.then(|| triangle.map(|point| *corners.entry(cell(point)).or_insert(point)))
    });
    merged.collect()
}

/// The head from the side of one ear.
fn side_view(head: &Head, triangles: &[Triangle], side: usize) -> Figure {
    let towards = [1.0, -1.0][side];
    let flat = |[x, _, z]: Point| [-towards * 1e3 * x, 1e3 * z];
    let [across, up] = [["−x (mm)", "x (mm)"][side], "z (mm)"].map(Axis::linear);
    let mut figure = Figure {
        frame: Frame::Equal,
        ..Figure::new(format!("The head from the {}", SIDES[side]), across, up)
    };
    let mut order: Vec<&Triangle> = triangles.iter().collect();
    let depth =
        |triangle: &Triangle| towards * triangle.iter().map(|corner| corner[1]).sum::<f64>();
    order.sort_by(|a, b| depth(a).total_cmp(&depth(b)));
    for triangle @ &[a, b, c] in order {
        let Some(normal) =
            unit(cross(sub(b, a), sub(c, a))).filter(|normal| towards * normal[1] > -0.1)
        else {
            continue;
        };
        let lightness = 45.0 + 42.0 * dot(normal, [0.35, 0.8 * towards, 0.48]).max(0.0);
        figure.layers.push(Layer::Shape {
            corners: triangle.map(flat).to_vec(),
            fill: format!("hsl(30 15% {lightness:.0}%)"),
        });
    }
    let [x, y] = flat(head.ears[side].centre);
    let ring =
        angles().map(f64::to_radians).map(|angle| [x + 5.0 * angle.cos(), y + 5.0 * angle.sin()]);
    figure.curve(format!("{} ear", SIDES[side]), Stroke::Solid, Ink::Series(side), ring);
    figure
}

fn angles() -> impl Iterator<Item = f64> {
    (0..=CIRCLE).map(|k| 360.0 * k as f64 / CIRCLE as f64)
}

/// The levels of one ear around the circle that starts at the probe `first`.
fn map(
    title: String,
    angle: &str,
    frequencies: &[f64],
    ear: &EarResponses,
    first: usize,
) -> Figure {
    let stride = frequencies.len().div_ceil(MOST_COLUMNS);
    let row =
        |k: usize| ear.transfer[first + k % CIRCLE].iter().step_by(stride).copied().map(decibels);
    let values: Vec<f64> = (0..=CIRCLE).flat_map(row).collect();
    let [low, high] = extent(&values).unwrap_or_default();
    let field = Field {
        x: frequencies.iter().step_by(stride).copied().collect(),
        y: angles().collect(),
        values,
    };
    let mut figure = Figure::new(title, Axis::linear("frequency (Hz)"), Axis::linear(angle));
    let range = [low.clamp(high - RANGE, high - 1.0), high];
    figure.layers.push(Layer::Image {
        field,
        range,
        palette: Palette::Level,
        label: "level (dB)".to_owned(),
    });
    figure
}

fn interaural(head: &Head, frequencies: &[f64], [left, right]: &[EarResponses; 2]) -> [Figure; 2] {
    let row_at = |frequency: f64| {
        frequencies.partition_point(|&own| own < frequency).min(frequencies.len() - 1)
    };
    let probes = || (0..=CIRCLE).map(|k| head.grid.len() + k % CIRCLE);
    let ratios = |row: usize| {
        angles()
            .zip(probes().map(move |probe| left.transfer[probe][row] / right.transfer[probe][row]))
    };
    let mut times = Figure::new(
        "Interaural time difference, from the phase",
        Axis::linear(AZIMUTH),
        Axis::linear("lead of the left ear (µs)"),
    );
    let row = row_at(TIME_DIFFERENCE_FREQUENCY);
    let leads =
        ratios(row).map(|(angle, ratio)| [angle, 1e6 * ratio.arg() / (TAU * frequencies[row])]);
    times.curve(format!("{:.0} Hz", frequencies[row]), Stroke::Solid, Ink::Series(0), leads);
    let mut levels = Figure::new(
        "Interaural level difference",
        Axis::linear(AZIMUTH),
        Axis::linear("left over right (dB)"),
    );
    for (ink, row) in BTreeSet::from([500.0, 2e3, 4e3, 8e3].map(row_at)).into_iter().enumerate() {
        let points = ratios(row).map(|(angle, ratio)| [angle, decibels(ratio)]);
        levels.curve(
            format!("{:.0} Hz", frequencies[row]),
            Stroke::Solid,
            Ink::Series(ink),
            points,
        );
    }
    [times, levels]
}

fn errors(head: &Head, frequencies: &[f64], ears: &[EarResponses; 2]) -> Figure {
    let mut figure = Figure::new(
        "Estimated error, over the largest response",
        Axis::linear("frequency (Hz)"),
        Axis::log("error"),
    );
    for (side, ear) in ears.iter().enumerate() {
        let points =
            frequencies.iter().zip(&ear.errors).map(|(&frequency, &error)| [frequency, error]);
        figure.curve(format!("{} ear", SIDES[side]), Stroke::Solid, Ink::Series(side), points);
    }
    let tolerance = head.scene().problem().tolerance().unwrap_or(f64::NAN);
    let ends = [frequencies[0], frequencies[frequencies.len() - 1]];
    figure.curve(
        "tolerance",
        Stroke::Solid,
        Ink::Black,
        ends.map(|frequency| [frequency, tolerance]),
    );
    figure
}

pub fn page(head: &Head, ears: &[EarResponses; 2], outcome: &Outcome) -> String {
    let (frequencies, triangles) =
        (head.scene().problem().frequency_list(), simplified(&head.triangles));
    let section = |title: &str, figures: &[Figure]| {
        format!(
            "<section><h2>{title}</h2>{}</section>",
            figures.iter().map(Figure::svg).collect::<String>()
        )
    };
    let maps = |angle: &str, first: usize| {
        [0, 1].map(|side| {
            map(format!("The {} ear", SIDES[side]), angle, frequencies, &ears[side], first)
        })
    };
    let notes: Vec<String> =
        head.notes.iter().chain([&head.account()]).map(|note| sentence(note)).collect();
    let body = [
        verdict(&outcome.sources),
        paragraphs("warning", &outcome.warnings),
        paragraphs("note", &[notes.concat()]),
        section("The head", &[0, 1].map(|side| side_view(head, &triangles, side))),
        section("The horizontal plane", &maps(AZIMUTH, head.grid.len())),
        section(
            "The median plane",
            &maps("angle, from the front upward (°)", head.grid.len() + CIRCLE),
        ),
        section("Between the ears", &interaural(head, frequencies, ears)),
        section("The error", &[errors(head, frequencies, ears)]),
    ];
    plain_page(&head.name, &body.concat(), head.scene().text())
}

//! The report on a head: its responses in two planes, what its ears differ by, and the error.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use tdie_solver::Complex64;

use super::grid::Plane;
use super::head::Head;
use super::portrait::side_views;
use super::responses::EarResponses;
use super::side::Side;
use crate::levels::decibels;
use crate::outcome::Outcome;
use crate::plot::{Axis, Field, Figure, Ink, Stroke, extent};
use crate::report::axes::{Quantity, level_map, level_range};
use crate::report::html::{paragraphs, plain_page, section, sentence};
use crate::report::verdict;

/// The most decibels across the colours of a map. A free choice: more would show the depth of the
/// notches, and flatten all else.
const DEPTH: f64 = 45.0;
/// The most frequencies in a map. A free choice: each cell is an element of the page.
const MOST_COLUMNS: usize = 80;
/// The frequency whose phase gives the difference in time, in Hz. Derived: the ears differ by up to
/// about 0.8 ms, which is less than half a period below 600 Hz.
const TIME_DIFFERENCE_FREQUENCY: f64 = 400.0;
/// The frequencies at which the difference in level is drawn, in Hz. A free choice: one where the
/// head casts little shadow, and the octaves in which the shadow grows.
const LEVEL_DIFFERENCE_FREQUENCIES: [f64; 4] = [500.0, 2e3, 4e3, 8e3];

const FREQUENCY_LABEL: &str = "frequency (Hz)";
const AZIMUTH_LABEL: &str = "azimuth, from the front to the left (°)";
const ELEVATION_LABEL: &str = "angle, from the front upward (°)";

/// The whole page, for the `heads` of one mesh or of a pair.
pub fn page(heads: &[&Head], ears: &[EarResponses], outcome: &Outcome) -> String {
    let head = heads[0];
    let mut notes: Vec<String> = Vec::new();
    for note in heads.iter().flat_map(|own| &own.notes).chain([&head.describe_impulses()]) {
        if !notes.contains(&sentence(note)) {
            notes.push(sentence(note));
        }
    }

    let plots = Plots { head, ears, frequencies: head.scene().problem().frequency_list() };
    let maps = |plane| ears.iter().map(|ear| plots.map(plane, ear)).collect::<Vec<_>>();
    let views: Vec<Figure> = heads.iter().flat_map(|own| side_views(own)).collect();
    let differences = match ears {
        [_, _] => vec![plots.time_difference(), plots.level_difference()],
        _ => Vec::new(),
    };

    let body = [
        verdict(&outcome.sources),
        paragraphs("warning", &outcome.warnings),
        paragraphs("note", &[notes.concat()]),
        section("The head", &views),
        section("The horizontal plane", &maps(Plane::Horizontal)),
        section("The median plane", &maps(Plane::Median)),
        section("Between the ears", &differences),
        section("The error", &[plots.errors()]),
    ];
    plain_page(&head.name, &body.concat(), head.scene().text())
}

/// What the plots of the responses are made from.
struct Plots<'a> {
    head: &'a Head,
    ears: &'a [EarResponses],
    /// The frequencies of the transfer functions, in increasing order.
    frequencies: &'a [f64],
}

impl Plots<'_> {
    /// The level at one ear, by frequency and by the angle in a `plane`.
    fn map(&self, plane: Plane, ear: &EarResponses) -> Figure {
        let stride = self.frequencies.len().div_ceil(MOST_COLUMNS);
        let mut field = Field {
            x: self.frequencies.iter().step_by(stride).copied().collect(),
            y: Vec::new(),
            values: Vec::new(),
        };
        for (angle, probe) in self.head.grid.circle(plane) {
            let transfer = &ear.transfer.values[probe];
            field.y.push(angle);
            field.values.extend(transfer.iter().step_by(stride).copied().map(decibels));
        }

        let angle_axis = Axis::linear(match plane {
            Plane::Horizontal => AZIMUTH_LABEL,
            Plane::Median => ELEVATION_LABEL,
        });
        let range = level_range(extent(&field.values).unwrap_or_default(), DEPTH);
        let mut figure =
            Figure::new(format!("The {} ear", ear.side), Axis::linear(FREQUENCY_LABEL), angle_axis);
        let unit = if self.head.grid.has_sphere {
            "dB re the diffuse field"
        } else {
            "dB re the free field"
        };
        figure.layers.push(level_map(field, range, Quantity::level(unit)));
        figure
    }

    fn time_difference(&self) -> Figure {
        let mut figure = Figure::new(
            "Interaural time difference, from the phase",
            Axis::linear(AZIMUTH_LABEL),
            Axis::linear("lead of the left ear (µs)"),
        );

        let row = self.row_at(TIME_DIFFERENCE_FREQUENCY);
        let frequency = self.frequencies[row];
        let microseconds = |ratio: Complex64| 1e6 * ratio.arg() / (TAU * frequency);
        let points = self.ratios(row).map(|(azimuth, ratio)| [azimuth, microseconds(ratio)]);
        figure.curve(format!("{frequency:.0} Hz"), Stroke::Solid, Ink::Series(0), points);
        figure
    }

    fn level_difference(&self) -> Figure {
        let mut figure = Figure::new(
            "Interaural level difference",
            Axis::linear(AZIMUTH_LABEL),
            Axis::linear("left over right (dB)"),
        );

        // All frequencies above the band share its last row, which is drawn once.
        let rows = LEVEL_DIFFERENCE_FREQUENCIES.map(|frequency| self.row_at(frequency));
        for (index, row) in BTreeSet::from(rows).into_iter().enumerate() {
            let label = format!("{:.0} Hz", self.frequencies[row]);
            let points = self.ratios(row).map(|(azimuth, ratio)| [azimuth, decibels(ratio)]);
            figure.curve(label, Stroke::Solid, Ink::Series(index), points);
        }
        figure
    }

    fn errors(&self) -> Figure {
        let mut figure = Figure::new(
            "Estimated error, over the largest response",
            Axis::linear(FREQUENCY_LABEL),
            Axis::log("error"),
        );

        for EarResponses { side, errors, .. } in self.ears {
            let points = self.frequencies.iter().zip(errors).map(|(&x, &y)| [x, y]);
            figure.curve(format!("{side} ear"), Stroke::Solid, Ink::Series(side.index()), points);
        }

        let tolerance = self.head.scene().problem().tolerance().unwrap_or(f64::NAN);
        let band = [self.frequencies[0], self.frequencies[self.frequencies.len() - 1]];
        let line = band.map(|frequency| [frequency, tolerance]);
        figure.curve("tolerance", Stroke::Solid, Ink::Black, line);
        figure
    }

    /// The index of the first frequency that reaches `wanted`, or else of the last.
    fn row_at(&self, wanted: f64) -> usize {
        let row = self.frequencies.partition_point(|&frequency| frequency < wanted);
        row.min(self.frequencies.len() - 1)
    }

    /// Each azimuth of the horizontal plane, with the left ear's response over the right's at the
    /// frequency of this `row`.
    fn ratios(&self, row: usize) -> impl Iterator<Item = (f64, Complex64)> {
        let [left, right] = Side::BOTH.map(|side| &self.ears[side.index()].transfer.values);
        let ratio = move |probe: usize| left[probe][row] / right[probe][row];
        self.head
            .grid
            .circle(Plane::Horizontal)
            .map(move |(azimuth, probe)| (azimuth, ratio(probe)))
    }
}

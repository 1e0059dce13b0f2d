//! The report's charts by frequency.

use tdie_solver::fourier::{padded_length, spectrum};
use tdie_solver::{Levels, Solution, Transfer, Uncertain};

use super::axes::{FrequencyAxis, INSERTION_LOSS, Quantity};
use super::chart::{Chart, Drawing, most_points};
use super::kind::Kind;
use crate::levels::decibels;
use crate::output::Figures;
use crate::plot::{Axis, Figure, Ink, Stroke, extent};
use crate::scene::Scene;
use crate::units::Units;

const PHASE: Quantity = Quantity { name: "phase", unit: "°" };

/// The shortest axis of phases, in degrees. A free choice: a shorter one would blow up the error of
/// a constant phase until it looked like a feature.
const SHORTEST_PHASE_AXIS: f64 = 10.0;
/// A spectrum is drawn up to this multiple of the frequency that the grid resolves. A free choice:
/// it shows how much of a signal lies beyond, and takes room from what can be trusted.
const SPECTRUM_REACH: f64 = 2.5;
/// The ends of a line that crosses any axis of levels. Derived: the level of every positive double
/// lies within ±6500 dB.
const BEYOND_ALL_LEVELS: [f64; 2] = [-1e4, 1e4];

/// The level of each of `count` receivers' responses with its error, and their phase.
pub fn charts(kind: Kind, scene: &Scene, count: usize, transfer: &Transfer) -> Option<[Chart; 2]> {
    let axis = FrequencyAxis::new(transfer.frequencies(), most_points(count), scene.units)?;
    let (quantity, reference) = kind.level(scene);

    let title = match kind {
        Kind::Probe => "Response at the probes",
        Kind::Direction => "Response in the far field",
    };
    let curve = |receiver| {
        let levels = axis.levels(kind.response(transfer, receiver));
        levels.into_iter().map(|level| level - decibels(reference)).collect()
    };
    let mut level_chart = level_chart(title, &axis, quantity, (0..count).map(curve).collect())?;
    if let Some(errors) = kind.absolute_errors(transfer) {
        let errors = axis.pick(&errors).into_iter().map(|error| error / reference).collect();
        level_chart.drawing = Drawing::Levels { errors };
    }

    let radians = (0..count).map(|receiver| match kind {
        Kind::Probe => axis.pick(transfer.probe_phase(receiver)),
        Kind::Direction => axis.pick(transfer.far_field_phase(receiver)),
    });
    let phases: Vec<Vec<f64>> =
        radians.map(|curve| curve.into_iter().map(f64::to_degrees).collect()).collect();
    let phase_axis = PHASE.axis(extent(phases.iter().flatten())?, SHORTEST_PHASE_AXIS);

    Some([level_chart, chart("Its phase", &axis, phase_axis, PHASE.unit, phases)])
}

/// The probes' insertion loss by frequency, and their levels and insertion loss in bands.
pub fn level_charts(scene: &Scene, figures: &Figures) -> Vec<Chart> {
    let chart = |title, quantity, levels: &Levels, curves: &[Vec<Uncertain>]| {
        let axis = FrequencyAxis::new(&levels.frequencies, most_points(curves.len()), scene.units)?;
        level_chart(title, &axis, quantity, curves.iter().map(|own| axis.values(own)).collect())
    };
    let loss = |title, levels: &Levels| {
        chart(title, INSERTION_LOSS, levels, levels.insertion_loss.as_ref()?)
    };

    // A room's walls are obstacles too, but nobody would speak of inserting them.
    let is_outdoors = scene.problem.enclosure().is_none();
    let mut charts = Vec::new();
    if let Some(levels) = figures.levels.as_ref().filter(|_| is_outdoors) {
        charts.extend(loss("Insertion loss", levels));
    }
    if let Some(bands) = &figures.bands {
        charts.extend(chart("Level in bands", Quantity::pressure_level(scene), bands, &bands.spl));
        charts.extend(loss("Insertion loss in bands", bands).filter(|_| is_outdoors));
    }
    charts
}

/// The spectra of the signals themselves, for a run that has no transfer functions. `dense` has a
/// sample at every step of the solver.
pub fn spectra(kind: Kind, units: Units, dense: &Solution) -> Option<Chart> {
    let step = *dense.times().get(1)?;
    let length = padded_length(dense.times().len());
    let resolved = dense.resolution().highest_frequency;
    let count = kind.count(dense);

    let bins = (0..=length / 2).map(|k| k as f64 / (length as f64 * step));
    let frequencies: Vec<f64> = bins.take_while(|&bin| bin < SPECTRUM_REACH * resolved).collect();
    let axis = FrequencyAxis::new(&frequencies, most_points(count), units)?;

    let signals = (0..count).map(|receiver| kind.signal(dense, receiver));
    let levels = signals.map(|signal| axis.levels(&spectrum(signal.iter().copied(), step, length)));
    let quantity = Quantity::level(match (units, kind) {
        (Units::Si, Kind::Probe) => "dB re 1 Pa s",
        (Units::Si, Kind::Direction) => "dB re 1 Pa m s",
        (Units::Own, _) => "dB re 1",
    });
    let mut chart = level_chart("Spectrum", &axis, quantity, levels.collect())?;

    let limit = BEYOND_ALL_LEVELS.map(|level| [resolved, level]);
    chart.figure.curve("four digits up to here", Stroke::Guide, Ink::Black, limit);
    Some(chart)
}

/// A chart of `levels`, unless none is finite.
fn level_chart(
    title: &str,
    axis: &FrequencyAxis,
    quantity: Quantity,
    levels: Vec<Vec<f64>>,
) -> Option<Chart> {
    let level_axis = quantity.level_axis(extent(levels.iter().flatten())?);
    Some(chart(title, axis, level_axis, quantity.short_unit(), levels))
}

/// A chart of `curves` by frequency, whose values have this `unit`.
fn chart(
    title: &str,
    x: &FrequencyAxis,
    y: Axis,
    unit: &'static str,
    curves: Vec<Vec<f64>>,
) -> Chart {
    Chart {
        figure: Figure::new(title, x.axis(), y),
        units: [x.quantity.unit, unit],
        x: x.frequencies.clone(),
        curves,
        drawing: Drawing::Lines,
    }
}

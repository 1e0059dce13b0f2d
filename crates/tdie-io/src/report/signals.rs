//! The report's plots in time.

use std::ops::Range;

use tdie_solver::{Diagnostic, Solution};

use super::chart::{Chart, Layout, Quantity, extent, most_points, padded};
use super::receivers::Kind;
use crate::plot::{Axis, Figure, Ink, Stroke};
use crate::units::Units;

/// Below this fraction of its peak, a signal does not show in a plot.
const INVISIBLE: f64 = 1e-3;

/// At most `most` of the values: the least and the greatest of each bucket, which draws the same.
fn thinned(values: &[f64], most: usize) -> Vec<f64> {
    if values.len() <= most {
        return values.to_vec();
    }
    let extremes = |bucket: &[f64]| {
        let [low, high] = extent(bucket).unwrap_or([f64::NAN; 2]);
        if bucket.iter().find(|&&value| value == low || value == high) == Some(&low) {
            [low, high]
        } else {
            [high, low]
        }
    };
    values.chunks(values.len().div_ceil(most / 2)).flat_map(extremes).collect()
}

/// The samples in which any of `signals` shows, with a margin. A record that is mostly sound is kept whole.
fn audible(signals: &[&[f64]], samples: usize) -> Range<usize> {
    let peak = extent(signals.iter().copied().flatten()).map_or(0.0, |[low, high]| high.max(-low));
    let shows = |value: &f64| value.abs() > INVISIBLE * peak;
    let first =
        signals.iter().filter_map(|signal| signal.iter().position(shows)).min().unwrap_or(0);
    let last =
        signals.iter().filter_map(|signal| signal.iter().rposition(shows)).max().unwrap_or(samples);
    let margin = (last - first) / 4 + 2;
    let shown = first.saturating_sub(margin)..samples.min(last + margin);
    if 2 * shown.len() > samples { 0..samples } else { shown }
}

fn chart(
    title: &str,
    quantity: Quantity,
    units: Units,
    times: &[f64],
    signals: &[&[f64]],
) -> Option<Chart> {
    let (shown, most) = (audible(signals, times.len()), most_points(signals.len()));
    let (unit, factor) = units.time_scale(*times[shown.clone()].get(1..)?.last()?);
    let x: Vec<f64> =
        thinned(&times[shown.clone()], most).iter().map(|time| factor * time).collect();
    let curves: Vec<Vec<f64>> =
        signals.iter().map(|signal| thinned(&signal[shown.clone()], most)).collect();
    let time = Axis::linear(Quantity { name: "time", unit }.label()).between(x[0], x[x.len() - 1]);
    let figure = Figure::new(title, time, padded(quantity, extent(curves.iter().flatten())?, 0.0));
    Some(Chart { figure, units: [unit, quantity.unit], x, curves, layout: Layout::Curves })
}

/// `dense` has a sample at each step.
pub fn charts(kind: Kind, units: Units, dense: &Solution) -> Vec<Chart> {
    let (indices, times) = (0..kind.count(dense), dense.times());
    let signals: Vec<&[f64]> = indices.clone().map(|k| kind.signal(dense, k)).collect();
    let pressure = Quantity { name: "pressure", unit: units.symbol("Pa") };
    let charts = match kind {
        Kind::Probe => {
            let scattered: Vec<&[f64]> = indices.map(|k| dense.scattered(k)).collect();
            vec![
                chart("Total field", pressure, units, times, &signals),
                chart("Scattered field", pressure, units, times, &scattered),
            ]
        }
        Kind::Direction => {
            let quantity = Quantity { name: "pressure × distance", unit: units.symbol("Pa m") };
            vec![chart("Far field", quantity, units, times, &signals)]
        }
    };
    charts.into_iter().flatten().collect()
}

pub fn decay(units: Units, solution: &Solution) -> Option<Figure> {
    let steps = solution.diagnostics();
    let series = |part: fn(&Diagnostic) -> f64| {
        thinned(&steps.iter().map(part).collect::<Vec<_>>(), most_points(1))
    };
    let (times, largest) = (series(|step| step.time), series(|step| step.density_max));
    let peak = extent(&largest).map(|[_, peak]| peak).filter(|&peak| peak > 0.0)?;
    let least = steps.last()?.density_mean.clamp(1e-14 * peak, 1e-3 * peak);
    let (unit, factor) = units.time_scale(*times.last()?);
    let mut figure = Figure::new(
        if solution.is_convolved() {
            "Decay of the density after a short pulse"
        } else {
            "Decay of the density"
        },
        Axis::linear(Quantity { name: "time", unit }.label()),
        Axis::log("magnitude").between(0.1 * least, 3.0 * peak),
    );
    let curves = [
        ("largest density", largest),
        ("mean density", series(|step| step.density_mean)),
        ("largest data", series(|step| step.data_max)),
    ];
    for (ink, (label, values)) in curves.into_iter().enumerate() {
        let points = times.iter().zip(values).map(|(time, value)| [factor * time, value]);
        figure.curve(label, Stroke::Solid, Ink::Series(ink), points);
    }
    Some(figure)
}

//! The report's plots by frequency.

use tdie_solver::fourier::{padded_length, spectrum};
use tdie_solver::{Complex64, Solution, Transfer};

use super::chart::{Chart, Layout, Quantity, extent, most_points, padded};
use super::receivers::Kind;
use crate::levels::{decibels, phases};
use crate::plot::{Axis, Figure, Ink, Stroke};
use crate::units::Units;

pub const LEVEL: Quantity = Quantity { name: "level", unit: "dB" };
/// The most decibels on an axis. A null would otherwise flatten all else.
const LEVEL_RANGE: f64 = 120.0;

/// Some rows of a table by frequency, on a logarithmic axis.
pub struct FrequencyAxis {
    rows: Vec<usize>,
    pub frequencies: Vec<f64>,
    pub unit: &'static str,
}

impl FrequencyAxis {
    /// Takes at most `most` of the positive `frequencies`, spread evenly along the axis.
    pub fn new(frequencies: &[f64], most: usize, units: Units) -> Option<Self> {
        let (first, count) = (frequencies.iter().position(|&f| f > 0.0)?, frequencies.len());
        let mut rows: Vec<usize> = (first..count).collect();
        if rows.len() > most {
            let pitch = (frequencies[count - 1] / frequencies[first]).ln() / (most - 1) as f64;
            rows.dedup_by_key(|row| {
                ((frequencies[*row] / frequencies[first]).ln() / pitch - 1e-9).ceil() as usize
            });
        }
        let frequencies = rows.iter().map(|&row| frequencies[row]).collect();
        Some(Self { rows, frequencies, unit: units.symbol("Hz") })
    }

    pub fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.rows.iter().map(|&row| values[row]).collect()
    }

    pub fn levels(&self, values: &[Complex64]) -> Vec<f64> {
        self.pick(values).into_iter().map(decibels).collect()
    }

    pub fn axis(&self) -> Axis {
        let (low, high) = (self.frequencies[0], self.frequencies[self.rows.len() - 1]);
        let margin = if high > 1.01 * low { 1.0 } else { 1.25 };
        Axis::log(Quantity { name: "frequency", unit: self.unit }.label())
            .between(low / margin, high * margin)
    }

    fn chart(
        &self,
        title: &str,
        quantity: Quantity,
        range: [f64; 2],
        curves: Vec<Vec<f64>>,
    ) -> Option<Chart> {
        let [low, high] = extent(curves.iter().flatten())?;
        let figure = Figure::new(
            title,
            self.axis(),
            padded(quantity, [low.max(high - range[1]), high], range[0]),
        );
        Some(Chart {
            figure,
            units: [self.unit, quantity.unit],
            x: self.frequencies.clone(),
            curves,
            layout: Layout::Curves,
        })
    }
}

/// The level with its error, and the phase.
pub fn charts(kind: Kind, units: Units, count: usize, transfer: &Transfer) -> Option<[Chart; 2]> {
    let axis = FrequencyAxis::new(transfer.frequencies(), most_points(count), units)?;
    let responses = || (0..count).map(|k| kind.response(transfer, k));
    let title = if kind == Kind::Probe {
        "Response: probe over source"
    } else {
        "Response: far field over source"
    };
    let mut level = axis.chart(
        title,
        LEVEL,
        [2.0, LEVEL_RANGE],
        responses().map(|r| axis.levels(r)).collect(),
    )?;
    if let Some(errors) = transfer.errors() {
        let absolute = errors
            .iter()
            .zip(transfer.error_scales())
            .map(|(error, scales)| error * scales[kind as usize]);
        level.layout = Layout::Levels { errors: axis.pick(&absolute.collect::<Vec<_>>()) };
    }
    let degrees =
        |response| axis.pick(&phases(response)).into_iter().map(f64::to_degrees).collect();
    let phase = Quantity { name: "phase", unit: "°" };
    Some([
        level,
        axis.chart("Its phase", phase, [10.0, f64::INFINITY], responses().map(degrees).collect())?,
    ])
}

/// The spectra of the signals themselves, for a run that has no transfer functions.
pub fn spectra(kind: Kind, units: Units, dense: &Solution) -> Option<Chart> {
    let (step, length) = (*dense.times().get(1)?, padded_length(dense.times().len()));
    let (resolved, count) = (dense.resolution().highest_frequency, kind.count(dense));
    let all = (0..=length / 2).map(|k| k as f64 / (length as f64 * step));
    let frequencies: Vec<f64> = all.take_while(|&f| f < 2.5 * resolved).collect();
    let axis = FrequencyAxis::new(&frequencies, most_points(count), units)?;
    let levels = |k| axis.levels(&spectrum(kind.signal(dense, k).iter().copied(), step, length));
    let mut chart =
        axis.chart("Spectrum", LEVEL, [2.0, LEVEL_RANGE], (0..count).map(levels).collect())?;
    chart.figure.curve(
        "four digits up to here",
        Stroke::Guide,
        Ink::Black,
        [[resolved, -1e4], [resolved, 1e4]],
    );
    Some(chart)
}

//! The axes and the colour ranges that the figures of all reports share.

use tdie_solver::{Complex64, Uncertain};

use crate::levels::decibels;
use crate::plot::{Axis, Field, Layer, Palette};
use crate::scene::Scene;
use crate::units::Units;

/// The share of an axis that is added beyond the data at each end. A free choice: it keeps curves
/// clear of the frame, and takes room from them.
const MARGIN: f64 = 0.04;

/// The shortest axis of levels, in decibels. A free choice: a shorter one would blow up the error
/// of a flat response until it looked like a feature.
pub const SHORTEST_LEVEL_AXIS: f64 = 2.0;
/// The fewest decibels across the colours of a map. A free choice, which trades the detail of a
/// flat response against showing its error as a pattern.
const SHORTEST_LEVEL_RANGE: f64 = 1.0;

/// A band whose ends have a smaller ratio than this counts as one frequency. A free choice: the
/// labels of a narrower axis would need many digits.
const NARROWEST_BAND: f64 = 1.01;
/// The factor by which the axis of one frequency reaches beyond it. A free choice: a third of an
/// octave, which gives a few labels on each side.
const LONE_FREQUENCY_MARGIN: f64 = 1.25;

/// Keeps a value that should be whole from being rounded to the next whole number. A free choice:
/// it only has to exceed the rounding error of a logarithm.
pub const ROUNDING: f64 = 1e-9;

/// The most decibels below the peak that a curve shows. A free choice: this is six digits, and a
/// deeper null would flatten all else.
const CURVE_DEPTH: f64 = 120.0;

pub const INSERTION_LOSS: Quantity = Quantity { name: "insertion loss", unit: "dB" };

const MICROPASCAL: f64 = 1e-6;

/// What an axis measures.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    /// The symbol of the unit, which is empty if the scene declares no units.
    pub unit: &'static str,
}

impl Quantity {
    pub fn frequency(units: Units) -> Self {
        Self { name: "frequency", unit: units.symbol("Hz") }
    }

    /// A level in the `unit`, which names its reference.
    pub const fn level(unit: &'static str) -> Self {
        Self { name: "level", unit }
    }

    /// The level of the pressure in a `scene` with SI units.
    pub fn pressure_level(scene: &Scene) -> Self {
        let is_in_liquid = scene.problem.reference_pressure() == MICROPASCAL;
        Self::level(if is_in_liquid { "dB re 1 µPa" } else { "dB re 20 µPa" })
    }

    /// The unit without its reference, for a value that stands beside the axis.
    pub fn short_unit(self) -> &'static str {
        self.unit.split(" re ").next().unwrap_or(self.unit)
    }

    /// An axis of levels that holds `[low, high]`, as far as that is not too deep.
    pub fn level_axis(self, [low, high]: [f64; 2]) -> Axis {
        self.axis([low.max(high - CURVE_DEPTH), high], SHORTEST_LEVEL_AXIS)
    }

    pub fn label(self) -> String {
        if self.unit.is_empty() {
            self.name.to_owned()
        } else {
            format!("{} ({})", self.name, self.unit)
        }
    }

    /// A linear axis that holds `[low, high]` with a margin, and is at least `shortest` long.
    pub fn axis(self, [low, high]: [f64; 2], shortest: f64) -> Axis {
        let length = high - low;
        let margin = (MARGIN * length).max(0.5 * (shortest - length));
        // A constant needs an axis of some length too.
        let margin = if margin > 0.0 { margin } else { 1.0 };
        Axis::linear(self.label()).between(low - margin, high + margin)
    }
}

/// The levels to show, of data from `low` to `high`: at most `depth` decibels below the peak, since
/// a null would flatten all else.
pub fn level_range([low, high]: [f64; 2], depth: f64) -> [f64; 2] {
    [low.clamp(high - depth, high - SHORTEST_LEVEL_RANGE), high]
}

/// A map of a `field` of levels, with a colour bar for this `range` of the `quantity`.
pub fn level_map(field: Field, range: [f64; 2], quantity: Quantity) -> Layer {
    Layer::Image { field, range, palette: Palette::Level, label: quantity.label() }
}

/// The rows of a table by frequency that a figure shows, on a logarithmic axis.
pub struct FrequencyAxis {
    rows: Vec<usize>,
    /// The frequency of each of those rows. There is at least one.
    pub frequencies: Vec<f64>,
    pub quantity: Quantity,
}

impl FrequencyAxis {
    /// Takes at most `most` of the increasing `frequencies`, spread evenly along the axis. There is
    /// no axis unless one of them is positive.
    pub fn new(frequencies: &[f64], most: usize, units: Units) -> Option<Self> {
        let first = frequencies.iter().position(|&frequency| frequency > 0.0)?;
        let mut rows: Vec<usize> = (first..frequencies.len()).collect();

        // The axis is cut into equal bins, and the first row of each stays.
        if rows.len() > most {
            let position = |row: usize| (frequencies[row] / frequencies[first]).ln();
            let bin_width = position(frequencies.len() - 1) / (most - 1) as f64;
            rows.dedup_by_key(|row| (position(*row) / bin_width - ROUNDING).ceil() as usize);
        }

        let frequencies = rows.iter().map(|&row| frequencies[row]).collect();
        Some(Self { rows, frequencies, quantity: Quantity::frequency(units) })
    }

    /// Whether the axis has several frequencies, as a map needs.
    pub fn is_band(&self) -> bool {
        self.rows.len() > 1
    }

    /// The rows that are shown, of a column of `values` for all frequencies.
    pub fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.rows.iter().map(|&row| values[row]).collect()
    }

    /// The levels in the rows that are shown, of a column of `amplitudes` for all frequencies.
    pub fn levels(&self, amplitudes: &[Complex64]) -> Vec<f64> {
        self.rows.iter().map(|&row| decibels(amplitudes[row])).collect()
    }

    /// The values in the rows that are shown, of a column of `figures` for all frequencies.
    pub fn values(&self, figures: &[Uncertain]) -> Vec<f64> {
        self.rows.iter().map(|&row| figures[row].value).collect()
    }

    pub fn axis(&self) -> Axis {
        let low = self.frequencies[0];
        let high = self.frequencies[self.frequencies.len() - 1];
        let margin = if high > NARROWEST_BAND * low { 1.0 } else { LONE_FREQUENCY_MARGIN };
        Axis::log(self.quantity.label()).between(low / margin, high * margin)
    }
}

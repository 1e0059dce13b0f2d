//! Figures with a few named curves by frequency.

use tdie_solver::Uncertain;

use super::axes::{FrequencyAxis, Quantity};
use super::chart::most_points;
use crate::plot::{Figure, Ink, Stroke, Xy, extent};
use crate::units::Units;

/// The curves of one figure, which may each have frequencies of their own.
pub struct Curves {
    units: Units,
    curves: Vec<Curve>,
}

struct Curve {
    label: String,
    ink: Ink,
    points: Vec<Xy>,
}

impl Curves {
    pub fn new(units: Units) -> Self {
        Self { units, curves: Vec::new() }
    }

    /// Adds a curve with one of the `values` for each of the increasing `frequencies`.
    pub fn add(&mut self, label: &str, ink: Ink, frequencies: &[f64], values: &[f64]) {
        if let Some(axis) = FrequencyAxis::new(frequencies, most_points(1), self.units) {
            let points = axis.frequencies.iter().zip(axis.pick(values)).map(|(&x, y)| [x, y]);
            self.curves.push(Curve { label: label.to_owned(), ink, points: points.collect() });
        }
    }

    /// Adds a curve in the next colour, with the figure that `pick` takes from each of the `rows`.
    pub fn with<Row>(
        mut self,
        label: &str,
        frequencies: &[f64],
        rows: &[Row],
        pick: impl Fn(&Row) -> Uncertain,
    ) -> Self {
        let values: Vec<f64> = rows.iter().map(|row| pick(row).value).collect();
        self.add(label, Ink::Series(self.curves.len()), frequencies, &values);
        self
    }

    /// The figure, unless no value is finite.
    pub fn figure(self, title: &str, quantity: Quantity) -> Option<Figure> {
        let points = || self.curves.iter().flat_map(|curve| &curve.points);
        let band = extent(points().map(|[x, _]| x))?;
        let range = extent(points().map(|[_, y]| y))?;

        let x = FrequencyAxis::new(&band, band.len(), self.units)?.axis();
        let y = match quantity.short_unit() {
            "dB" => quantity.level_axis(range),
            _ => quantity.axis(range, 0.0),
        };

        let mut figure = Figure::new(title, x, y);
        for Curve { label, ink, points } in self.curves {
            let stroke = if points.len() == 1 { Stroke::Dots } else { Stroke::Solid };
            figure.curve(label, stroke, ink, points);
        }
        Some(figure)
    }
}

//! The figures of a sweep's target strength: by angle, by frequency, and as a map of both.

use tdie_solver::Point;
use tdie_solver::surface::vector::{dot, unit};

use super::axes::{FrequencyAxis, Quantity, SHORTEST_LEVEL_AXIS, level_map, level_range};
use crate::output::Backscatter;
use crate::plot::{Axis, Field, Figure, Ink, Stroke, extent};
use crate::scene::Scene;
use crate::units::Units;

/// The most decibels below the peak that are shown. A free choice: more would show deeper nulls,
/// and flatten all else.
const DEPTH: f64 = 60.0;
/// The most curves in a figure. A free choice: more would be hard to tell apart.
const MOST_CURVES: usize = 6;
/// The most cells along each side of the map. A free choice: each cell is an element of the page.
const MAP_SIDE: usize = 120;
/// A curve by angle has a dot on each source if there are fewer than this. Derived: a plot is about
/// 460 pixels wide and a dot 6, so more dots would soon touch.
const CROWDED_SOURCES: usize = 60;
/// Directions that are closer than this count as one, in degrees. Derived: the arc cosine of a
/// rounded 1 is about 1e-6 degrees, and this is well above.
const LEAST_ANGLE: f64 = 1e-4;
/// Curves that nowhere differ by this share of the axis look like one. Derived: a plot is 300
/// pixels high, and a line 1.6 wide.
const INDISTINCT: f64 = 0.005;

/// The figures as HTML, unless no strength is finite.
pub fn figures(scene: &Scene, backscatter: &Backscatter) -> Option<String> {
    let strengths = &backscatter.strengths;
    let plots = Plots {
        backscatter,
        aspects: Aspects::of(&scene.separation.directions),
        range: level_range(extent(strengths.iter().flatten())?, DEPTH),
        units: scene.units,
    };

    let axis = FrequencyAxis::new(&backscatter.frequencies, MAP_SIDE, scene.units);
    let Some(axis) = axis.filter(FrequencyAxis::is_band) else {
        return Some(plots.by_angle().svg());
    };
    let curves: Vec<Vec<f64>> = strengths.iter().map(|curve| axis.pick(curve)).collect();
    let shown = most_different(&curves, plots.range);
    let by_frequency = plots.by_frequency(&axis, &curves, &shown).svg();
    if curves.len() == 1 {
        return Some(by_frequency);
    }

    let mut html = plots.by_angle().svg() + &by_frequency + &plots.map(&axis, &curves).svg();
    if shown.len() < curves.len() {
        html += "<p class='note'>The curves by frequency are those that differ most, and of \
                 curves that coincide only one is drawn. backscatter.csv has every source.</p>";
    }
    Some(html)
}

/// What the three figures share.
struct Plots<'a> {
    backscatter: &'a Backscatter,
    aspects: Aspects,
    /// The lowest and the highest strength that are shown.
    range: [f64; 2],
    units: Units,
}

impl Plots<'_> {
    fn strength(&self) -> Quantity {
        let unit = if self.units == Units::Si { "dB re 1 m²" } else { "dB re unit area" };
        Quantity { name: "target strength", unit }
    }

    fn strength_axis(&self) -> Axis {
        self.strength().axis(self.range, SHORTEST_LEVEL_AXIS)
    }

    fn by_angle(&self) -> Figure {
        let Backscatter { frequencies, strengths, .. } = self.backscatter;
        let Aspects { positions, label } = &self.aspects;
        let stroke = if positions.len() < CROWDED_SOURCES { Stroke::Marked } else { Stroke::Solid };

        let mut figure =
            Figure::new("Target strength by angle", Axis::linear(*label), self.strength_axis());
        for (index, row) in evenly_spaced(frequencies.len(), MOST_CURVES).enumerate() {
            let points = positions.iter().zip(strengths).map(|(&x, curve)| [x, curve[row]]);
            figure.curve(
                self.units.frequency(frequencies[row]),
                stroke,
                Ink::Series(index),
                points,
            );
        }
        figure
    }

    /// The figure of the `curves` on this `axis`, for the sources that are `shown`.
    fn by_frequency(&self, axis: &FrequencyAxis, curves: &[Vec<f64>], shown: &[usize]) -> Figure {
        let mut figure =
            Figure::new("Target strength by frequency", axis.axis(), self.strength_axis());
        for (index, &source) in shown.iter().enumerate() {
            let points = axis.frequencies.iter().zip(&curves[source]).map(|(&x, &y)| [x, y]);
            figure.curve(format!("source {source}"), Stroke::Solid, Ink::Series(index), points);
        }
        figure
    }

    fn map(&self, axis: &FrequencyAxis, curves: &[Vec<f64>]) -> Figure {
        let sources = evenly_spaced(curves.len(), MAP_SIDE);
        let field = Field {
            x: axis.frequencies.clone(),
            y: sources.clone().map(|source| self.aspects.positions[source]).collect(),
            values: sources.flat_map(|source| &curves[source]).copied().collect(),
        };

        let title = "Target strength by angle and frequency";
        let mut figure = Figure::new(title, axis.axis(), Axis::linear(self.aspects.label));
        figure.layers.push(level_map(field, self.range, self.strength()));
        figure
    }
}

/// The place of each source on an axis.
struct Aspects {
    positions: Vec<f64>,
    label: &'static str,
}

impl Aspects {
    /// The angle in degrees along the path through all `directions`. If two neighbours are the
    /// same, the indices of the sources stand in.
    fn of(directions: &[Point]) -> Self {
        let mut angles = vec![0.0];
        for pair in directions.windows(2) {
            match degrees_between(pair[0], pair[1]) {
                Some(turn) if turn > LEAST_ANGLE => angles.push(angles[angles.len() - 1] + turn),
                _ => {
                    let indices = (0..directions.len()).map(|source| source as f64).collect();
                    return Self { positions: indices, label: "source" };
                }
            }
        }
        Self { positions: angles, label: "angle from source 0 (°)" }
    }
}

fn degrees_between(a: Point, b: Point) -> Option<f64> {
    Some(dot(unit(a)?, unit(b)?).clamp(-1.0, 1.0).acos().to_degrees())
}

/// At most `most` of the indices below `count`, evenly spaced up to the last.
fn evenly_spaced(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count).rev().step_by(count.div_ceil(most).max(1)).rev()
}

/// The indices of a few `curves` that look different within the `range` shown, in increasing order.
///
/// Evenly spaced sources would not do, since a symmetric body gives them all one echo. So the first
/// curve is taken, and then always the one that is farthest from all that are taken.
fn most_different(curves: &[Vec<f64>], [low, high]: [f64; 2]) -> Vec<usize> {
    let distance = |a: &[f64], b: &[f64]| {
        let gaps = a.iter().zip(b).map(|(a, b)| (a.max(low) - b.max(low)).abs());
        gaps.fold(0.0, f64::max)
    };
    let visible_gap = INDISTINCT * (high - low).max(SHORTEST_LEVEL_AXIS);

    let mut taken = vec![0];
    while taken.len() < MOST_CURVES {
        let mut farthest = None;
        let mut widest_gap = visible_gap;
        for (index, curve) in curves.iter().enumerate() {
            let gaps = taken.iter().map(|&other| distance(curve, &curves[other]));
            let gap = gaps.fold(f64::INFINITY, f64::min);
            // Curves that look alike tie, and the earliest of them wins.
            if gap > widest_gap {
                farthest = Some(index);
                widest_gap = gap + visible_gap;
            }
        }
        let Some(index) = farthest else { break };
        taken.push(index);
    }

    taken.sort_unstable();
    taken
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// The curves of `sources` around a body that has this many `lobes`, with a little noise.
    fn around(sources: usize, lobes: f64) -> Vec<Vec<f64>> {
        let curve = |source: usize| {
            let angle = TAU * source as f64 / sources as f64;
            let noise = 1e-3 * source as f64;
            vec![-20.0 + noise, -10.0 + 10.0 * (lobes * angle).cos() + noise]
        };
        (0..sources).map(curve).collect()
    }

    #[test]
    fn a_symmetric_body_shows_each_of_its_echoes_once() {
        let range = [-20.0, 0.0];
        assert_eq!(most_different(&around(8, 0.0), range), [0]);
        assert_eq!(most_different(&around(8, 2.0), range), [0, 1, 2]);
        assert_eq!(most_different(&around(8, 4.0), range), [0, 1]);
        assert_eq!(most_different(&around(360, 1.0), range).len(), MOST_CURVES);
    }

    #[test]
    fn nulls_below_the_plot_make_no_difference() {
        let curves = [vec![0.0, -90.0], vec![0.0, f64::NEG_INFINITY], vec![-5.0, -90.0]];
        assert_eq!(most_different(&curves, [-60.0, 0.0]), [0, 2]);
    }
}

//! The cumulative spectral decay at a probe: the spectrum of all that is left of its impulse
//! response after each time.

use std::f64::consts::{FRAC_PI_2, TAU};

use tdie_solver::{Complex64, ImpulseResponses, Solution};

use super::axes::{FrequencyAxis, Quantity, level_map};
use crate::levels::decibels;
use crate::plot::{Axis, Field, Figure, extent};
use crate::scene::Scene;

// These are free choices, which trade the detail of a map against the size of the page.
const COLUMNS: usize = 120;
const ROWS: usize = 36;

/// The decibels across the colours. A free choice: T30 reads a decay about as far.
const DEPTH: f64 = 40.0;
/// The share of a response that is shown. Derived: it ends after 70 dB, so it passes the depth
/// here.
const SHOWN_SHARE: f64 = 0.65;
/// What is left begins with a fade that lasts this many periods. A free choice: a sudden start
/// would spread each mode over all frequencies, and a longer fade would blur the time.
const FADE_PERIODS: f64 = 4.0;

/// The waterfall of each of the first `probes`. There are none without impulse responses.
pub fn figures(scene: &Scene, solution: &Solution, probes: usize) -> Option<Vec<Figure>> {
    let transfer = solution.transfer().ok()?;
    let lowest = transfer.frequencies().iter().copied().find(|&frequency| frequency > 0.0)?;
    let [_, highest] = transfer.band();

    let spread = |column| lowest * (highest / lowest).powf(column as f64 / (COLUMNS - 1) as f64);
    let frequencies: Vec<f64> = (0..COLUMNS).map(spread).collect();
    let axis =
        FrequencyAxis::new(&frequencies, COLUMNS, scene.units).filter(|_| lowest < highest)?;

    let responses = solution.impulse_responses(ImpulseResponses::least_rate(highest)).ok()?;
    let shown = 0..probes.min(responses.probes.len());
    shown.map(|probe| figure(scene, &axis, &responses, probe)).collect()
}

fn figure(
    scene: &Scene,
    axis: &FrequencyAxis,
    responses: &ImpulseResponses,
    probe: usize,
) -> Option<Figure> {
    let samples = &responses.probes[probe];
    let duration = SHOWN_SHARE * (samples.len() as f64 * responses.step - responses.delay);
    let times: Vec<f64> = (0..ROWS).map(|row| duration * row as f64 / ROWS as f64).collect();

    let mut values = Vec::new();
    for time in &times {
        let start = responses.delay + time;
        let level = |&frequency: &f64| decibels(rest(samples, responses.step, start, frequency));
        values.extend(axis.frequencies.iter().map(level));
    }
    let [_, peak] = extent(&values)?;
    values.iter_mut().for_each(|level| *level -= peak);

    let time = Quantity { name: "time", unit: scene.units.symbol("s") };
    let title = format!("Waterfall at {}", scene.probe_name(probe));
    let field = Field { x: axis.frequencies.clone(), y: times, values };

    let mut figure = Figure::new(title, axis.axis(), Axis::linear(time.label()));
    figure.layers.push(level_map(field, [-DEPTH, 0.0], Quantity::level("dB re the peak")));
    Some(figure)
}

/// The transform at a `frequency` of the `samples`, faded in until the time `start`.
fn rest(samples: &[f64], step: f64, start: f64, frequency: f64) -> Complex64 {
    let turn = Complex64::cis(TAU * frequency * step);
    let silent = ((start - FADE_PERIODS / frequency) / step) as usize;

    samples.iter().enumerate().skip(silent).fold(Complex64::ZERO, |sum, (index, sample)| {
        let early = (start - index as f64 * step) * frequency / FADE_PERIODS;
        let weight = if early <= 0.0 { 1.0 } else { (FRAC_PI_2 * early.min(1.0)).cos().powi(2) };
        sum * turn + weight * sample
    })
}

//! The signal of sources that leave theirs to the solver.

use std::f64::consts::{SQRT_2, TAU};

use surface::vector::norm;

use crate::faults::{Fault, Refusal, Subject};
use crate::problem::{Geometry, Problem, Signal, Source};
use crate::recipe::Recipe;

/// The Gaussian's width times the highest angular frequency wanted.
///
/// Free choice: the spectrum there is exp(−2.3²/2) = 7% of its peak. A narrower pulse would hold
/// more of what the grid does not resolve.
const WIDTH: f64 = 2.3;

/// The greatest width of a signal that is not marched, in crossings of the obstacles or in steps.
///
/// Free choice: a wider signal would only add rows to the output.
const WIDEST: f64 = 30.0;

/// Widths from the start of a Gaussian to its peak.
///
/// Derived: exp(−7.5²/2) is below 1e-12, the least tolerance.
pub(crate) const GAUSSIAN_RISE: f64 = 7.5;

/// The `sources` with the solver's signal if they all leave theirs to it, and `None` if none does.
pub(super) fn with_automatic_signal(
    sources: &[Source],
    problem: &Problem,
    geometry: &Geometry,
    recipe: &Recipe,
) -> Result<Option<Vec<Source>>, Refusal> {
    let highest = problem.frequencies.last().copied();
    let width = pulse_width(highest.unwrap_or(1.0), problem, geometry, recipe);
    let lead = sources.iter().map(|source| lead(source, problem, geometry)).fold(0.0, f64::max);
    let pulse = match problem.enclosure() {
        // A Ricker wavelet puts no net volume into a room, and is as weak at the highest frequency.
        Some(_) => Signal::ricker(SQRT_2 * GAUSSIAN_RISE * width + lead, 1.0 / (TAU * width)),
        None => Signal::gaussian(GAUSSIAN_RISE * width + lead, width),
    };

    let with_pulse = |source: &Source| Some(source.with_signal(source.signal()?.picked(&pulse)?));
    let picked: Vec<Option<Source>> = sources.iter().map(with_pulse).collect();
    let Some(first_automatic) = picked.iter().position(Option::is_some) else { return Ok(None) };

    if highest.is_none() {
        return Err(Subject::Source(first_automatic).refuse(Fault::NoSignal));
    }
    if picked.iter().any(Option::is_none) {
        return Err(Subject::Frequencies.refuse(Fault::NoSharedSignal));
    }
    Ok(picked.into_iter().collect())
}

/// The width of a Gaussian that holds frequencies up to `highest`.
fn pulse_width(highest: f64, problem: &Problem, geometry: &Geometry, recipe: &Recipe) -> f64 {
    let settings = &problem.settings;
    let width = WIDTH / (TAU * highest);

    let is_marched = settings.convolves == Some(false) || !recipe.can_convolve;
    if is_marched {
        return width;
    }

    let crossing = geometry.diameter() / problem.sound_speed;
    width.min(WIDEST * crossing.max(settings.step.unwrap_or(0.0)))
}

/// The delay that keeps a source's wave from reaching any wall or receiver before t = 0.
fn lead(source: &Source, problem: &Problem, geometry: &Geometry) -> f64 {
    let speed = problem.sound_speed;
    let ball = geometry.ball();

    // The far field counts time from the origin, so it hears a wall early by up to its distance.
    let look_ahead =
        if problem.far_field.is_empty() { 0.0 } else { norm(ball.centre) + ball.radius };
    let for_walls = look_ahead / speed - source.delays(geometry, speed).start;

    let delays = problem.probes.iter().filter_map(|&probe| source.delay_to(probe, speed));
    delays.map(|delay| -delay).fold(for_walls, f64::max)
}

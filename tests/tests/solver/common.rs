//! The directions, settings and exact answers that many of these tests share.

use std::f64::consts::{PI, TAU};
use std::fmt::Debug;

use tdie::surface::Ellipsoid;
use tdie::{Complex64, Error, Fault, Obstacle, Point, Problem, Settings, Solution, Subject, Wall};
use tdie_tests::sphere::{Listener, Pulse, scattered};

pub const UP: Point = [0.0, 0.0, 1.0];

/// The direction of the plane wave that the series of the sphere is for.
pub const DOWN: Point = [0.0, 0.0, -1.0];

/// A point half a radius from the unit ball, in none of its planes of symmetry.
pub const PROBE: Point = [1.3, 0.1, 0.8];

/// Leaves the grid to the solver.
pub fn within(tolerance: f64) -> Settings {
    Settings::default().tolerance(tolerance)
}

/// Fixes the grid, so that there is one run and no estimate.
pub fn grid(order: usize, spacing: f64) -> Settings {
    Settings::default().order(order).spacing(spacing)
}

/// A soft ball of radius 1 about the origin.
pub fn unit_ball() -> Obstacle {
    Obstacle::new(Ellipsoid::sphere(1.0).unwrap())
}

/// The unit ball's echo of a `pulse` that travels [`DOWN`], at the times of a `solution`.
pub fn ball_echo(solution: &Solution, pulse: Pulse, wall: Wall, listener: Listener) -> Vec<f64> {
    pulse.through(solution.times(), |wavenumber| scattered(wall, wavenumber, listener))
}

/// The transfer function from a wave that travels [`DOWN`] to the total field beside the unit ball.
pub fn ball_transfer(wall: Wall, wavenumber: f64, point: Point) -> Complex64 {
    let incident = Complex64::cis(-wavenumber * point[2]);

    // The series has the opposite time factor to the solver's.
    (scattered(wall, wavenumber, Listener::At(point)) + incident).conj()
}

/// The transfer function of a monopole at this `range`: exp(−2πifr)/(4πr).
pub fn monopole_transfer(frequency: f64, range: f64) -> Complex64 {
    Complex64::from_polar(1.0 / (4.0 * PI * range), -TAU * frequency * range)
}

/// Checks that the first probe has the `exact` response, within an estimate that meets the
/// tolerance.
pub fn check(
    problem: Problem,
    frequencies: &[f64],
    exact: impl Fn(f64) -> Complex64,
) -> Result<(), Error> {
    let solution = problem.frequencies(frequencies.to_vec()).solve()?;
    let transfer = solution.transfer().unwrap();

    for (row, &frequency) in frequencies.iter().enumerate() {
        let error =
            (transfer.probe(0)[row] - exact(frequency)).norm() / transfer.error_scales()[row][0];
        assert!(error < solution.error_estimate().unwrap(), "{error} at {frequency}");
    }
    Ok(())
}

/// The sum of two signals.
pub fn sum([first, second]: [Vec<f64>; 2]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a + b).collect()
}

/// What a `result` is refused for, which it must be.
#[track_caller]
pub fn refusal(result: Result<impl Debug, Error>) -> (Subject, Fault) {
    match result {
        Err(Error::Refused { subject, fault, .. }) => (subject, fault),
        other => panic!("not refused: {other:?}"),
    }
}

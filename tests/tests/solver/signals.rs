//! Signals, and how they begin.

use std::f64::consts::{PI, TAU};

use tdie::{Abrupt, Error, Settings, Signal, Source, Wall, Warning};
use tdie_tests::shapes::Shape;
use tdie_tests::{monopole, relative_error};

#[test]
fn shapes_have_their_stated_values() {
    let close = |signal: &Signal, time: f64, exact: f64| {
        assert!((signal.value(time) - exact).abs() < 1e-12, "at {time}")
    };
    close(&Signal::ricker(2.0, 3.0), 2.0, 1.0);
    close(&Signal::ricker(2.0, 3.0), 2.0 + 1.0 / (3.0 * PI), -(-1.0_f64).exp());
    close(&Signal::burst(2.0, 0.25, 1.0).amplitude(3.0), 2.25, 3.0 * (-0.5_f64).exp());
    // Over its whole duration this chirp makes 4.25 cycles.
    close(&Signal::chirp(1.0, 2.0, [1.0, 3.25]), 3.0, 0.5);
}

#[test]
fn a_band_limit_keeps_low_tones_halves_its_own_and_removes_high_ones() {
    let times: Vec<f64> = (0..4000).map(|k| f64::from(k) / 100.0).collect();
    let tones = |t: f64, gains: [f64; 3]| {
        [0.5, 5.0, 12.0].iter().zip(gains).map(|(f, gain)| gain * (TAU * f * t).sin()).sum::<f64>()
    };
    let signal =
        Signal::samples(&times, times.iter().map(|&t| tones(t, [1.0; 3])).collect(), Some(5.0))
            .unwrap();
    for time in [17.123, 20.0, 21.777] {
        assert!((signal.value(time) - tones(time, [1.0, 0.5, 0.0])).abs() < 1e-6);
    }
}

#[test]
fn abrupt_starts_are_named() -> Result<(), Error> {
    let opening = |signal: Signal| -> Result<Option<Abrupt>, Error> {
        let problem =
            Shape::Sphere.problem(Wall::Soft, 8.0).source(Source::point([3.0; 3], signal));
        let warnings = problem
            .settings(Settings::default().order(2).spacing(0.5))
            .forecast()?
            .remove(0)
            .warnings;
        Ok(warnings.iter().find_map(|warning| {
            if let Warning::AbruptStart { abrupt, .. } = warning { Some(*abrupt) } else { None }
        }))
    };
    assert_eq!(opening(Signal::function(|t| (-t).exp()))?, Some(Abrupt::Jump));
    assert_eq!(opening(Signal::function(|t| f64::from(t > 1.0)))?, Some(Abrupt::Jump));
    assert_eq!(opening(Signal::function(|t| (3.0 * t).sin()))?, Some(Abrupt::Kink));
    assert_eq!(opening(Signal::function(|t| (-(t + 1.0).powi(2)).exp()))?, None);
    assert_eq!(opening(Signal::chirp(1.0, 2.0, [1.0, 3.0]))?, None);
    Ok(())
}

#[test]
fn sources_add_and_may_begin_before_zero() -> Result<(), Error> {
    let early = Signal::function(|t| (-(t + 0.5).powi(2)).exp());
    let sources = [([0.2, 0.0, 0.0], early), ([0.0, -0.1, 0.2], Signal::ricker(2.0, 0.2))];
    let problem =
        sources.iter().fold(Shape::Sphere.problem(Wall::Soft, 5.0), |problem, (at, signal)| {
            problem.source(Source::interior(*at, signal.clone()))
        });
    let solution = problem
        .probes([[0.0, 1.5, 0.0]])
        .settings(Settings::default().order(6).spacing(0.13))
        .solve()?;
    let [first, second] =
        sources.map(|(at, signal)| monopole(&solution, &signal, at, [0.0, 1.5, 0.0]));
    assert!(
        relative_error(&solution, &[first.iter().zip(second).map(|(a, b)| a + b).collect()]) < 1e-5
    );
    Ok(())
}

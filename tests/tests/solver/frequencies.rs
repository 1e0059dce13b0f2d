//! Frequency responses, open ends, silence and convolution.

use std::f64::consts::{PI, TAU};

use tdie::marching::largest;
use tdie::{Error, Point, Problem, Settings, Signal, Source, Wall};
use tdie_tests::shapes::Cavity;
use tdie_tests::sphere::{Listener, Pulse};
use tdie_tests::{largest_difference, monopole, relative_error};

use crate::common::{DOWN, PROBE, UP, ball_echo, ball_transfer, grid, unit_ball, within};

const CENTRE: Point = [0.0; 3];

/// The response of the unit ball to a plane wave, at these `wavenumbers`.
fn response_of_ball(wall: Wall, wavenumbers: &[f64]) -> Problem {
    Problem::until_silent()
        .obstacle(unit_ball().wall(wall))
        .source(Source::plane(DOWN, Signal::automatic()))
        .frequencies(wavenumbers.iter().map(|wavenumber| wavenumber / TAU))
}

/// Adds to `problem` a rigid unit ball, a `source` and a probe.
fn with_rigid_ball(problem: Problem, source: Source) -> Problem {
    problem.obstacle(unit_ball().wall(Wall::Hard)).source(source).probes([PROBE])
}

#[test]
fn each_frequency_meets_the_tolerance_at_near_and_distant_probes() -> Result<(), Error> {
    let wavenumbers = [0.01, 0.3, 1.0, 2.0];
    let probes = [PROBE, [0.0, 3e4, 4e4]];

    for wall in [Wall::Soft, Wall::Hard, Wall::Impedance { admittance: 0.5 }] {
        let problem = response_of_ball(wall, &wavenumbers).probes(probes);
        let solution = problem.settings(within(1e-2)).solve()?;
        assert!(solution.diagnostics().len() < 300 && solution.warnings().is_empty());

        let transfer = solution.transfer().unwrap();
        for (row, wavenumber) in wavenumbers.into_iter().enumerate() {
            let estimate = transfer.errors().unwrap()[row];
            let [scale, _] = transfer.error_scales()[row];

            for (index, probe) in probes.into_iter().enumerate() {
                let exact = ball_transfer(wall, wavenumber, probe);
                let error = (transfer.probe(index)[row] - exact).norm() / scale;
                let is_met = error < 1e-2 && error < estimate;
                assert!(is_met, "{wall:?}, {wavenumber}: {error}, {estimate}");
            }
        }
    }
    Ok(())
}

#[test]
fn an_echo_that_is_200_decibels_down_meets_the_tolerance() -> Result<(), Error> {
    let problem = response_of_ball(Wall::Hard, &[1e-5, 1e-3, 2.0]).far_field([UP]);
    let transfer = problem.settings(within(3e-2)).solve()?.transfer().unwrap();

    // By Rayleigh's law, the echo of a small rigid sphere is −⅚ k² a³.
    for (wavenumber, found) in [1e-5, 1e-3].iter().zip(transfer.far_field(0)) {
        let exact = -5.0 / 6.0 * wavenumber * wavenumber;
        assert!((found / exact - 1.0).norm() < 3e-2, "{wavenumber}: {found}");
    }
    Ok(())
}

#[test]
fn a_probe_on_a_rigid_wall_is_as_accurate_as_one_in_the_fluid() -> Result<(), Error> {
    // The first is a corner of four patches, where the density's polynomials are at their worst.
    let probes = [[0.0, 0.0, 1.0], [0.6, 0.0, -0.8], [0.6012, 0.0, -0.8016]];
    let problem = response_of_ball(Wall::Hard, &[4.0]).probes(probes);
    let transfer = problem.settings(grid(5, 0.15)).solve()?.transfer().unwrap();

    // The error model gives (k h / 2)⁵ in the fluid.
    let allowed = 0.3_f64.powi(5);
    for (index, probe) in probes.into_iter().enumerate() {
        let error = (transfer.probe(index)[0] - ball_transfer(Wall::Hard, 4.0, probe)).norm();
        assert!(error < allowed, "{probe:?}");
    }
    Ok(())
}

#[test]
fn a_slice_and_the_walls_have_the_series_at_a_frequency() -> Result<(), Error> {
    let problem = response_of_ball(Wall::Hard, &[0.5, 2.0]).resolve_walls();
    let (_, density) = problem.settings(within(1e-2)).solve_with_density()?;

    let points = [PROBE, [0.0, -40.0, 3.0], CENTRE];
    let spectrum = density.spectrum(&points, 1.5 / TAU)?;
    for (&point, found) in points[..2].iter().zip(&spectrum.total) {
        assert!((found - ball_transfer(Wall::Hard, 1.5, point)).norm() < 1e-2);
    }
    assert!(spectrum.total[2].is_nan());
    assert!(density.spectrum(&points, 1.0).is_err(), "that frequency is above the band");

    let evaluator = density.evaluator();
    let mesh = evaluator.wall_mesh(500);
    let spectra = evaluator.wall_spectra(&mesh, &[0.5 / TAU], density.steps().iter().cloned())?;
    for (&point, found) in mesh.points.iter().zip(&spectra[0].pressure) {
        assert!((found - ball_transfer(Wall::Hard, 0.5, point)).norm() < 1e-2);
    }
    Ok(())
}

#[test]
fn an_open_end_holds_the_whole_echo_and_a_late_pulse_takes_no_more_steps() -> Result<(), Error> {
    let solve = |problem: Problem, pulse: Pulse| {
        with_rigid_ball(problem, Source::plane(DOWN, pulse.signal())).sample_step(0.5).solve()
    };

    let pulse = Pulse { delay: 9.0, width: 1.0 };
    let open = solve(Problem::until_silent(), pulse)?;
    let exact = ball_echo(&open, pulse, Wall::Hard, Listener::At(PROBE));
    assert!(relative_error(&open, std::slice::from_ref(&exact)) < 1e-3);
    assert!(open.scattered(0).last().unwrap().abs() < 1e-4);

    // The same pulse, 40,000 rows later, is followed for 33 rows.
    let late = solve(Problem::until(20_016.0), Pulse { delay: 20_009.0, ..pulse })?;
    assert!(late.diagnostics().len() < 400);
    assert!(largest_difference(&late.scattered(0)[40_000..], &exact[..33]) < 1e-4);
    Ok(())
}

#[test]
fn a_long_sweep_is_convolved() -> Result<(), Error> {
    let sweep =
        Signal::function(|t| (0.2 * t + 2e-5 * t * t).sin() * (-((t - 1e4) / 4e3).powi(4)).exp());
    let problem = with_rigid_ball(Problem::until(2e4), Source::interior(CENTRE, sweep.clone()));
    let solution = problem.sample_step(1.0).solve()?;

    assert!(solution.is_convolved());
    assert!(solution.diagnostics().len() < 500, "{:?}", solution.resolution());
    assert!(relative_error(&solution, &[monopole(&solution, &sweep, CENTRE, PROBE)]) < 1e-3);
    Ok(())
}

#[test]
fn a_slow_signal_takes_steps_longer_than_the_body() -> Result<(), Error> {
    let pulse = Signal::gaussian(8e3, 1e3);
    let problem = with_rigid_ball(Problem::until(16e3), Source::interior(CENTRE, pulse.clone()));
    let solution = problem.settings(Settings::default().convolve(false)).solve()?;

    assert!(solution.resolution().step > 20.0);
    assert!(relative_error(&solution, &[monopole(&solution, &pulse, CENTRE, PROBE)]) < 1e-3);
    Ok(())
}

#[test]
fn the_fitted_tail_of_a_bottle_equals_the_marched_one() -> Result<(), Error> {
    // A march damps the trapped modes of a wall that is wholly rigid, and a pulse does not.
    let problem = Problem::until(200.0 * PI)
        .obstacle(Cavity::Bottle.obstacle(Wall::Impedance { admittance: 1e-6 }))
        .source(Source::plane(DOWN, Signal::gaussian(25.0, 3.0)))
        .probes([CENTRE])
        .sample_step(1.0);
    let fitted = problem.clone().settings(grid(3, 0.45).convolve(true)).solve()?;
    let marched = problem.settings(grid(3, 0.45).convolve(false)).solve()?;
    assert!(2 * fitted.diagnostics().len() < marched.diagnostics().len());

    let late_ringing = largest(&marched.scattered(0)[400..]);
    assert!(late_ringing > 1e-2);
    assert!(largest_difference(fitted.scattered(0), marched.scattered(0)) < 1e-2 * late_ringing);
    Ok(())
}

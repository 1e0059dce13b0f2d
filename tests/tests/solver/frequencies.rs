//! Frequency responses, open ends, silence and convolution.

use std::f64::consts::{PI, TAU};

use tdie::surface::Ellipsoid;
use tdie::{Complex64, Obstacle, Point, Problem, Settings, Signal, Source, Wall};
use tdie_tests::shapes::Cavity;
use tdie_tests::sphere::{Listener, Pulse, scattered};
use tdie_tests::{largest_difference, monopole, relative_error};

const DOWN: Point = [0.0, 0.0, -1.0];
const PROBE: Point = [1.3, 0.1, 0.8];

fn ball(problem: Problem, wall: Wall) -> Problem {
    problem.obstacle(Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).wall(wall))
}

fn band(wall: Wall, wavenumbers: &[f64], tolerance: f64) -> Problem {
    ball(Problem::until_silent(), wall)
        .source(Source::plane(DOWN, Signal::automatic()))
        .frequencies(wavenumbers.iter().map(|k| k / TAU))
        .settings(Settings::default().tolerance(tolerance))
}

/// The series has the opposite time factor.
fn total(wall: Wall, k: f64, point: Point) -> Complex64 {
    (scattered(wall, k, Listener::At(point)) + Complex64::cis(-k * point[2])).conj()
}

#[test]
fn each_frequency_meets_the_tolerance_at_near_and_distant_probes() {
    let (wavenumbers, probes) = ([0.01, 0.3, 1.0, 2.0], [PROBE, [0.0, 3e4, 4e4]]);
    for wall in [Wall::Soft, Wall::Hard, Wall::Impedance { admittance: 0.5 }] {
        let solution = band(wall, &wavenumbers, 1e-2).probes(probes).solve().unwrap();
        assert!(solution.diagnostics().len() < 300 && solution.warnings().is_empty());
        let transfer = solution.transfer().unwrap();
        for (row, (&k, estimate)) in wavenumbers.iter().zip(transfer.errors().unwrap()).enumerate()
        {
            let errors = (0..2)
                .map(|probe| (transfer.probe(probe)[row] - total(wall, k, probes[probe])).norm());
            let error = errors.fold(0.0, f64::max) / transfer.error_scales()[row][0];
            assert!(error < 1e-2 && error < 10.0 * estimate, "{wall:?}, {k}: {error}, {estimate}");
        }
    }
}

/// Rayleigh's law: the echo of a small rigid sphere is −⅚ k² a³.
#[test]
fn an_echo_that_is_200_decibels_down_meets_the_tolerance() {
    let solution =
        band(Wall::Hard, &[1e-5, 1e-3, 2.0], 3e-2).far_field([[0.0, 0.0, 1.0]]).solve().unwrap();
    let transfer = solution.transfer().unwrap();
    for (k, found) in [1e-5, 1e-3].iter().zip(transfer.far_field(0)) {
        assert!((found / (-5.0 / 6.0 * k * k) - 1.0).norm() < 3e-2, "{k}: {found}");
    }
}

#[test]
fn a_probe_on_a_rigid_wall_is_as_accurate_as_one_in_the_fluid() {
    // The first is a corner of four patches, where the density's polynomials are at their worst.
    let probes = [[0.0, 0.0, 1.0], [0.6, 0.0, -0.8], [0.6012, 0.0, -0.8016]];
    let problem =
        band(Wall::Hard, &[4.0], 1e-2).settings(Settings::default().order(5).spacing(0.15));
    let transfer = problem.probes(probes).solve().unwrap().transfer().unwrap();
    for (index, probe) in probes.into_iter().enumerate() {
        // The error model gives (k h / 2)⁵ in the fluid.
        assert!(
            (transfer.probe(index)[0] - total(Wall::Hard, 4.0, probe)).norm() < 0.3_f64.powi(5),
            "{probe:?}"
        );
    }
}

#[test]
fn a_slice_and_the_walls_have_the_series_at_a_frequency() {
    let (_, density) =
        band(Wall::Hard, &[0.5, 2.0], 1e-2).resolve_walls().solve_with_density().unwrap();
    let points = [PROBE, [0.0, -40.0, 3.0], [0.0; 3]];
    let spectrum = density.spectrum(&points, 1.5 / TAU).unwrap();
    assert!((0..2).all(|k| (spectrum.total[k] - total(Wall::Hard, 1.5, points[k])).norm() < 1e-2));
    assert!(spectrum.total[2].is_nan() && density.spectrum(&points, 1.0).is_err());
    let (evaluator, steps) = (density.evaluator(), density.steps().iter().cloned());
    let mesh = evaluator.wall_mesh(500);
    let wall = evaluator.wall_spectra(&mesh, &[0.5 / TAU], steps).unwrap().remove(0);
    assert!(
        mesh.points
            .iter()
            .zip(wall.pressure)
            .all(|(&at, found)| (found - total(Wall::Hard, 0.5, at)).norm() < 1e-2)
    );
}

#[test]
fn an_open_end_holds_the_whole_echo_and_a_late_pulse_takes_no_more_steps() {
    let solve = |problem: Problem, delay: f64| {
        let source = Source::plane(DOWN, Signal::gaussian(delay, 1.0));
        ball(problem, Wall::Hard).source(source).probes([PROBE]).sample_step(0.5).solve().unwrap()
    };
    let series = |times: &[f64]| {
        Pulse { delay: 9.0, width: 1.0 }
            .through(times, |k| scattered(Wall::Hard, k, Listener::At(PROBE)))
    };
    let open = solve(Problem::until_silent(), 9.0);
    assert!(relative_error(&open, &[series(open.times())]) < 1e-3);
    assert!(open.scattered(0).last().unwrap().abs() < 1e-4);
    let late = solve(Problem::until(20_016.0), 20_009.0);
    assert!(late.diagnostics().len() < 400);
    assert!(largest_difference(&late.scattered(0)[40_000..], &series(&open.times()[..33])) < 1e-4);
}

#[test]
fn a_long_sweep_is_convolved() {
    let sweep =
        Signal::function(|t| (0.2 * t + 2e-5 * t * t).sin() * (-((t - 1e4) / 4e3).powi(4)).exp());
    let problem =
        ball(Problem::until(2e4), Wall::Hard).source(Source::interior([0.0; 3], sweep.clone()));
    let solution = problem.probes([PROBE]).sample_step(1.0).solve().unwrap();
    assert!(
        solution.is_convolved() && solution.diagnostics().len() < 500,
        "{:?}",
        solution.resolution()
    );
    assert!(relative_error(&solution, &[monopole(&solution, &sweep, [0.0; 3], PROBE)]) < 1e-3);
}

#[test]
fn a_slow_signal_takes_steps_longer_than_the_body() {
    let pulse = Signal::gaussian(8e3, 1e3);
    let problem =
        ball(Problem::until(16e3), Wall::Hard).source(Source::interior([0.0; 3], pulse.clone()));
    let solution =
        problem.probes([PROBE]).settings(Settings::default().convolve(false)).solve().unwrap();
    assert!(solution.resolution().step > 20.0);
    assert!(relative_error(&solution, &[monopole(&solution, &pulse, [0.0; 3], PROBE)]) < 1e-3);
}

#[test]
fn the_fitted_tail_of_a_bottle_equals_the_marched_one() {
    let solve = |convolves: bool| {
        let settings = Settings::default().order(3).spacing(0.45).convolve(convolves);
        let problem = Problem::until(200.0 * PI)
            .obstacle(Cavity::Bottle.obstacle(Wall::Hard))
            .settings(settings);
        problem
            .source(Source::plane(DOWN, Signal::gaussian(25.0, 3.0)))
            .probes([[0.0; 3]])
            .sample_step(1.0)
            .solve()
            .unwrap()
    };
    let (fitted, marched) = (solve(true), solve(false));
    let late = tdie::marching::largest(&marched.scattered(0)[400..]);
    assert!(2 * fitted.diagnostics().len() < marched.diagnostics().len() && late > 1e-2);
    assert!(largest_difference(fitted.scattered(0), marched.scattered(0)) < 1e-2 * late);
}

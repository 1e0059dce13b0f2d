//! The fast sum in whole solves, on a body that is a hundred steps long.

use std::f64::consts::TAU;

use tdie::surface::Ellipsoid;
use tdie::surface::vector::distance;
use tdie::{Complex64, Obstacle, Point, Problem, Settings, Signal, Source, Wall, Warning};
use tdie_tests::shapes::Shape;
use tdie_tests::{monopole, relative_error};

const INSIDE: Point = [-3.0, 0.0, 0.0];
const PROBES: [Point; 2] = [[4.0, 0.7, 0.0], [-1.0, 0.0, 2.0]];

fn rod(wall: Wall, signal: Signal, settings: Settings) -> Problem {
    Problem::until(11.0)
        .obstacle(Obstacle::new(Ellipsoid::new([5.0, 0.5, 0.5]).unwrap()).wall(wall))
        .source(Source::interior(INSIDE, signal))
        .probes(PROBES)
        .settings(settings)
}

#[test]
fn it_meets_the_tolerance_on_every_wall_and_counts_in_the_estimate() {
    let signal = Signal::gaussian(2.0, 0.3);
    for wall in [Wall::Soft, Wall::Hard, Wall::Impedance { admittance: 2.0 }] {
        let solution =
            rod(wall, signal.clone(), Settings::default().tolerance(1e-2).fast_sum(true))
                .solve()
                .unwrap();
        let exact = PROBES.map(|probe| monopole(&solution, &signal, INSIDE, probe));
        assert!(relative_error(&solution, &exact) < 1e-2, "{wall:?}");
        let own = solution.resolution().fast_sum_error.unwrap();
        assert!(own < 1e-2 && solution.error_estimate() > Some(own));
    }
}

#[test]
fn the_solver_takes_it_only_where_it_pays_unless_told() {
    let is_fast = |spacing: f64, settings: Settings| {
        let problem = Shape::Sphere
            .problem(Wall::Hard, 4.0)
            .source(Source::plane([0.0, 0.0, 1.0], Signal::gaussian(2.0, 3.0 * spacing)))
            .settings(settings.order(4).spacing(spacing));
        problem.forecast().unwrap()[0].resolution.fast_sum_error.is_some()
    };
    assert!(
        is_fast(0.03, Settings::default()) && !is_fast(0.03, Settings::default().fast_sum(false))
    );
    assert!(!is_fast(0.3, Settings::default()) && is_fast(0.3, Settings::default().fast_sum(true)));
}

#[test]
fn a_plan_warns_of_a_signal_above_its_band() {
    let settings = Settings::default().order(3).spacing(0.2).fast_sum(true);
    let plan = rod(Wall::Soft, Signal::gaussian(9.0, 2.0), settings).plan().unwrap();
    let solution = plan.run_with(&[Source::interior(INSIDE, Signal::gaussian(2.0, 0.25))]).unwrap();
    assert!(solution.warnings().iter().any(|warning| matches!(warning, Warning::TooCoarse { .. })));
}

#[test]
fn the_error_of_a_transfer_function_covers_frequencies_above_the_band() {
    let settings = Settings::default().tolerance(3e-2).fast_sum(true);
    let solution =
        rod(Wall::Soft, Signal::gaussian(2.0, 0.3), settings).frequencies([0.4]).solve().unwrap();
    let transfer = solution.transfer_at(&[0.4, 0.8, 1.2, 1.6, 2.0]).unwrap();
    for (row, frequency) in transfer.frequencies().iter().enumerate() {
        let range = distance(PROBES[0], INSIDE);
        let exact = Complex64::from_polar(1.0 / (2.0 * TAU * range), -TAU * frequency * range);
        let error = (transfer.probe(0)[row] - exact).norm() / transfer.error_scales()[row][0];
        assert!(error < transfer.errors().unwrap()[row], "{error:e} at {frequency}");
    }
}

#[test]
fn the_estimate_covers_an_echo_that_is_far_weaker_than_the_field_on_the_wall() {
    let solve = |settings: Settings| {
        Problem::until(24.0)
            .obstacle(Obstacle::new(Ellipsoid::new([5.0, 0.5, 0.5]).unwrap()).wall(Wall::Hard))
            .source(Source::plane([-1.0, 0.0, 0.0], Signal::gaussian(8.0, 0.4)))
            .probes([[9.0, 0.0, 0.0]])
            .sample_step(0.1)
            .settings(settings)
            .solve()
            .unwrap()
    };
    let fast = solve(Settings::default().tolerance(2e-2).fast_sum(true));
    let direct = solve(Settings::default().tolerance(2e-3).fast_sum(false));
    let echo = direct.scattered(0);
    assert!(echo.iter().all(|value| value.abs() < 0.02));
    let error = relative_error(&fast, &[echo.to_vec()]);
    assert!(Some(error) < fast.error_estimate() && error < 2e-2, "{error:e}");
}

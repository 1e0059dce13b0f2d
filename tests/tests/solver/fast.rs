//! The fast sum in whole solves, on a body that is a hundred steps long.

use tdie::surface::Ellipsoid;
use tdie::surface::vector::distance;
use tdie::{Error, Obstacle, Point, Problem, Settings, Signal, Source, Wall, Warning};
use tdie_tests::shapes::Shape;
use tdie_tests::{monopole, relative_error};

use crate::common::{UP, grid, monopole_transfer, within};

const INSIDE: Point = [-3.0, 0.0, 0.0];
const PROBES: [Point; 2] = [[4.0, 0.7, 0.0], [-1.0, 0.0, 2.0]];

fn rod(wall: Wall) -> Obstacle {
    Obstacle::new(Ellipsoid::new([5.0, 0.5, 0.5]).unwrap()).wall(wall)
}

/// The rod with a monopole inside it, whose field is the exact answer.
fn rod_with_monopole(wall: Wall, signal: Signal) -> Problem {
    Problem::until(11.0).obstacle(rod(wall)).source(Source::interior(INSIDE, signal)).probes(PROBES)
}

#[test]
fn it_meets_the_tolerance_on_every_wall_and_counts_in_the_estimate() -> Result<(), Error> {
    let signal = Signal::gaussian(2.0, 0.3);

    for wall in [Wall::Soft, Wall::Hard, Wall::Impedance { admittance: 2.0 }] {
        let problem = rod_with_monopole(wall, signal.clone());
        let solution = problem.settings(within(1e-2).fast_sum(true)).solve()?;

        let exact = PROBES.map(|probe| monopole(&solution, &signal, INSIDE, probe));
        assert!(relative_error(&solution, &exact) < 1e-2, "{wall:?}");

        let error_of_sum = solution.resolution().fast_sum_error.unwrap();
        assert!(error_of_sum < 1e-2 && solution.error_estimate() > Some(error_of_sum));
    }
    Ok(())
}

#[test]
fn the_solver_takes_it_only_where_it_pays_unless_told() {
    let is_fast = |spacing: f64, settings: Settings| {
        let problem = Shape::Sphere
            .problem(Wall::Hard, 4.0)
            .source(Source::plane(UP, Signal::gaussian(2.0, 3.0 * spacing)))
            .settings(settings.order(4).spacing(spacing));
        problem.forecast().unwrap()[0].resolution.fast_sum_error.is_some()
    };

    assert!(is_fast(0.03, Settings::default()));
    assert!(!is_fast(0.03, Settings::default().fast_sum(false)));
    assert!(!is_fast(0.3, Settings::default()));
    assert!(is_fast(0.3, Settings::default().fast_sum(true)));
}

#[test]
fn a_plan_warns_of_a_signal_above_its_band() -> Result<(), Error> {
    let slow = rod_with_monopole(Wall::Soft, Signal::gaussian(9.0, 2.0));
    let plan = slow.settings(grid(3, 0.2).fast_sum(true)).plan()?;

    let solution = plan.run_with(&[Source::interior(INSIDE, Signal::gaussian(2.0, 0.25))])?;
    assert!(solution.warnings().iter().any(|warning| matches!(warning, Warning::TooCoarse { .. })));
    Ok(())
}

#[test]
fn the_error_of_a_transfer_function_covers_frequencies_above_the_band() -> Result<(), Error> {
    let solution = rod_with_monopole(Wall::Soft, Signal::gaussian(2.0, 0.3))
        .frequencies([0.4])
        .settings(within(3e-2).fast_sum(true))
        .solve()?;
    let transfer = solution.transfer_at(&[0.4, 0.8, 1.2, 1.6, 2.0]).unwrap();

    for (row, &frequency) in transfer.frequencies().iter().enumerate() {
        let exact = monopole_transfer(frequency, distance(PROBES[0], INSIDE));
        let [scale, _] = transfer.error_scales()[row];
        let error = (transfer.probe(0)[row] - exact).norm() / scale;
        let estimate = transfer.errors().unwrap()[row];
        assert!(error < estimate, "{error:e} at {frequency}, and not {estimate:e}");
    }
    Ok(())
}

#[test]
fn the_estimate_covers_an_echo_that_is_far_weaker_than_the_field_on_the_wall() -> Result<(), Error>
{
    let end_on = Problem::until(24.0)
        .obstacle(rod(Wall::Hard))
        .source(Source::plane([-1.0, 0.0, 0.0], Signal::gaussian(8.0, 0.4)))
        .probes([[9.0, 0.0, 0.0]])
        .sample_step(0.1);
    let fast = end_on.clone().settings(within(2e-2).fast_sum(true)).solve()?;
    let direct = end_on.settings(within(2e-3).fast_sum(false)).solve()?;

    let echo = direct.scattered(0);
    assert!(echo.iter().all(|value| value.abs() < 0.02));

    let error = relative_error(&fast, &[echo.to_vec()]);
    assert!(Some(error) < fast.error_estimate() && error < 2e-2, "{error:e}");
    Ok(())
}

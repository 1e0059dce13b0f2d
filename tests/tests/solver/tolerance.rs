//! Digits on request, in any units.

use tdie::surface::Ellipsoid;
use tdie::{Error, Fault, Limit, Obstacle, Problem, Settings, Solution, Source, Wall, Warning};
use tdie_tests::shapes::Shape;
use tdie_tests::sphere::{Listener, Pulse};
use tdie_tests::{largest_difference, relative_error};

use crate::common::{DOWN, PROBE, ball_echo, refusal, within};

/// A soft `shape` under a plane `pulse`.
fn under_pulse(shape: Shape, pulse: Pulse, end: f64) -> Problem {
    shape.problem(Wall::Soft, end).source(Source::plane(DOWN, pulse.signal()))
}

/// One and the same problem, in units that give its ball this `radius`, and sound this speed.
fn solve_in_units(radius: f64, sound_speed: f64, wall: Wall) -> Result<Solution, Error> {
    let unit_time = radius / sound_speed;
    let pulse = Pulse { delay: 5.0 * unit_time, width: 0.7 * unit_time };

    Problem::until(8.0 * unit_time)
        .sound_speed(sound_speed)
        .obstacle(Obstacle::new(Ellipsoid::sphere(radius).unwrap()).wall(wall))
        .source(Source::plane(DOWN, pulse.signal()))
        .probes([PROBE.map(|x| x * radius)])
        .sample_step(0.1 * unit_time)
        .settings(within(1e-2))
        .solve()
}

#[test]
fn a_pulse_that_is_already_there_meets_its_tolerance() -> Result<(), Error> {
    let pulse = Pulse { delay: 0.0, width: 0.8 };
    let problem = under_pulse(Shape::Sphere, pulse, 4.0).probes([PROBE]);
    let solution = problem.settings(within(1e-4)).solve()?;

    let exact = ball_echo(&solution, pulse, Wall::Soft, Listener::At(PROBE));
    let error = relative_error(&solution, &[exact]);
    let estimate = solution.error_estimate().unwrap();
    assert!(error < 1e-4 && estimate < 1e-4, "{error:e}, {estimate:e}");
    assert!((1.0..10.0).contains(&(estimate / error)), "{error:e}, {estimate:e}");
    Ok(())
}

#[test]
fn units_change_only_the_rounding() -> Result<(), Error> {
    for wall in [Wall::Soft, Wall::Hard] {
        let plain = solve_in_units(1.0, 1.0, wall)?;

        for (radius, sound_speed) in [(0.0875, 343.0), (87.5, 343e3), (2.5, 1500.0)] {
            let scaled = solve_in_units(radius, sound_speed, wall)?;
            let difference = largest_difference(scaled.scattered(0), plain.scattered(0));
            assert!(difference < 1e-11, "{radius} at {sound_speed}: {difference:e}");
        }
    }
    Ok(())
}

#[test]
fn a_tolerance_out_of_reach_keeps_the_best_result() {
    let cube = under_pulse(Shape::Cube, Pulse { delay: 5.0, width: 1.0 }, 7.0).probes([PROBE]);
    let result = cube.settings(within(1e-9).memory(150 << 20)).solve();
    let Err(Error::Inaccurate { limit: Limit::Memory, best, .. }) = result else {
        panic!("{result:?}")
    };

    assert!((1e-9..1e-2).contains(&best.error_estimate().unwrap()));
    assert_eq!(best.scattered(0).len(), best.times().len());
}

#[test]
fn a_coarse_grid_draws_a_warning_and_a_huge_one_is_refused() -> Result<(), Error> {
    let sharp = under_pulse(Shape::Sphere, Pulse { delay: 2.0, width: 0.02 }, 1.0);

    let coarse = sharp.clone().settings(Settings::default().spacing(0.2));
    assert!(matches!(coarse.forecast()?[0].warnings[..], [Warning::TooCoarse { .. }]));

    let huge = sharp.settings(Settings::default().spacing(0.01).memory(1 << 30));
    assert!(matches!(refusal(huge.solve()), (_, Fault::Memory { .. })));
    Ok(())
}

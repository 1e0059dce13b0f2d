//! Digits on request, in any units.

use tdie::surface::Ellipsoid;
use tdie::{Error, Limit, Obstacle, Problem, Settings, Source, Wall, Warning};
use tdie_tests::shapes::Shape;
use tdie_tests::sphere::{Listener, Pulse, scattered};
use tdie_tests::{largest_difference, relative_error};

const DOWN: [f64; 3] = [0.0, 0.0, -1.0];
const PROBE: [f64; 3] = [1.3, 0.1, 0.8];

#[test]
fn a_pulse_that_is_already_there_meets_its_tolerance() -> Result<(), Error> {
    let pulse = Pulse { delay: 0.0, width: 0.8 };
    let problem = Shape::Sphere
        .problem(Wall::Soft, 4.0)
        .source(Source::plane(DOWN, pulse.signal()))
        .probes([PROBE]);
    let solution = problem.settings(Settings::default().tolerance(1e-4)).solve()?;
    let error = relative_error(
        &solution,
        &[pulse.through(solution.times(), |k| scattered(Wall::Soft, k, Listener::At(PROBE)))],
    );
    let estimate = solution.error_estimate().unwrap();
    assert!(
        error < 1e-4 && estimate < 1e-4 && (0.1..10.0).contains(&(estimate / error)),
        "{error:e}, {estimate:e}"
    );
    Ok(())
}

#[test]
fn units_change_only_the_rounding() -> Result<(), Error> {
    let solve = |length: f64, speed: f64, wall| {
        let (time, sphere) =
            (length / speed, Obstacle::new(Ellipsoid::sphere(length).unwrap()).wall(wall));
        let pulse = Pulse { delay: 5.0 * time, width: 0.7 * time };
        let problem = Problem::until(8.0 * time)
            .sound_speed(speed)
            .obstacle(sphere)
            .source(Source::plane(DOWN, pulse.signal()));
        problem
            .probes([PROBE.map(|x| x * length)])
            .sample_step(0.1 * time)
            .settings(Settings::default().tolerance(1e-2))
            .solve()
    };
    for wall in [Wall::Soft, Wall::Hard] {
        let plain = solve(1.0, 1.0, wall)?;
        for (length, speed) in [(0.0875, 343.0), (87.5, 343e3), (2.5, 1500.0)] {
            let difference =
                largest_difference(solve(length, speed, wall)?.scattered(0), plain.scattered(0));
            assert!(difference < 1e-11, "{length} at {speed}: {difference:e}");
        }
    }
    Ok(())
}

#[test]
fn a_tolerance_out_of_reach_keeps_the_best_result() {
    let pulse = Pulse { delay: 5.0, width: 1.0 };
    let cube = Shape::Cube
        .problem(Wall::Soft, 7.0)
        .source(Source::plane(DOWN, pulse.signal()))
        .probes([PROBE]);
    let result = cube.settings(Settings::default().tolerance(1e-9).memory(150 << 20)).solve();
    let Err(Error::Inaccurate { limit: Limit::Memory, best, .. }) = result else {
        panic!("{result:?}")
    };
    assert!((1e-9..1e-2).contains(&best.error_estimate().unwrap()));
    assert_eq!(best.scattered(0).len(), best.times().len());
}

#[test]
fn a_coarse_grid_draws_a_warning_and_a_huge_one_is_refused() -> Result<(), Error> {
    let sharp = Shape::Sphere
        .problem(Wall::Soft, 1.0)
        .source(Source::plane(DOWN, Pulse { delay: 2.0, width: 0.02 }.signal()));
    let forecast = sharp.clone().settings(Settings::default().spacing(0.2)).forecast()?;
    assert!(matches!(forecast[0].warnings[..], [Warning::TooCoarse { .. }]));
    let huge = sharp.settings(Settings::default().spacing(0.01).memory(1 << 30)).solve();
    assert!(matches!(huge, Err(Error::Refused { fault: tdie::Fault::Memory { .. }, .. })));
    Ok(())
}

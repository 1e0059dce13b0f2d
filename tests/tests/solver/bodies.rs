//! Edges, small features and meshes of many facets, with nothing set but the tolerance.

use tdie::surface::Cuboid;
use tdie::surface::vector::unit;
use tdie::{
    Beyond, Error, Fault, Limit, Obstacle, Problem, Settings, Signal, Source, Wall, Warning,
};
use tdie_tests::bodies::{StaticCube, Tabulated};
use tdie_tests::shapes::Shape;
use tdie_tests::sphere::{Listener, Pulse};
use tdie_tests::{faceted, largest_difference, relative_error};

use crate::common::{DOWN, PROBE, ball_echo, refusal, within};

const PULSE: Pulse = Pulse { delay: 7.0, width: 1.0 };

/// A rigid unit ball as a scanner would give it, in 12 · `cuts`² flat facets.
fn scanned_ball(cuts: usize) -> Problem {
    Problem::until(11.0)
        .obstacle(Obstacle::new(faceted::sphere(cuts, 0.0)).wall(Wall::Hard))
        .source(Source::plane(DOWN, PULSE.signal()))
        .sample_step(0.25)
}

#[test]
fn the_cube_has_its_capacitance_and_polarisability() -> Result<(), Error> {
    for constant in [StaticCube::Capacitance, StaticCube::Polarisability] {
        let solution = constant.problem().settings(within(1e-4)).solve()?;
        let error = constant.error(&solution);
        assert!(error < 1e-4, "{constant:?}: {error:e}");
    }
    Ok(())
}

#[test]
fn rims_tips_and_small_features_meet_the_tolerance() -> Result<(), Error> {
    let cases = [
        (Tabulated::SoftCylinder, 1e-4),
        (Tabulated::FacetedCylinder, 1e-2),
        (Tabulated::Cone, 1e-3),
        (Tabulated::Knob, 1e-3),
        (Tabulated::SmallBesideLarge, 1e-4),
    ];

    for (body, tolerance) in cases {
        let solution = body.problem().settings(within(tolerance)).solve()?;
        let error = body.error(&solution);
        let estimate = solution.error_estimate().unwrap();
        assert!(error < tolerance && error < 2.0 * estimate, "{body:?}: {error:e}, {estimate:e}");
    }
    Ok(())
}

#[test]
fn a_small_body_neither_refines_a_large_one_nor_shortens_its_step() {
    let first_grid =
        |problem: Problem| problem.settings(within(1e-4)).forecast().unwrap().remove(0).resolution;
    let large = Shape::Sphere.problem(Wall::Hard, 16.0).source(Source::plane(DOWN, PULSE.signal()));

    let alone = first_grid(large);
    let both = first_grid(Tabulated::SmallBesideLarge.problem());
    assert!(both.nodes <= 2 * alone.nodes && both.step > 0.99 * alone.step, "{both:?}, {alone:?}");
}

#[test]
fn a_scan_costs_what_its_shape_needs() -> Result<(), Error> {
    let problem = scanned_ball(40).probes([PROBE]);
    let solution = problem.clone().settings(within(1e-3)).solve()?;
    let resolution = solution.resolution();

    let exact = ball_echo(&solution, PULSE, Wall::Hard, Listener::At(PROBE));
    let error = relative_error(&solution, &[exact]);
    assert!(error < 1e-3 && resolution.nodes < 2000, "{error:e}, {resolution:?}");
    assert!(resolution.geometric_error > 0.0);
    assert!(solution.error_estimate() > Some(resolution.geometric_error));

    // An order that is given keeps one patch for each facet.
    let unmerged = problem.settings(Settings::default().order(1)).forecast()?;
    assert_eq!(unmerged[0].resolution.nodes, 12 * 40 * 40);
    Ok(())
}

#[test]
fn a_stored_density_on_merged_facets_gives_the_field_at_the_wall() -> Result<(), Error> {
    let (solution, density) = scanned_ball(12).settings(within(1e-2)).solve_with_density()?;
    assert!(solution.resolution().geometric_deviation > 1e-3);

    // These points lie on the mesh itself, and so some of them lie inside the merged patches.
    let unmerged = Problem::until(1.0)
        .obstacle(Obstacle::new(faceted::sphere(12, 0.0)))
        .settings(Settings::default().order(1))
        .plan()?;
    let points: Vec<_> = unmerged.nodes().iter().step_by(173).map(|node| node.position).collect();

    let discretisation = density.evaluator().discretisation().clone();
    let evaluator = scanned_ball(12).probes(points.clone()).evaluator(discretisation)?;
    let found = evaluator.signals(Some(0.25), density.steps().iter().cloned())?;

    // The field is that of the merged wall, which no probe had asked to keep its facets.
    let warnings = found.warnings();
    assert!(matches!(warnings, [Warning::Beyond(Beyond::MergedFacets { .. })]), "{warnings:?}");

    for (index, &point) in points.iter().enumerate() {
        let exact = ball_echo(&found, PULSE, Wall::Hard, Listener::At(unit(point).unwrap()));
        let error = largest_difference(found.scattered(index), &exact);
        assert!(error < 1e-2, "{point:?}: {error:e}");
    }
    Ok(())
}

#[test]
fn a_probe_near_a_rim_is_within_a_loose_tolerance() -> Result<(), Error> {
    let problem = Problem::until(10.0)
        .obstacle(Obstacle::new(faceted::cylinder(128)).wall(Wall::Hard))
        .source(Source::plane(DOWN, Signal::gaussian(3.5, 0.5)))
        .probes([[0.9, 0.1, 0.8], [0.3, 0.2, -1.5]])
        .sample_step(0.1);
    let loose = problem.clone().settings(within(1e-2)).solve()?;
    let tight = problem.settings(within(5e-4)).solve()?;

    let error = relative_error(&loose, &[0, 1].map(|probe| tight.scattered(probe).to_vec()));
    assert!(error < loose.error_estimate().unwrap(), "{error:e}");
    Ok(())
}

#[test]
fn little_effort_gives_the_best_result_that_it_allows() {
    let body = Tabulated::SoftCylinder;
    let result = body.problem().settings(within(1e-11).effort(2.0)).solve();
    let Err(Error::Inaccurate { limit: Limit::Effort, best, .. }) = result else {
        panic!("{result:?}")
    };

    let error = body.error(&best);
    let estimate = best.error_estimate().unwrap();
    assert!(error < 2.0 * estimate && estimate < 1e-3, "{error:e}, {estimate:e}");
}

#[test]
fn a_run_of_many_hours_is_forecast_and_not_started() {
    let problem = Problem::until(3000.0)
        .obstacle(Obstacle::new(Cuboid::new([1.0; 3]).unwrap()))
        .source(Source::plane(DOWN, Signal::gaussian(1.0, 0.005)))
        .settings(Settings::default().convolve(false));

    assert!(problem.forecast().is_ok());
    assert!(matches!(refusal(problem.solve()), (_, Fault::TooLong { .. })));
}

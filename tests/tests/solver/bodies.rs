//! Edges, small features and meshes of many facets, with nothing set but the tolerance.

use tdie::surface::Cuboid;
use tdie::{Error, Fault, Limit, Obstacle, Problem, Settings, Signal, Source, Wall};
use tdie_tests::bodies::{StaticCube, Tabulated};
use tdie_tests::shapes::Shape;
use tdie_tests::sphere::{Listener, Pulse, scattered};
use tdie_tests::{faceted, largest_difference, relative_error};

const DOWN: [f64; 3] = [0.0, 0.0, -1.0];
const PULSE: Pulse = Pulse { delay: 7.0, width: 1.0 };

fn within(tolerance: f64) -> Settings {
    Settings::default().tolerance(tolerance)
}

fn scan(cuts: usize, wall: Wall) -> Problem {
    let obstacle = Obstacle::new(faceted::sphere(cuts, 0.0)).wall(wall);
    Problem::until(11.0)
        .obstacle(obstacle)
        .source(Source::plane(DOWN, PULSE.signal()))
        .sample_step(0.25)
}

#[test]
fn the_cube_has_its_capacitance_and_polarisability() -> Result<(), Error> {
    for constant in [StaticCube::Capacitance, StaticCube::Polarisability] {
        let error = constant.error(&constant.problem().settings(within(1e-4)).solve()?);
        assert!(error < 1e-4, "{constant:?}: {error:e}");
    }
    Ok(())
}

#[test]
fn rims_tips_and_small_features_meet_the_tolerance() -> Result<(), Error> {
    use Tabulated::{Cone, FacetedCylinder, Knob, SmallBesideLarge, SoftCylinder};
    for (body, tolerance) in [
        (SoftCylinder, 1e-4),
        (FacetedCylinder, 1e-2),
        (Cone, 1e-3),
        (Knob, 1e-3),
        (SmallBesideLarge, 1e-4),
    ] {
        let solution = body.problem().settings(within(tolerance)).solve()?;
        let (error, estimate) = (body.error(&solution), solution.error_estimate().unwrap());
        assert!(error < tolerance && error < 2.0 * estimate, "{body:?}: {error:e}, {estimate:e}");
    }
    Ok(())
}

#[test]
fn a_small_body_neither_refines_a_large_one_nor_shortens_its_step() -> Result<(), Error> {
    let grid = |problem: Problem| {
        Ok::<_, Error>(problem.settings(within(1e-4)).forecast()?.swap_remove(0).resolution)
    };
    let both = grid(Tabulated::SmallBesideLarge.problem())?;
    let alone =
        grid(Shape::Sphere.problem(Wall::Hard, 16.0).source(Source::plane(DOWN, PULSE.signal())))?;
    assert!(both.nodes <= 2 * alone.nodes && both.step > 0.99 * alone.step, "{both:?}, {alone:?}");
    Ok(())
}

#[test]
fn a_scan_costs_what_its_shape_needs() -> Result<(), Error> {
    let probe = [1.3, 0.1, 0.8];
    let problem = scan(40, Wall::Hard).probes([probe]);
    let solution = problem.clone().settings(within(1e-3)).solve()?;
    let exact = PULSE.through(solution.times(), |k| scattered(Wall::Hard, k, Listener::At(probe)));
    let (error, resolution) = (relative_error(&solution, &[exact]), solution.resolution());
    assert!(error < 1e-3 && resolution.nodes < 2000, "{error:e}, {resolution:?}");
    assert!(
        resolution.geometric_error > 0.0
            && solution.error_estimate() > Some(resolution.geometric_error)
    );
    // An order that is given keeps one patch for each facet.
    assert_eq!(
        problem.settings(Settings::default().order(1)).forecast()?[0].resolution.nodes,
        12 * 40 * 40
    );
    Ok(())
}

/// Some of these points lie inside the merged patches, though none lies inside the mesh.
#[test]
fn a_stored_density_on_merged_facets_gives_the_field_at_the_wall() -> Result<(), Error> {
    let (solution, density) = scan(12, Wall::Hard).settings(within(1e-2)).solve_with_density()?;
    let radius = 1.0 + solution.resolution().geometric_deviation;
    assert!(radius > 1.001);
    let grid = Problem::until(1.0)
        .obstacle(Obstacle::new(faceted::sphere(12, 0.0)))
        .settings(Settings::default().order(1));
    let points: Vec<_> =
        grid.plan()?.nodes().iter().step_by(173).map(|node| node.position).collect();
    let found = scan(12, Wall::Hard)
        .probes(points.clone())
        .evaluator(density.evaluator().discretisation().clone())?;
    let found = found.signals(Some(0.25), density.steps().iter().cloned())?;
    for (index, &point) in points.iter().enumerate() {
        let on_sphere = tdie::surface::vector::unit(point).unwrap();
        let exact =
            PULSE.through(found.times(), |k| scattered(Wall::Hard, k, Listener::At(on_sphere)));
        let error = largest_difference(found.scattered(index), &exact);
        assert!(error < 1e-2, "{point:?}: {error:e}");
    }
    Ok(())
}

#[test]
fn little_effort_gives_the_best_result_that_it_allows() {
    let result = Tabulated::SoftCylinder.problem().settings(within(1e-11).effort(2.0)).solve();
    let Err(Error::Inaccurate { limit: Limit::Effort, best, .. }) = result else {
        panic!("{result:?}")
    };
    let (error, estimate) = (Tabulated::SoftCylinder.error(&best), best.error_estimate().unwrap());
    assert!(error < 2.0 * estimate && estimate < 1e-3, "{error:e}, {estimate:e}");
}

#[test]
fn a_run_of_many_hours_is_forecast_and_not_started() {
    let problem = Problem::until(3000.0)
        .obstacle(Obstacle::new(Cuboid::new([1.0; 3]).unwrap()))
        .source(Source::plane(DOWN, Signal::gaussian(1.0, 0.005)))
        .settings(Settings::default().convolve(false));
    assert!(problem.forecast().is_ok());
    assert!(matches!(problem.solve(), Err(Error::Refused { fault: Fault::TooLong { .. }, .. })));
}

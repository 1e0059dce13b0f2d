//! Soft walls of any shape.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tdie::surface::mesh::Mesh;
use tdie::surface::{Cuboid, Ellipsoid, Torus};
use tdie::{
    Error, Fault, Method, Obstacle, Point, Problem, Settings, Signal, Source, Subject, Wall,
};
use tdie_tests::shapes::{Shape, growth_rate};
use tdie_tests::sphere::{Listener, Pulse, scattered};
use tdie_tests::{largest_difference, monopole, relative_error};

const PULSE: Pulse = Pulse { delay: 6.0, width: 0.6 };

fn grid(order: usize, spacing: f64) -> Settings {
    Settings::default().order(order).spacing(spacing)
}

#[test]
fn the_sphere_matches_the_series_at_any_distance() -> Result<(), Error> {
    let probes = [2.0, 1.1, 1.001, 1.0 + 1e-9, 1.0].map(|range| [0.6 * range, 0.0, 0.8 * range]);
    let direction = [0.0, 3.0, -4.0];
    let problem = Shape::Sphere
        .problem(Wall::Soft, 10.0)
        .source(Source::plane([0.0, 0.0, -1.0], PULSE.signal()));
    let solution = problem.probes(probes).far_field([direction]).settings(grid(7, 0.11)).solve()?;
    let series = |listener| PULSE.through(solution.times(), |k| scattered(Wall::Soft, k, listener));
    assert!(relative_error(&solution, &probes.map(|probe| series(Listener::At(probe)))) < 3e-6);
    assert!(
        largest_difference(solution.far_field(0), &series(Listener::Towards(direction))) < 1e-6
    );
    Ok(())
}

#[test]
fn triangles_edges_and_placement_keep_the_monopole() -> Result<(), Error> {
    let corners: Vec<Point> = (0..6)
        .map(|k| [0, 1, 2].map(|axis| f64::from(axis == k / 2) * [1.0, -1.0][k % 2]))
        .collect();
    let faces: Vec<[usize; 3]> = (0..8).map(|k| [k % 2, 2 + k / 2 % 2, 4 + k / 4]).collect();
    let octahedron = Obstacle::new(Mesh::from_polygons(&corners, &faces).unwrap());
    let placed = octahedron
        .scale(1.5)
        .rotation([0.0, 0.0, 1.0], std::f64::consts::FRAC_PI_2)
        .center([900.0, 0.0, 0.0]);
    // In the fluid, on a face, and on an edge.
    let (source, probes) =
        ([900.1, 0.0, -0.1], [[902.0, 1.0, 0.0], [900.5, 0.5, 0.5], [900.75, 0.75, 0.0]]);
    let problem =
        Problem::until(9.0).obstacle(placed).source(Source::interior(source, PULSE.signal()));
    let solution = problem.probes(probes).settings(grid(5, 0.12)).solve()?;
    let exact = probes.map(|probe| monopole(&solution, &PULSE.signal(), source, probe));
    assert!(relative_error(&solution, &exact[..2]) < 1e-3);
    assert!(relative_error(&solution, &exact) < 3e-2);
    Ok(())
}

#[test]
fn a_large_step_at_order_8_stays_quiet_on_the_cruller() -> Result<(), Error> {
    let cruller = Shape::Cruller.obstacles(Wall::Soft).remove(0).panels([5, 3]);
    assert!(
        growth_rate(&[cruller], Wall::Soft, Settings::default().order(8).step(0.3), 80)? < -0.02
    );
    Ok(())
}

#[test]
fn every_way_to_solve_a_step_gives_the_same_field() -> Result<(), Error> {
    let problem = Shape::Plate
        .problem(Wall::Hard, 8.0)
        .source(Source::plane([0.0, 0.6, -0.8], PULSE.signal()))
        .probes([[0.0, 0.0, 1.0]]);
    let chosen = problem.clone().settings(grid(3, 0.15)).solve()?;
    let exact = problem.settings(grid(3, 0.15).method(Method::Implicit)).solve()?;
    assert!(relative_error(&chosen, &[exact.scattered(0).to_vec()]) < 1e-4);
    Ok(())
}

#[test]
fn probes_and_sources_in_the_wrong_place_are_refused() {
    let refusal = |problem: Problem| match problem.settings(grid(2, 0.5)).forecast() {
        Err(Error::Refused { subject, fault, .. }) => Some((subject, fault)),
        _ => None,
    };
    let (spheres, signal) =
        (|| Shape::TwoSpheres.problem(Wall::Soft, 1.0), || Signal::gaussian(3.0, 1.0));
    let inside = Fault::Inside { obstacle: 1 };
    assert_eq!(
        refusal(spheres().probes([[-0.805, 0.0, 0.0], [-0.811, 0.0, 0.0]])),
        Some((Subject::Probe(1), inside.clone()))
    );
    assert_eq!(
        refusal(spheres().source(Source::point([-1.3, 0.0, 0.0], signal()))),
        Some((Subject::Source(0), inside))
    );
    assert_eq!(
        refusal(spheres().source(Source::interior([3.0; 3], signal()))),
        Some((Subject::Source(0), Fault::NotInside))
    );
}

fn small_shapes() -> impl Strategy<Value = Obstacle> {
    (0..3, prop::array::uniform3(0.15..1.0_f64), 0.0..3.0).prop_map(|(kind, size, angle)| {
        let shape = match kind {
            0 => Obstacle::new(Ellipsoid::new(size.map(|x| 0.3 + 0.5 * x)).unwrap()),
            1 => Obstacle::new(Cuboid::new(size.map(|x| 1.4 * x * x)).unwrap()),
            _ => Obstacle::new(Torus::new(0.6, 0.15 + 0.25 * size[0]).unwrap()),
        };
        shape.rotation(size, angle)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::with_cases(14)
    })]

    #[test]
    fn noise_decays_on_random_shapes_in_any_unit(
        shape in small_shapes(),
        order in 1..=6_usize,
        wall in prop::sample::select(&[Wall::Soft, Wall::Hard, Wall::Impedance { admittance: 1.0 }]),
        unit in prop::sample::select(&[1e-3, 1.0, 70.0]),
    ) {
        let rate = growth_rate(&[shape.scale(unit).wall(wall)], wall, grid(order, 0.15 * unit), 100).unwrap();
        prop_assert!(rate < 0.0, "{rate}");
    }
}

#[test]
fn an_obstacle_added_after_a_forecast_counts() {
    let ball = |x| Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).center([x, 0.0, 0.0]);
    let area = |problem: &Problem| {
        problem.forecast().unwrap()[0].resolution.area / (4.0 * std::f64::consts::PI)
    };
    let one = Problem::until(1.0).obstacle(ball(0.0)).settings(Settings::default().order(6));
    assert!((area(&one) - 1.0).abs() < 1e-4);
    assert!((area(&one.clone().obstacle(ball(3.0))) - 2.0).abs() < 1e-4);
    assert!((area(&one) - 1.0).abs() < 1e-4);
}

//! Rigid, absorbing and moving walls.

use std::f64::consts::PI;

use num_complex::Complex64;
use tdie::surface::{Chart, Cuboid, Parameter, Surface};
use tdie::{Error, Fault, Obstacle, Point, Problem, Region, Settings, Source, Wall};
use tdie_tests::shapes::{Cavity, Shape, growth_rate};
use tdie_tests::sphere::{Listener, Pulse, cap, scattered};
use tdie_tests::{largest_difference, monopole, relative_error};

const PULSE: Pulse = Pulse { delay: 6.0, width: 0.6 };
const PROBES: [Point; 2] = [[1.3, 0.1, 0.8], [0.0, 0.0, -1.5]];

fn grid(order: usize, spacing: f64) -> Settings {
    Settings::default().order(order).spacing(spacing)
}

#[test]
fn hard_and_absorbing_spheres_match_the_series_on_the_wall_too() -> Result<(), Error> {
    let probes = [PROBES[0], [0.6, 0.0, 0.8]];
    for wall in [Wall::Hard, Wall::Impedance { admittance: 3.0 }] {
        let problem = Shape::Sphere
            .problem(wall, 10.0)
            .source(Source::plane([0.0, 0.0, -1.0], PULSE.signal()));
        let solution =
            problem.probes(probes).far_field([[0.0, 0.0, 1.0]]).settings(grid(6, 0.125)).solve()?;
        let series = |listener| PULSE.through(solution.times(), |k| scattered(wall, k, listener));
        assert!(relative_error(&solution, &probes.map(|probe| series(Listener::At(probe)))) < 3e-4);
        assert!(
            largest_difference(solution.far_field(0), &series(Listener::Towards([0.0, 0.0, 1.0])))
                < 1e-4
        );
    }
    Ok(())
}

#[test]
fn absorbing_spheres_of_order_8_match_the_series_long_after_the_pulse() -> Result<(), Error> {
    for admittance in [1.0, 2.0, 5.0] {
        let wall = Wall::Impedance { admittance };
        let wave = Source::plane([0.0, 0.0, -1.0], PULSE.signal());
        let problem = Shape::Sphere.problem(wall, 80.0).source(wave).probes([PROBES[0]]);
        let solution = problem.settings(grid(8, 0.2).convolve(false)).solve()?;
        let exact =
            PULSE.through(solution.times(), |k| scattered(wall, k, Listener::At(PROBES[0])));
        let error = relative_error(&solution, &[exact]);
        assert!(error < 1e-3, "{admittance}: {error:e}");
    }
    Ok(())
}

#[test]
fn a_pulsating_sphere_gives_pascals() -> Result<(), Error> {
    let (speed, density) = (343.0, 1.2);
    let velocity = Pulse { delay: PULSE.delay / speed, width: PULSE.width / speed }.signal();
    let problem =
        Shape::Sphere.problem(Wall::Hard, 10.0 / speed).sound_speed(speed).density(density);
    let solution = problem
        .source(Source::velocity(Region::obstacle(0), velocity))
        .probes([[0.0, 2.0, 0.0]])
        .settings(grid(6, 0.125))
        .solve()?;
    let times: Vec<f64> = solution.times().iter().map(|time| time * speed).collect();
    let exact = PULSE.through(&times, |k| {
        let ik = Complex64::I * k;
        density * speed * -ik / (1.0 - ik) * ik.exp() / 2.0
    });
    assert!(relative_error(&solution, &[exact]) < 1e-4);
    Ok(())
}

/// The unit sphere in zones, so that the rim of a cap about −z lies between patches.
struct Capped;

const CAP: f64 = PI / 4.0;

impl Surface for Capped {
    /// The cap's four quarters, then those of each of three more zones.
    fn charts(&self) -> Vec<Chart> {
        vec![Chart::Square; 16]
    }

    fn point(&self, Parameter { chart, u, v }: Parameter) -> Point {
        let around = PI / 2.0 * ((chart % 4) as f64 + 0.5 * u);
        let polar = CAP * ((chart / 4) as f64 + 0.5 * (1.0 + v));
        [polar.sin() * around.cos(), polar.sin() * around.sin(), -polar.cos()]
    }

    fn parts(&self) -> Vec<String> {
        vec!["cap".to_owned()]
    }

    fn is_in_part(&self, chart: usize, _: usize) -> bool {
        chart < 4
    }
}

#[test]
fn a_vibrating_cap_matches_its_series_by_name_and_by_closure() -> Result<(), Error> {
    let problem =
        Problem::until(10.0).obstacle(Obstacle::new(Capped).wall(Wall::Hard)).probes(PROBES);
    let plan = problem.settings(grid(5, 0.15)).plan()?;
    let on_cap = |_, normal: Point, time| {
        if -normal[2] > CAP.cos() { -PULSE.signal().value(time) } else { 0.0 }
    };
    for source in [
        Source::acceleration(Region::part(0, "cap"), PULSE.signal()),
        Source::normal_derivative(on_cap),
    ] {
        let solution = plan.run_with(&[source])?;
        let exact = PROBES.map(|probe| {
            PULSE.through(solution.times(), |k| cap(CAP.cos(), k, Listener::At(probe)))
        });
        let error = relative_error(&solution, &exact);
        assert!(error < 1e-3, "{error:e}");
    }
    Ok(())
}

#[test]
fn source_and_probe_can_be_swapped_around_a_rigid_ring() -> Result<(), Error> {
    let points = [[0.1, 0.0, 0.6], [1.2, 1.5, -0.9]];
    let ring = Shape::Torus.obstacles(Wall::Hard).remove(0).panels([12, 5]);
    let plan = Problem::until(13.0)
        .obstacle(ring)
        .probes(points)
        .settings(Settings::default().order(6))
        .plan()?;
    let [there, back] = points.map(|point| plan.run_with(&[Source::point(point, PULSE.signal())]));
    assert!(relative_error(&back?, &[there?.scattered(1).to_vec()]) < 2e-3);
    Ok(())
}

#[test]
fn an_interior_source_is_exact_for_mixed_walls_and_parts() -> Result<(), Error> {
    let mut bodies = Shape::TwoSpheres.obstacles(Wall::Soft);
    let lined =
        Shape::Cube.obstacles(Wall::Hard).remove(0).part("+Z", Wall::Impedance { admittance: 2.0 });
    let source = [0.1, 0.0, 0.1];
    let problem =
        Problem::until(10.0).obstacle(lined).obstacle(bodies.remove(1).center([0.0, 1.6, 0.0]));
    let solution = problem
        .source(Source::interior(source, PULSE.signal()))
        .probes(PROBES)
        .settings(grid(5, 0.17))
        .solve()?;
    assert!(
        relative_error(
            &solution,
            &PROBES.map(|probe| monopole(&solution, &PULSE.signal(), source, probe))
        ) < 1e-3
    );
    Ok(())
}

#[test]
fn a_thin_rigid_plate_scatters_as_it_does_on_a_finer_grid() -> Result<(), Error> {
    let problem = Shape::Plate
        .problem(Wall::Hard, 9.0)
        .source(Source::plane([0.0, 0.0, -1.0], PULSE.signal()))
        .probes(PROBES)
        .sample_step(0.1);
    let (coarse, fine) = (
        problem.clone().settings(grid(4, 0.09)).solve()?,
        problem.settings(grid(6, 0.06)).solve()?,
    );
    let error = relative_error(&coarse, &[0, 1].map(|probe| fine.scattered(probe).to_vec()));
    assert!(error < 0.05, "{error:e}");
    Ok(())
}

/// Each wall is enough steps across for a sawtooth in time to graze it.
#[test]
fn noise_decays_on_wide_walls_at_low_orders() -> Result<(), Error> {
    let absorbing = |admittance| Wall::Impedance { admittance };
    for (shape, wall, order, spacing) in [
        (Shape::Sphere, absorbing(3.0), 1, 0.09),
        (Shape::Cube, absorbing(3.0), 3, 0.1),
        (Shape::Cube, absorbing(0.5), 2, 0.12),
        (Shape::Plate, absorbing(0.5), 5, 0.045),
        (Shape::Plate, Wall::Soft, 2, 0.045),
    ] {
        let rate = growth_rate(&shape.obstacles(wall), wall, grid(order, spacing), 120)?;
        assert!(rate < -1e-3, "{shape:?}, {wall:?}, order {order}: {rate}");
    }
    Ok(())
}

#[test]
fn noise_decays_in_cavities_and_on_thin_plates() -> Result<(), Error> {
    let plate = Obstacle::new(Cuboid::new([1.0, 1.0, 0.12]).unwrap());
    for (obstacle, wall, settings) in [
        (Cavity::Mug.obstacle(Wall::Hard), Wall::Hard, grid(3, 0.3)),
        (Cavity::Bottle.obstacle(Wall::Hard), Wall::Impedance { admittance: 100.0 }, grid(6, 0.3)),
        (plate, Wall::Impedance { admittance: 30.0 }, grid(4, 0.07)),
        (Shape::Plate.obstacles(Wall::Hard).remove(0), Wall::Hard, grid(6, 0.1)),
    ] {
        let rate = growth_rate(&[obstacle.wall(wall)], wall, settings, 200)?;
        assert!(rate < -1e-3, "{wall:?}: {rate}");
    }
    Ok(())
}

#[test]
fn walls_that_cannot_be_solved_are_refused() {
    let fault = |obstacle: Obstacle, source: Source| match Problem::until(1.0)
        .obstacle(obstacle)
        .source(source)
        .settings(grid(2, 0.4))
        .solve()
    {
        Err(Error::Refused { fault, .. }) => fault,
        other => panic!("{other:?}"),
    };
    let cube = |wall| Shape::Cube.obstacles(wall).remove(0);
    let moving = |part| Source::velocity(Region::part(0, part), PULSE.signal());
    assert!(matches!(fault(cube(Wall::Soft), moving("+x")), Fault::WrongWall(_)));
    assert!(matches!(fault(cube(Wall::Hard), moving("front")), Fault::NoSuchPart { .. }));
    assert!(matches!(
        fault(cube(Wall::Hard).part("+x", Wall::Soft), moving("+x")),
        Fault::SoftPart
    ));
    assert!(matches!(
        fault(cube(Wall::Impedance { admittance: -1.0 }), moving("+x")),
        Fault::Negative { .. }
    ));
    let foil =
        Obstacle::new(tdie::surface::Cuboid::new([1.0, 1.0, 1e-6]).unwrap()).wall(Wall::Hard);
    assert!(matches!(fault(foil, moving("+z")), Fault::TooThin { .. }));
}

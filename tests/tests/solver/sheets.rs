//! Sheets, against closed forms.

use std::f64::consts::{PI, TAU};

use tdie::surface::mesh::Import;
use tdie::surface::vector::norm;
use tdie::surface::{Disc, Rectangle};
use tdie::{Complex64, Error, Fault, Obstacle, Problem, Region, Signal, Source, Wall};
use tdie_tests::layered::Layered;
use tdie_tests::shapes::cuboid;
use tdie_tests::sphere::Listener;

use crate::common::{
    DOWN, PROBE, UP, ball_transfer, check, monopole_transfer, refusal, unit_ball, within,
};

fn lit(sheet: Obstacle) -> Problem {
    Problem::until_silent().obstacle(sheet).source(Source::plane(DOWN, Signal::automatic()))
}

fn unit_disc() -> Obstacle {
    Obstacle::new(Disc::new(1.0).unwrap())
}

#[test]
fn a_closed_sheet_scatters_as_the_solid_does() -> Result<(), Error> {
    for wall in [Wall::Hard, Wall::Soft, Wall::Impedance { admittance: 0.5 }] {
        let problem = lit(unit_ball().wall(wall).sheet()).probes([PROBE]);
        check(problem, &[0.1, 0.2], |frequency| ball_transfer(wall, TAU * frequency, PROBE))?;
    }
    Ok(())
}

#[test]
fn a_screen_about_a_monopole_passes_what_its_impedance_allows() -> Result<(), Error> {
    for (resistance, mass) in [(2.0, 0.0), (0.0, 0.5), (1.0, 0.5)] {
        let problem = Problem::until_silent()
            .obstacle(unit_ball().transfer_impedance(resistance, mass))
            .source(Source::point([0.0; 3], Signal::automatic()))
            .probes([PROBE]);

        // Inside, a standing wave sin(kr)/r makes the velocity continuous. The jump then fixes its
        // size.
        check(problem, &[0.1, 0.2], |frequency| {
            let k = TAU * frequency;
            let impedance = Complex64::new(resistance, k * mass);
            let outgoing_slope = -Complex64::new(1.0, k) * Complex64::cis(-k);
            let standing_slope = k * k.cos() - k.sin();

            let loss = Complex64::I * impedance * outgoing_slope * standing_slope / (k * k);
            monopole_transfer(frequency, norm(PROBE)) / (1.0 + loss)
        })?;
    }
    Ok(())
}

#[test]
fn a_small_soft_disc_scatters_by_its_capacitance() -> Result<(), Error> {
    let frequency = 0.001;
    let solution = lit(unit_disc()).far_field([DOWN]).frequencies([frequency]).solve()?;

    // The next term in the magnitude is of the order (ka)².
    let next_term = (TAU * frequency).powi(2);
    let error = solution.transfer().unwrap().far_field(0)[0].norm() / (2.0 / PI) - 1.0;
    assert!(error.abs() < solution.error_estimate().unwrap() + next_term, "{error}");
    Ok(())
}

#[test]
fn a_probe_on_a_sheet_is_refused() {
    let problem = lit(unit_disc().wall(Wall::Hard)).probes([[0.2, 0.1, 0.0]]).frequencies([0.1]);
    assert_eq!(refusal(problem.forecast()).1, Fault::OnSheet(0));
}

#[test]
fn a_fabric_may_lie_a_step_from_a_wall() -> Result<(), Error> {
    let layered = Layered::Screen { resistance: 1.0, mass: 0.0, core: Some(0.9) };
    let problem = layered.obstacles().into_iter().fold(Problem::until_silent(), Problem::obstacle);
    let problem = problem.source(Source::plane(DOWN, Signal::automatic())).probes([PROBE]);

    check(problem, &[0.15], |frequency| {
        let k = TAU * frequency;
        (Complex64::cis(-k * PROBE[2]) + layered.scattered(k, Listener::At(PROBE))).conj()
    })
}

#[test]
fn a_small_disc_that_moves_is_a_dipole() -> Result<(), Error> {
    let frequency = 0.002;
    let moving = Source::velocity(Region::obstacle(0), Signal::automatic());
    let problem = Problem::until_silent().obstacle(unit_disc().wall(Wall::Hard)).source(moving);
    let solution = problem.far_field([UP]).frequencies([frequency]).solve()?;

    // The disc carries the added mass 8/3 along, and pushes on the fluid in front of it.
    let k = TAU * frequency;
    let exact = -k * k * (8.0 / 3.0) / (4.0 * PI);
    let error = (solution.transfer().unwrap().far_field(0)[0] / exact - 1.0).norm();
    assert!(error < solution.error_estimate().unwrap() + k * k, "{error}");
    Ok(())
}

/// Checks that two problems have one response at their first probe.
fn check_alike(reference: Problem, other: Problem, frequency: f64) -> Result<(), Error> {
    let settings = within(3e-3);
    let solution = reference.frequencies([frequency]).settings(settings).solve()?;

    check(other, &[frequency], |_| solution.transfer().unwrap().probe(0)[0])
}

#[test]
fn a_fin_in_a_plane_of_symmetry_changes_nothing() -> Result<(), Error> {
    let upright = |obstacle: Obstacle| obstacle.rotation([1.0, 0.0, 0.0], 0.5 * PI);
    let square = || Obstacle::new(Rectangle::new([1.0, 1.0]).unwrap()).wall(Wall::Hard);
    let fin = upright(square()).center([0.0, 0.0, 0.5]);

    // The fin makes a T with the sheet, and enters the solid.
    for body in [square(), cuboid([1.2, 0.6, 0.4]).wall(Wall::Hard)] {
        let alone = lit(body).probes([PROBE]);
        check_alike(alone.clone(), alone.obstacle(fin.clone()), 0.3)?;
    }
    Ok(())
}

#[test]
fn a_single_face_across_a_room_is_a_wall_of_it() -> Result<(), Error> {
    let ring = |z: f64| [[-0.5, -0.4, z], [0.5, -0.4, z], [0.5, 0.4, z], [-0.5, 0.4, z]];
    let corners = [ring(-0.5), ring(1.1), ring(0.5)].concat();
    let sides = [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]];
    let faces = [&sides[..], &[[3, 2, 1, 0], [4, 5, 6, 7], [8, 9, 10, 11]]].concat();
    let divided = Obstacle::new(Import::default().room().polygons(&corners, &faces).unwrap());

    let heard_in = |room: Obstacle| {
        Problem::until_silent()
            .obstacle(room.enclosure().wall(Wall::Impedance { admittance: 0.3 }))
            .source(Source::point([0.1, 0.0, -0.1], Signal::automatic()))
            .probes([[-0.2, 0.1, 0.2]])
    };
    check_alike(heard_in(cuboid([1.0, 0.8, 1.0])), heard_in(divided), 0.3)
}

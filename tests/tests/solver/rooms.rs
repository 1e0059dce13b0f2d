//! Enclosures, against their modes and the closed form at the centre of a round room.

use std::f64::consts::{LN_10, PI, TAU};

use tdie::surface::{Cuboid, Ellipsoid};
use tdie::{
    Complex64, Error, Fault, Obstacle, Point, Problem, Settings, Signal, Solution, Source, Wall,
};
use tdie_tests::largest_difference;
use tdie_tests::rooms::{SIGNAL_END, rigid_room};
use tdie_tests::surroundings::{resonant_admittance, resonant_lining};

const SIZE: Point = [2.0, 1.5, 1.25];
const SOURCE: Point = [0.55, 0.45, 0.6];
const PROBE: Point = [1.5, 1.1, 0.8];

fn room(height: f64) -> Obstacle {
    Obstacle::new(Cuboid::new([2.0, 1.5, height]).unwrap())
        .center([1.0, 0.75, 1.25 - 0.5 * height])
        .wall(Wall::Hard)
        .enclosure()
}

fn assert_is_sum_of_modes(solution: &Solution, signal: &Signal, allowed: f64) {
    let first = solution.times().partition_point(|&time| time < SIGNAL_END);
    let exact = rigid_room(SIZE, SOURCE, PROBE, signal, &solution.times()[first..]);
    let error =
        largest_difference(&solution.total(0)[first..], &exact) / tdie::marching::largest(&exact);
    assert!(
        error < allowed && solution.warnings().is_empty(),
        "{error:e}, {:?}",
        solution.warnings()
    );
}

#[test]
fn a_rigid_room_rings_without_gain_or_loss_for_thousands_of_steps() {
    let signal = Signal::ricker(8.0, 0.17);
    let problem = Problem::until(260.0)
        .obstacle(room(1.25))
        .source(Source::point(SOURCE, signal.clone()))
        .probes([PROBE]);
    let solution = problem.settings(Settings::default().order(5).spacing(0.12)).solve().unwrap();
    assert!(solution.diagnostics().len() > 2000);
    assert_is_sum_of_modes(&solution, &signal, 1e-2);
}

#[test]
fn net_volume_raises_the_pressure_for_good_also_if_a_plane_is_the_floor() {
    let signal = Signal::gaussian(6.0, 0.8);
    for (is_fast, height) in [(false, 1.25), (true, 2.0)] {
        let problem = Problem::until(60.0)
            .obstacle(room(height))
            .source(Source::point(SOURCE, signal.clone()))
            .probes([PROBE]);
        let problem = if height > 1.25 {
            problem.plane([0.0; 3], [0.0, 0.0, 1.0], Wall::Hard)
        } else {
            problem
        };
        let solution = problem
            .settings(Settings::default().order(4).spacing(0.2).fast_sum(is_fast))
            .solve()
            .unwrap();
        assert_is_sum_of_modes(&solution, &signal, 1e-3);
    }
}

/// The total field at `range` from a monopole at the centre of a round room of radius 1.
fn round_room(admittance: Complex64, k: f64, range: f64) -> Complex64 {
    let (wave, i) = (Complex64::cis(-k), Complex64::I);
    let amplitude = wave * (i * k + 1.0 - i * k * admittance)
        / (k * k.cos() - k.sin() + i * k * admittance * k.sin());
    (Complex64::cis(-k * range) + amplitude * (k * range).sin()) / (4.0 * PI * range)
}

fn round(wall: impl FnOnce(Obstacle) -> Obstacle) -> Problem {
    let obstacle = wall(Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).enclosure());
    Problem::until_silent()
        .obstacle(obstacle)
        .source(Source::point([0.0; 3], Signal::automatic()))
        .probes([[0.0, 0.3, 0.4]])
}

#[test]
fn a_round_room_has_its_modes_with_any_wall() {
    let frequencies: Vec<f64> = (1..=16).map(|k| 0.05 * f64::from(k)).collect();
    let cases: [(Problem, &dyn Fn(f64) -> Complex64); 2] = [
        (round(|room| room.wall(Wall::Impedance { admittance: 0.1 })), &|_| 0.1.into()),
        (round(|room| room.material(resonant_lining(0.5))), &|f| resonant_admittance(0.5, f)),
    ];
    for (problem, admittance) in cases {
        let transfer =
            problem.frequencies(frequencies.clone()).solve().unwrap().transfer().unwrap();
        for (row, &f) in frequencies.iter().enumerate() {
            let error = (transfer.probe(0)[row] - round_room(admittance(f), TAU * f, 0.5)).norm();
            assert!(error < 3e-2 * transfer.error_scales()[row][0], "{error:e} at {f}");
        }
    }
}

#[test]
fn the_reverberation_time_and_the_impulse_response_are_those_of_the_radial_modes() {
    let solution = round(|room| room.wall(Wall::Impedance { admittance: 0.04 }))
        .frequencies([0.1, 0.3, 0.7, 1.4])
        .solve()
        .unwrap();
    // A radial wave loses the factor (1 − β)/(1 + β) in each diameter.
    let exact = 2.0 * 3.0 * LN_10 / (1.04_f64 / 0.96).ln();
    let decay = solution.decays().unwrap().pop().unwrap();
    for found in [decay.edt, decay.t20, decay.t30] {
        assert!((found.unwrap() / exact - 1.0).abs() < 0.05, "{found:?}, not {exact}");
    }
    let impulse = solution.impulse_responses(8.0).unwrap();
    let phasor = |(k, value): (usize, &f64)| {
        value * Complex64::cis(-TAU * 0.9 * (k as f64 * impulse.step - impulse.delay))
    };
    let found: Complex64 = impulse.probes[0].iter().enumerate().map(phasor).sum();
    assert!((found.norm() / round_room(0.04.into(), TAU * 0.9, 0.5).norm() - 1.0).abs() < 3e-2);
}

#[test]
fn nothing_comes_from_afar_or_stands_outside() {
    let (pulse, closed) = (|| Signal::gaussian(5.0, 1.0), Problem::until(9.0).obstacle(room(1.25)));
    let lit = closed.clone().source(Source::point(SOURCE, pulse()));
    let cases = [
        (closed.clone().source(Source::plane([1.0, 0.0, 0.0], pulse())), Fault::Enclosed(0)),
        (lit.clone().far_field([[1.0, 0.0, 0.0]]), Fault::Enclosed(0)),
        (lit.clone().probes([[9.0, 0.0, 0.0]]), Fault::OutsideRoom(0)),
        (closed.source(Source::interior(SOURCE, pulse())), Fault::InRoom),
        (lit.obstacle(room(1.0)), Fault::SecondEnclosure(0)),
    ];
    for (problem, cause) in cases {
        assert!(
            matches!(problem.forecast(), Err(Error::Refused { fault, .. }) if fault == cause),
            "{cause}"
        );
    }
}

//! Planes, enclosures and materials.

use std::f64::consts::{LN_10, PI, TAU};

use tdie::surface::{Cuboid, Ellipsoid};
use tdie::{Complex64, Material, Obstacle, Problem, Signal, Source, Wall};

#[test]
fn a_monopole_in_a_box_on_a_floor_is_heard_with_its_image() {
    let solution = Problem::until_silent()
        .plane([0.0; 3], [0.0, 0.0, 1.0], Wall::Hard)
        .obstacle(Obstacle::new(Cuboid::new([2.0; 3]).unwrap()).center([0.0, 0.0, 1.0]))
        .source(Source::interior([0.0, 0.0, 1.0], Signal::automatic()))
        .probes([[0.0, 0.0, 4.0]])
        .frequencies([0.1])
        .solve()
        .unwrap();
    let monopole = |range: f64| Complex64::cis(-TAU * 0.1 * range) / (4.0 * PI * range);
    let found = solution.transfer().unwrap().probe(0)[0];
    assert!((found / (monopole(3.0) + monopole(5.0)) - 1.0).norm() < 3e-2);
}

#[test]
fn a_round_room_decays_as_its_radial_modes() {
    let room = Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).enclosure();
    let solution = Problem::until_silent()
        .obstacle(room.wall(Wall::Impedance { admittance: 0.04 }))
        .source(Source::point([0.0; 3], Signal::automatic()))
        .probes([[0.0, 0.3, 0.4]])
        .frequencies([0.1, 0.3, 0.7, 1.4])
        .solve()
        .unwrap();
    let decay = solution.decays().unwrap().pop().unwrap();
    let exact = 6.0 * LN_10 / (1.04_f64 / 0.96).ln();
    assert!([decay.edt, decay.t20, decay.t30].iter().all(|time| (time.unwrap() / exact - 1.0).abs() < 0.1));
    let impulse = solution.impulse_responses(8.0).unwrap();
    assert!(impulse.step == 0.125 && impulse.delay >= 0.0 && impulse.probes.len() == 1);
}

#[test]
fn every_form_of_material_is_fitted() {
    let at_1_khz = |material: Material| {
        let forecasts = Problem::until_silent()
            .sound_speed(343.0)
            .obstacle(Obstacle::new(Ellipsoid::sphere(0.1).unwrap()).material(material))
            .source(Source::plane([0.0, 0.0, 1.0], Signal::automatic()))
            .frequencies([250.0, 2000.0])
            .forecast()
            .unwrap();
        forecasts[0].materials[0].at(1000.0)
    };
    let table = [100.0, 1000.0, 4000.0].map(|frequency| (frequency, Complex64::new(0.3, 0.0)));
    assert!((at_1_khz(Material::table(table).unwrap()).admittance - 0.3).norm() < 1e-2);
    assert!((at_1_khz(Material::absorption([(250.0, 0.2), (1000.0, 0.5), (2000.0, 0.6)]).unwrap()).absorption - 0.5).abs() < 0.03);
    assert!(at_1_khz(Material::porous(2e4, 0.05).unwrap()).admittance.re > 0.0);
}

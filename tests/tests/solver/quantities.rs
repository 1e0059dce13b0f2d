//! Drives, power, polars and modes, against closed forms and against each other.

use std::f64::consts::{LN_10, PI, TAU};

use tdie::surface::{Cuboid, Ellipsoid};
use tdie::{
    Complex64, Obstacle, Pattern, Point, Polars, Problem, Quantities, Region, Settings, Signal,
    Source, Uncertain, Wall,
};

const UP: Point = [0.0, 0.0, 1.0];

/// A problem in which the sound speed and the density are 1, at these wavenumbers.
fn at(wavenumbers: &[f64], tolerance: f64) -> Problem {
    let frequencies = wavenumbers.iter().map(|wavenumber| wavenumber / TAU);
    Problem::until_silent()
        .frequencies(frequencies)
        .settings(Settings::default().tolerance(tolerance))
}

fn ball() -> Obstacle {
    Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).wall(Wall::Hard)
}

fn moving() -> Source {
    Source::velocity(Region::obstacle(0), Signal::automatic())
}

#[track_caller]
fn assert_covers(figure: Uncertain, exact: f64, most: f64) {
    let bound = figure.error.unwrap();
    assert!((figure.value - exact).abs() <= bound && bound < most, "{figure:?} for {exact}");
}

#[test]
fn a_ball_that_shakes_is_a_dipole_however_its_motion_is_given() {
    let wavenumbers = [0.05, 0.5, 2.0];
    let on_spiral = |index: i32| {
        let height = 1.0 - f64::from(2 * index + 1) / 400.0;
        let (sin, cos) = (2.4 * f64::from(index)).sin_cos();
        let width = (1.0 - height * height).sqrt();
        [width * cos, width * sin, height]
    };
    let points: Vec<Point> = (0..400).map(on_spiral).collect();

    for source in [
        moving().direction([0.0, 0.0, 3.0]),
        moving().pattern(Pattern::function(|[_, _, z]| z)),
        moving().pattern(Pattern::vectors(&points, &[UP; 400]).unwrap()),
    ] {
        let solution =
            at(&wavenumbers, 1e-2).obstacle(ball()).source(source).radiation(UP).solve().unwrap();
        let rows = Quantities::of([&solution]).unwrap().radiation().unwrap();

        for (row, ka) in rows.iter().zip(wavenumbers) {
            let exact = Complex64::new(ka.powi(4), ka * (2.0 + ka * ka)) / (4.0 + ka.powi(4));
            assert_covers(row.impedance.resistance, exact.re, 0.03 * exact.re);
            assert_covers(row.impedance.reactance, exact.im, 0.03 * exact.norm());
            assert_covers(row.power, 4.0 * PI / 3.0 * exact.re, 0.13 * exact.re);
            assert_covers(row.directivity_index, 10.0 * 3_f64.log10(), 0.25);
        }
    }
}

#[test]
fn the_power_from_the_walls_is_that_through_the_far_field() {
    let cabinet = Obstacle::new(Cuboid::new([1.0, 1.4, 1.8]).unwrap()).wall(Wall::Hard);
    let problem = at(&[1.0, 2.0], 1e-2)
        .plane([0.0; 3], UP, Wall::Hard)
        .obstacle(cabinet.center([0.0, 0.0, 0.9]))
        .source(Source::velocity(Region::part(0, "+x"), Signal::automatic()))
        .source(Source::point([0.0, 2.0, 1.0], Signal::automatic()).gain(5.0).delay(0.7));

    // Gauss's rule in the height and even steps around it integrate over the upper half space.
    let rule = tdie::quadrature::GaussRule::new(10);
    let mut directions = Vec::new();
    let mut weights = Vec::new();
    for node in rule.on(0.0, 1.0) {
        let width = (1.0 - node.at * node.at).sqrt();
        for (sin, cos) in (0..24).map(|step| (TAU * f64::from(step) / 24.0).sin_cos()) {
            directions.push([width * cos, width * sin, node.at]);
            weights.push(node.weight * TAU / 24.0);
        }
    }

    let solution = problem.far_field(directions.clone()).radiation(UP).solve().unwrap();
    let quantities = Quantities::of([&solution]).unwrap();
    for (row, radiation) in quantities.radiation().unwrap().iter().enumerate() {
        // The far field is the scattered one, so the point source and its image are added.
        let k = TAU * quantities.frequencies()[row];
        let direct = |[_, y, z]: Point| {
            Complex64::from_polar(5.0 / TAU * (k * z).cos(), k * (2.0 * y - 0.7))
        };
        let intensity = |(index, weight): (usize, &f64)| {
            weight * (quantities.far_field(index)[row] + direct(directions[index])).norm_sqr()
        };
        let far: f64 = weights.iter().enumerate().map(intensity).sum();

        assert!((radiation.work.value / far - 1.0).abs() < 1e-2, "{radiation:?} for {far}");
        assert_covers(radiation.power, far, 0.03 * far);
    }
}

#[test]
fn the_weights_of_cta_2034_give_the_power_of_a_smooth_pattern() {
    let distance = 1e3;
    let solution = at(&[0.5, 1.5], 3e-3)
        .obstacle(ball())
        .source(moving().pattern(Pattern::function(|[_, _, z]| 1.0 + z)))
        .radiation(UP)
        .polars(Polars::new(UP, [1.0, 0.0, 0.0], distance))
        .solve()
        .unwrap();
    let quantities = Quantities::of([&solution]).unwrap();

    // The standard's weights are not quite the areas of its zones: a pure dipole is 0.35 dB off.
    for (curves, radiation) in
        quantities.spinorama().unwrap().iter().zip(quantities.radiation().unwrap())
    {
        let mean_square = radiation.power.value / (4.0 * PI * distance * distance);
        let level = 10.0 * (mean_square / 4e-10).log10();
        assert!((curves.sound_power.value - level).abs() < 0.1, "{curves:?} for {level}");
    }
}

#[test]
fn the_insertion_loss_keeps_the_planes() {
    // A tiny ball changes nothing, although the ground alone changes the level by 6 dB.
    let speck = ball().scale(0.01).center([0.0, 0.0, 1.0]);
    let solution = at(&[0.5], 1e-2)
        .plane([0.0; 3], UP, Wall::Hard)
        .obstacle(speck)
        .source(Source::point([-3.0, 0.0, 0.0], Signal::automatic()).level(80.0))
        .probes([[7.0, 0.0, 0.0]])
        .solve()
        .unwrap();

    let levels = Quantities::of([&solution]).unwrap().levels();
    assert!((levels.spl[0][0].value - (60.0 + 20.0 * 2_f64.log10())).abs() < 1e-3);
    assert!(levels.insertion_loss.unwrap()[0][0].value.abs() < 1e-3);
}

#[test]
fn a_nearly_rigid_box_shows_its_modes() {
    const SIDES: [f64; 3] = [2.0, 1.5, 1.1];
    const ADMITTANCE: f64 = 5e-3;

    let room =
        Obstacle::new(Cuboid::new(SIDES).unwrap()).wall(Wall::Impedance { admittance: ADMITTANCE });
    let solution = at(&[1.0, 2.0, 3.0], 1e-2)
        .obstacle(room.enclosure())
        .source(Source::point([-0.7, -0.5, -0.35], Signal::automatic()))
        .probes([[0.8, 0.55, 0.4]])
        .solve()
        .unwrap();

    let modes = solution.modes();
    let orders = [[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1]];
    assert_eq!(modes.len(), orders.len(), "{modes:?}");

    // To first order in the admittance, each pair of walls damps a mode by itself.
    for (mode, order) in modes.iter().zip(orders) {
        let axes = || order.into_iter().zip(SIDES);
        let square: f64 = axes().map(|(count, side)| (0.5 * f64::from(count) / side).powi(2)).sum();
        let rate: f64 = axes().map(|(count, side)| f64::from(1 + count) * ADMITTANCE / side).sum();

        assert!((mode.frequency / square.sqrt() - 1.0).abs() < 1e-3, "{mode:?}");
        assert!((mode.decay_time * rate / (3.0 * LN_10) - 1.0).abs() < 0.03, "{mode:?}");
    }
}

//! Planes, against the whole bodies that their images make and against Rayleigh's integral.

use std::f64::consts::{PI, TAU};

use tdie::quadrature::GaussRule;
use tdie::surface::vector::distance;
use tdie::surface::{Cuboid, Ellipsoid};
use tdie::{
    Complex64, Error, Fault, Form, Obstacle, Point, Problem, Region, Settings, Signal, Source,
    Subject, Wall,
};
use tdie_tests::sphere::{Listener, scattered};
use tdie_tests::surroundings::piston;
use tdie_tests::{faceted, monopole, relative_error};

const UP: Point = [0.0, 0.0, 1.0];

fn ball() -> Obstacle {
    Obstacle::new(Ellipsoid::sphere(1.0).unwrap())
}

fn over(floor: Wall) -> Problem {
    Problem::until_silent().plane([0.0; 3], UP, floor)
}

fn below([x, y, z]: Point) -> Point {
    [x, y, -z]
}

#[test]
fn half_a_ball_scatters_a_wave_and_its_reflection_as_the_whole_does() {
    // On the wall, at its foot, and clear of it.
    let probes = [[0.6, 0.0, 0.8], [1.0, 0.0, 0.0], [0.3, 1.5, 0.4]];
    for (floor, sign, wall) in [
        (Wall::Hard, 1.0, Wall::Hard),
        (Wall::Soft, -1.0, Wall::Hard),
        (Wall::Hard, 1.0, Wall::Soft),
    ] {
        // The origin is off the plane, and the ball's charts cross it at a slant.
        let half = ball().rotation([1.0, 2.0, 3.0], 0.7).center([0.0, 0.0, 2.0]).wall(wall);
        let problem = Problem::until_silent().plane([5.0, 1.0, 2.0], UP, floor).obstacle(half);
        let wave = Source::plane_through([0.0, 0.0, 2.0], below(UP), Signal::automatic());
        let problem = problem
            .source(wave)
            .probes(probes.map(|[x, y, z]| [x, y, z + 2.0]))
            .far_field([[0.6, 0.0, 0.8]]);
        let transfer = problem
            .frequencies([0.3])
            .settings(Settings::default().tolerance(3e-3))
            .solve()
            .unwrap()
            .transfer()
            .unwrap();
        let (k, [near, far]) = (TAU * 0.3, transfer.error_scales()[0]);
        let total =
            |at: Point| (scattered(wall, k, Listener::At(at)) + Complex64::cis(-k * at[2])).conj();
        for (index, probe) in probes.into_iter().enumerate() {
            let error = (transfer.probe(index)[0] - total(probe) - sign * total(below(probe)))
                .norm()
                / near;
            assert!(error < 3e-3, "{error:e} at {probe:?}, {wall:?} on {floor:?}");
        }
        let towards = |direction: Point| scattered(wall, k, Listener::Towards(direction)).conj();
        let exact =
            (towards([0.6, 0.0, 0.8]) + sign * towards([0.6, 0.0, -0.8])) * Complex64::cis(k * 1.6);
        assert!((transfer.far_field(0)[0] - exact).norm() < 3e-3 * far, "{wall:?} on {floor:?}");
    }
}

#[test]
fn every_sum_and_kind_of_patch_gives_a_monopole_with_its_image() {
    let (inside, probes, signal) =
        ([0.1, 0.0, 0.15], [[1.4, 0.2, 0.5], [0.0, 1.3, 0.0]], Signal::gaussian(4.0, 0.6));
    let cuboid = |height: f64| {
        Obstacle::new(Cuboid::new([1.4, 1.2, height]).unwrap()).center([0.0, 0.0, 0.5 * height])
    };
    let cases = [
        (cuboid(0.6), Settings::default().form(Form::Stored)),
        (cuboid(0.6).rotation([1.0, 0.0, 0.0], 0.3), Settings::default().fast_sum(true)),
        (Obstacle::new(faceted::sphere(12, 0.0)).center([0.0, 0.0, 0.2]), Settings::default()),
    ];
    for (case, (obstacle, settings)) in cases.into_iter().enumerate() {
        let problem =
            Problem::until(8.0).plane([0.0; 3], UP, Wall::Hard).obstacle(obstacle.wall(Wall::Hard));
        let problem = problem.source(Source::interior(inside, signal.clone())).probes(probes);
        let solution = problem.settings(settings.tolerance(1e-2)).solve().unwrap();
        let exact = probes.map(|probe| {
            let [own, image] =
                [inside, below(inside)].map(|source| monopole(&solution, &signal, source, probe));
            own.iter().zip(image).map(|(a, b)| a + b).collect()
        });
        assert!(relative_error(&solution, &exact) < 1e-2, "case {case}");
    }
}

#[test]
fn a_flush_piston_gives_rayleighs_integral() {
    let (probe, frequencies) = ([0.3, 0.1, 0.4], [0.1, 0.5, 1.0]);
    let problem = over(Wall::Hard).obstacle(Obstacle::new(piston([1.0, 0.6])).wall(Wall::Hard));
    let problem = problem
        .source(Source::acceleration(Region::obstacle(0), Signal::automatic()))
        .probes([probe]);
    let transfer = problem
        .frequencies(frequencies)
        .settings(Settings::default().tolerance(1e-3))
        .solve()
        .unwrap()
        .transfer()
        .unwrap();
    let rule = GaussRule::new(30);
    for (frequency, found) in frequencies.into_iter().zip(transfer.probe(0)) {
        let points = rule.on(-0.5, 0.5).flat_map(|x| {
            rule.on(-0.3, 0.3).map(move |y| ([x.at, y.at, 0.0], x.weight * y.weight))
        });
        let term = |(at, weight): (Point, f64)| {
            Complex64::from_polar(
                weight / (2.0 * PI * distance(at, probe)),
                -TAU * frequency * distance(at, probe),
            )
        };
        assert!((found / points.map(term).sum::<Complex64>() - 1.0).norm() < 1e-3, "{frequency}");
    }
}

#[test]
fn an_absorbing_patch_in_the_floor_is_the_limit_of_a_thin_slab() {
    let wall = Wall::Impedance { admittance: 0.8 };
    let slab =
        Obstacle::new(Cuboid::new([1.0, 1.0, 0.004]).unwrap()).wall(Wall::Hard).part("+z", wall);
    let [flush, raised] = [Obstacle::new(piston([1.0, 1.0])).wall(wall), slab].map(|obstacle| {
        let problem = over(Wall::Hard)
            .obstacle(obstacle)
            .source(Source::plane([1.0, 0.0, -1.0], Signal::automatic()));
        problem
            .probes([[0.1, 0.0, 0.3]])
            .frequencies([0.5])
            .settings(Settings::default().tolerance(1e-2))
            .solve()
            .unwrap()
            .transfer()
            .unwrap()
            .probe(0)[0]
    });
    let bare = 2.0 * (PI * 0.3 / 2_f64.sqrt()).cos();
    assert!(
        (flush - raised).norm() < 0.02 * flush.norm() && (flush.norm() - bare).abs() > 0.2,
        "{flush}, {raised}"
    );
}

#[test]
fn what_lies_behind_a_plane_is_refused() {
    let pulse = || Signal::gaussian(5.0, 1.0);
    let good = over(Wall::Hard).obstacle(ball().wall(Wall::Hard));
    let lit = || good.clone().source(Source::plane(below(UP), pulse()));
    let cases = [
        (lit().probes([[2.0, 0.0, -0.1]]), Subject::Probe(0), Fault::BehindPlane(0)),
        (lit().far_field([[1.0, 0.0, -0.1]]), Subject::FarField(0), Fault::BehindPlane(0)),
        (
            good.clone().source(Source::point([2.0, 0.0, -1.0], pulse())),
            Subject::Source(0),
            Fault::BehindPlane(0),
        ),
        (
            good.clone().source(Source::plane([1.0, 0.0, 0.1], pulse())),
            Subject::Source(0),
            Fault::FromBehind(0),
        ),
        (
            lit().plane([-3.0, 0.0, 0.0], [1.0, 0.0, 0.1], Wall::Hard),
            Subject::Plane(1),
            Fault::Oblique(0),
        ),
        (
            over(Wall::Soft).obstacle(Obstacle::new(piston([1.0; 2])).wall(Wall::Hard)),
            Subject::Obstacle(0),
            Fault::SoftFlush(0),
        ),
    ];
    for (problem, place, cause) in cases {
        let Err(Error::Refused { subject, fault, .. }) = problem.forecast() else {
            panic!("{cause}")
        };
        assert_eq!((subject, fault), (place, cause));
    }
}

//! Obstacles that touch, against closed forms and against the same body as one obstacle.

use std::f64::consts::TAU;

use tdie::surface::mesh::{Flaw, Import};
use tdie::surface::vector::distance;
use tdie::surface::{Cuboid, Ellipsoid};
use tdie::{Complex64, Error, Fault, Obstacle, Point, Problem, Region, Signal, Source, Subject};
use tdie::{Wall, Warning};

use crate::common::{DOWN, PROBE, check, monopole_transfer, refusal, unit_ball, within};

fn block(size: Point, center: Point, wall: Wall) -> Obstacle {
    Obstacle::new(Cuboid::new(size).unwrap()).center(center).wall(wall)
}

fn problem_of(obstacles: impl IntoIterator<Item = Obstacle>) -> Problem {
    obstacles.into_iter().fold(Problem::until_silent(), Problem::obstacle)
}

#[test]
fn a_plug_that_touches_five_walls_ends_a_duct_with_its_own_wall() -> Result<(), Error> {
    // A soft plug reflects with the factor −1, and one with the admittance 0.6 with 0.25.
    for (wall, reflection) in [(Wall::Impedance { admittance: 0.6 }, 0.25), (Wall::Soft, -1.0)] {
        let duct = block([2.0, 1.0, 1.0], [1.0, 0.0, 0.0], Wall::Hard).enclosure();
        let problem = problem_of([duct, block([0.5, 1.0, 1.0], [1.75, 0.0, 0.0], wall)])
            .source(Source::velocity(Region::part(0, "-x"), Signal::automatic()))
            .probes([[0.5, 0.1, 0.2]]);

        check(problem, &[0.05, 0.08], |frequency| {
            let wave = |path: f64| Complex64::cis(-TAU * frequency * path);
            (wave(0.5) + reflection * wave(2.5)) / (1.0 - reflection * wave(3.0))
        })?;
    }
    Ok(())
}

#[test]
fn a_soft_ball_in_a_hard_one_passes_the_field_of_a_monopole_inside() -> Result<(), Error> {
    let head = Obstacle::new(Ellipsoid::sphere(0.7).unwrap()).center([0.0, 0.0, -1.1]);
    let inside = [0.1, 0.0, -0.3];
    let problem = problem_of([unit_ball().wall(Wall::Hard), head])
        .source(Source::interior(inside, Signal::automatic()))
        .probes([PROBE]);

    check(problem, &[0.1, 0.2], |frequency| monopole_transfer(frequency, distance(inside, PROBE)))
}

#[test]
fn two_blocks_across_a_hairline_scatter_as_one() -> Result<(), Error> {
    let heard =
        |problem: Problem| problem.source(Source::plane(DOWN, Signal::automatic())).probes([PROBE]);
    let whole = heard(problem_of([block([2.0, 1.0, 1.0], [0.0; 3], Wall::Hard)]));
    let exact =
        whole.frequencies([0.2]).settings(within(1e-4)).solve()?.transfer().unwrap().probe(0)[0];

    let halves = [-0.5, 0.5001].map(|x| block([1.0; 3], [x, 0.0, 0.0], Wall::Hard));
    let problem = heard(problem_of(halves));
    let [mend] = problem.clone().frequencies([0.2]).mends()[..] else {
        panic!("one gap is closed")
    };
    assert_eq!(mend.mend.flaw, Flaw::Gap);
    assert!((mend.mend.size - 1e-4).abs() < 1e-9, "{mend:?}");

    check(problem, &[0.2], |_| exact)
}

#[test]
fn a_single_face_gives_the_wall_under_it_its_own() -> Result<(), Error> {
    // It covers the end of the duct, and was lifted so as not to flicker.
    let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(|[y, z]| [1.4999, y, z]);
    let rug = Obstacle::new(Import::default().polygons(&corners, &[[0, 1, 2, 3]]).unwrap());
    let duct = block([1.5, 1.0, 1.0], [0.75, 0.0, 0.0], Wall::Hard).enclosure();

    let problem = problem_of([rug.wall(Wall::Impedance { admittance: 1.0 }), duct])
        .source(Source::velocity(Region::part(1, "-x"), Signal::automatic()))
        .probes([[0.5, 0.1, 0.2]]);
    check(problem, &[0.05, 0.08], |frequency| Complex64::cis(-TAU * frequency * 0.5))
}

#[test]
fn what_other_solids_cover_is_never_dropped_without_a_word() -> Result<(), Error> {
    let [lower, upper, buried] = [([1.0; 3], 0.0), ([1.0; 3], 1.0), ([0.2; 3], 0.1)]
        .map(|(size, z)| block(size, [0.0, 0.0, z], Wall::Hard));
    let lined = lower.part("+z", Wall::Impedance { admittance: 1.0 });
    let stack = problem_of([lined, upper, buried]).probes([PROBE]).frequencies([0.1]);

    let forecast = stack.clone().source(Source::plane(DOWN, Signal::automatic())).forecast()?;
    let covered = forecast[0].warnings.iter().filter_map(|warning| match warning {
        Warning::Covered { obstacle, part, .. } => Some((*obstacle, part.as_deref())),
        _ => None,
    });
    assert_eq!(covered.collect::<Vec<_>>(), [(0, Some("+z")), (2, None)]);

    let moving = Source::velocity(Region::part(1, "-z"), Signal::automatic());
    assert_eq!(
        refusal(stack.clone().source(moving).forecast()),
        (Subject::Source(0), Fault::Covered)
    );

    let in_upper = Source::point([0.0, 0.0, 1.2], Signal::automatic());
    assert_eq!(refusal(stack.source(in_upper).forecast()).1, Fault::Inside { obstacle: 1 });
    Ok(())
}

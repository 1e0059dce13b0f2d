//! Half of a ball at a plane of symmetry, against the series for the whole.

use std::f64::consts::TAU;

use tdie::surface::vector::distance;
use tdie::{Error, Problem, Signal, Source, Wall, Warning};

use crate::common::{DOWN, ball_transfer, monopole_transfer, unit_ball, within};

const FREQUENCY: f64 = 0.25;

fn half_ball(mirror: Wall) -> Problem {
    let problem = Problem::until_silent().obstacle(unit_ball().wall(Wall::Hard));
    problem
        .mirror([0.0; 3], [1.0, 0.0, 0.0], mirror)
        .frequencies([FREQUENCY])
        .settings(within(3e-3))
}

#[test]
fn a_wave_along_a_mirror_counts_once_and_is_heard_on_both_sides() -> Result<(), Error> {
    let probes = [[1.3, 0.1, 0.8], [-1.3, 0.1, 0.8], [-0.6, 0.0, 0.8]];
    let problem = half_ball(Wall::Hard).source(Source::plane(DOWN, Signal::automatic()));
    let solution = problem.probes(probes).far_field([[0.6, 0.0, 0.8], [-0.6, 0.0, 0.8]]).solve()?;
    let transfer = solution.transfer().unwrap();

    for (index, probe) in probes.into_iter().enumerate() {
        let exact = ball_transfer(Wall::Hard, TAU * FREQUENCY, probe);
        assert!((transfer.probe(index)[0] - exact).norm() < 3e-3, "{probe:?}");
    }
    assert!((transfer.far_field(0)[0] - transfer.far_field(1)[0]).norm() < 1e-6);
    assert!(solution.warnings().is_empty(), "{:?}", solution.warnings());
    Ok(())
}

#[test]
fn a_source_beside_a_soft_mirror_has_a_twin_of_the_other_sign() -> Result<(), Error> {
    let probe = [-1.3, 0.1, 0.8];
    let problem =
        half_ball(Wall::Soft).source(Source::interior([0.2, 0.0, 0.0], Signal::automatic()));
    let solution = problem.probes([probe]).solve()?;

    let of = |x: f64| monopole_transfer(FREQUENCY, distance([x, 0.0, 0.0], probe));
    let exact = of(0.2) - of(-0.2);
    assert!((solution.transfer().unwrap().probe(0)[0] - exact).norm() < 3e-3 * exact.norm());
    assert!(matches!(solution.warnings(), [Warning::MirroredSource { source: 0, plane: 0, .. }]));
    Ok(())
}

//! Recesses behind a hard plane, against reciprocity and the conservation of volume.

use tdie::{Error, Point, Problem, Region, Signal, Source, Wall};
use tdie_tests::surroundings;

use crate::common::{UP, check};

/// The depth of the pit, whose opening is the unit square.
const DEPTH: f64 = 0.5;

fn pit(wall: Wall) -> Problem {
    let obstacle = surroundings::pit(DEPTH).wall(wall);
    Problem::until_silent().plane([0.0; 3], UP, Wall::Hard).obstacle(obstacle)
}

#[test]
fn a_small_pit_radiates_the_volume_that_its_walls_displace() -> Result<(), Error> {
    let frequency = 0.001;
    let problem =
        pit(Wall::Hard).source(Source::velocity(Region::obstacle(0), Signal::automatic()));
    let solution = problem.far_field([UP]).frequencies([frequency]).solve()?;

    // A monopole on a baffle has the far field ωρQ/2π. The next term is of the order k², or 4e-5.
    let area = 1.0 + 4.0 * DEPTH;
    let exact = frequency * area;
    let error = solution.transfer().unwrap().far_field(0)[0].norm() / exact - 1.0;
    assert!(error.abs() < solution.error_estimate().unwrap(), "{error}");
    Ok(())
}

#[test]
fn a_source_and_a_probe_may_change_places_through_the_opening() -> Result<(), Error> {
    let frequency = 0.2;
    let inside = [0.1, 0.05, -0.25];
    let outside = [0.8, 0.3, 1.0];

    for wall in [Wall::Hard, Wall::Impedance { admittance: 0.5 }] {
        let between = |source: Point, probe: Point| {
            pit(wall).source(Source::point(source, Signal::automatic())).probes([probe])
        };
        let outward = between(inside, outside).frequencies([frequency]).solve()?;
        let heard = outward.transfer().unwrap().probe(0)[0];

        check(between(outside, inside), &[frequency], |_| heard)?;
    }
    Ok(())
}

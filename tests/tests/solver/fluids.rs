//! Bodies of another fluid, against closed forms.

use std::f64::consts::{PI, TAU};

use tdie::surface::Ellipsoid;
use tdie::surface::vector::norm;
use tdie::{Combination, Complex64, Error, Fault, Obstacle, Problem, Region, Signal, Source, Wall};

use crate::common::{DOWN, PROBE, ball_transfer, check, refusal, unit_ball};

const CENTRE: [f64; 3] = [0.0; 3];

/// The unit ball of another fluid, with a monopole at its centre.
#[derive(Clone, Copy)]
struct Drop {
    sound_speed: f64,
    density: f64,
}

impl Drop {
    fn problem(self) -> Problem {
        Problem::until_silent()
            .obstacle(unit_ball().fluid(self.sound_speed, self.density))
            .source(Source::point(CENTRE, Signal::automatic()))
    }

    /// The field is (exp(−ik′r) + A sin k′r)/(4πr) inside, and B exp(−ik(r − 1))/(4πr) outside.
    fn field(self, frequency: f64, range: f64) -> Complex64 {
        let outer = TAU * frequency;
        let inner = outer / self.sound_speed;
        let direct = Complex64::cis(-inner);

        // The slope over the value is known outside, and the velocity is continuous.
        let ratio = -self.density * Complex64::new(1.0, outer);
        let standing = direct * (ratio + Complex64::new(1.0, inner))
            / (inner * inner.cos() - (1.0 + ratio) * inner.sin());

        let wave = if range < 1.0 {
            Complex64::cis(-inner * range) + standing * (inner * range).sin()
        } else {
            (direct + standing * inner.sin()) * Complex64::cis(-outer * (range - 1.0))
        };
        wave / (4.0 * PI * range)
    }
}

#[test]
fn a_source_in_a_drop_is_heard_inside_and_outside() -> Result<(), Error> {
    let slow = Drop { sound_speed: 0.7, density: 0.5 };
    let fast = Drop { sound_speed: 1.5, density: 2.0 };

    for (drop, probe) in [(slow, PROBE), (fast, PROBE), (slow, [0.3, 0.1, 0.4])] {
        let problem = drop.problem().probes([probe]);
        check(problem, &[0.1, 0.25], |frequency| drop.field(frequency, norm(probe)))?;
    }
    Ok(())
}

#[test]
fn an_envelope_of_the_same_fluid_leaves_the_echo_of_the_ball_inside() -> Result<(), Error> {
    let envelope = Obstacle::new(Ellipsoid::sphere(2.0).unwrap()).fluid(1.0, 1.0);

    for (wall, probe) in [(Wall::Hard, PROBE), (Wall::Soft, [2.0, 0.5, 1.5])] {
        let problem = Problem::until_silent()
            .obstacle(envelope.clone())
            .obstacle(unit_ball().wall(wall))
            .source(Source::plane(DOWN, Signal::automatic()))
            .probes([probe]);
        check(problem, &[0.05, 0.15], |frequency| ball_transfer(wall, TAU * frequency, probe))?;
    }
    Ok(())
}

#[test]
fn what_a_fluid_cannot_go_with_is_refused_by_name() {
    let drop = unit_ball().fluid(0.7, 0.5);
    let wave = Source::plane(DOWN, Signal::automatic());
    let cases = [
        (drop.clone().sheet(), wave, Combination::FluidWithWalls),
        (drop.clone(), Source::interior(CENTRE, Signal::automatic()), Combination::InteriorSource),
        (
            drop,
            Source::velocity(Region::obstacle(0), Signal::automatic()),
            Combination::MovingFluid,
        ),
    ];

    for (obstacle, source, expected) in cases {
        let problem = Problem::until_silent().obstacle(obstacle).source(source);
        let forecast = problem.probes([PROBE]).frequencies([0.1]).forecast();
        assert_eq!(refusal(forecast).1, Fault::Combination(expected));
    }
}

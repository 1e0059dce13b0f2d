//! A refusal gives its place in the problem's coordinates, wherever the solver has its origin.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tdie::surface::mesh::{Format, Mesh};
use tdie::surface::vector::distance;
use tdie::surface::{self, Chart, Cuboid, Frame, Parameter, Surface};
use tdie::{Error, Fault, Obstacle, Point, Problem, Signal, Source, Wall};

const CENTRE: Point = [100.0, -200.0, 300.0];

/// A cube that passes the checks of a body, and has no normal from when it is flawed.
struct Flawed {
    cube: Cuboid,
    is_flawed: Arc<AtomicBool>,
}

impl Surface for Flawed {
    fn point(&self, at: Parameter) -> Point {
        self.cube.point(at)
    }

    fn charts(&self) -> Vec<Chart> {
        self.cube.charts()
    }

    fn frame(&self, at: Parameter) -> Frame {
        let frame = self.cube.frame(at);
        let is_flawed = self.is_flawed.load(Ordering::Relaxed);
        if is_flawed { Frame { along_v: frame.along_u, ..frame } } else { frame }
    }
}

/// Asserts that the `problem` is refused for a place within 2 of the [`CENTRE`].
#[track_caller]
fn assert_refused_near_centre(problem: &Problem) {
    use surface::Error::{Degenerate, Open, Overlap};

    match problem.forecast() {
        Err(Error::Refused {
            fault: Fault::Surface(Degenerate(near) | Open(near) | Overlap { near, .. }),
            ..
        }) => assert!(distance(near, CENTRE) < 2.0, "{near:?}"),
        other => panic!("{other:?}"),
    }
}

fn problem_with(obstacle: Obstacle) -> Problem {
    Problem::until(10.0).obstacle(obstacle.center(CENTRE))
}

#[test]
fn faults_of_bodies_are_placed() {
    let tent = b"v -1 -1 0\nv 1 -1 0\nv 0 1 0\nv 0 0 1\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
    let tent = Mesh::parse_open(tent, Format::Obj, u64::MAX).unwrap();
    let floor = [0.0, 0.0, 1.0];
    assert_refused_near_centre(&problem_with(Obstacle::new(tent)).plane(
        [0.0; 3],
        floor,
        Wall::Hard,
    ));
}

#[test]
fn a_degenerate_node_is_placed_on_a_body_and_in_a_room() {
    let as_body = |obstacle: Obstacle| (obstacle, [103.0, -200.0, 300.0]);
    let as_room = |obstacle: Obstacle| (obstacle.enclosure(), CENTRE);

    for arrange in [as_body, as_room] {
        let is_flawed = Arc::new(AtomicBool::new(false));
        let cube = Flawed { cube: Cuboid::new([2.0; 3]).unwrap(), is_flawed: is_flawed.clone() };
        let (obstacle, position) = arrange(Obstacle::new(cube));
        let problem =
            problem_with(obstacle).source(Source::point(position, Signal::gaussian(7.0, 1.0)));

        // The problem keeps its checked bodies, so only its grid will meet the flaw.
        assert_eq!(problem.walls().len(), 1);
        is_flawed.store(true, Ordering::Relaxed);
        assert_refused_near_centre(&problem);
    }
}

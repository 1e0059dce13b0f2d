//! Balls and cylinders that meet, against closed forms.

use std::f64::consts::PI;

use surface::mesh::{Flaw, Merging, Surroundings};
use surface::{Ball, Cuboid, Cylinder, Ellipsoid};
use wetting::Shape;

use crate::common::{Measures, shape_at, wetted};

fn ball(radius: f64, height: f64) -> Shape {
    shape_at(Ellipsoid::sphere(radius).unwrap(), [0.0, 0.0, height])
}

fn rod(radius: f64, length: f64, height: f64) -> Shape {
    shape_at(Cylinder::new(radius, length).unwrap(), [0.0, 0.0, height])
}

/// The measures of a unit ball that has lost a cap of this `height`.
fn capless(height: f64) -> Measures {
    let volume = PI * (4.0 - height * height * (3.0 - height)) / 3.0;
    Measures { area: 2.0 * PI * (2.0 - height), volume }
}

#[test]
fn curved_unions_keep_their_measures_to_a_small_part_of_the_tolerance() {
    let twice = |own: Measures| Measures { area: 2.0 * own.area, volume: 2.0 * own.volume };
    let block = || shape_at(Cuboid::new([4.0, 4.0, 1.0]).unwrap(), [0.0, 0.0, -0.5]);
    let on_block = |area: f64, volume: f64| Measures { area: 48.0 + area, volume: 16.0 + volume };

    let table = [
        ("two balls", vec![ball(1.0, 0.0), ball(1.0, 1.2)], twice(capless(0.4))),
        ("the same ball", vec![ball(1.0, 0.0), ball(1.0, 0.0)], capless(0.0)),
        ("a buried ball", vec![ball(1.0, 0.0), ball(0.5, 0.1)], capless(0.0)),
        (
            "a capsule",
            vec![rod(1.0, 2.0, 0.0), ball(1.0, 1.0), ball(1.0, -1.0)],
            Measures { area: 8.0 * PI, volume: 10.0 * PI / 3.0 },
        ),
        (
            "stacked rods",
            vec![rod(1.0, 1.0, 0.0), rod(1.0, 1.0, 1.0)],
            Measures { area: 6.0 * PI, volume: 2.0 * PI },
        ),
        ("a rod on a block", vec![block(), rod(1.0, 2.0, 1.0)], on_block(4.0 * PI, 2.0 * PI)),
        ("a dome on a block", vec![block(), ball(0.9, 0.0)], on_block(0.81 * PI, 0.486 * PI)),
    ];

    for (name, shapes, exact) in &table {
        for tolerance in [3e-2, 2e-3] {
            let wetted = wetted(shapes, &[], tolerance);
            let found = Measures::of(&wetted);
            let [making] = &wetted.makings[..] else { panic!("{name} are not one body") };

            // A mean offset changes the volume by the area times itself.
            let offset = (found.volume - exact.volume).abs() / exact.area;
            assert!(offset < 0.05 * making.sag, "{name}: {offset} for {}", making.sag);
            assert!(found.error(*exact) < 0.1 * tolerance, "{name}: {found:?}");
        }
    }
}

#[test]
fn joined_balls_merge_into_few_facets_within_the_error_that_is_allowed() {
    let wetted = wetted(&[ball(1.0, 0.0), ball(0.75, 1.25)], &[], 0.03);
    let surroundings = |_: &Ball| Surroundings::new(0.5, f64::INFINITY);
    let merged = wetted.bodies[0].merge_facets(&Merging::new(0.01, &surroundings)).unwrap();

    // Twelve charts cover the two balls, and a fiftieth of the triangles would be more than enough.
    assert!(50 * merged.facets.len() < wetted.bodies[0].charts().len(), "{}", merged.facets.len());
    assert!(merged.error < 0.01);
}

#[test]
fn balls_that_only_graze_keep_their_own_surfaces() {
    for (depth, is_shrunk) in [(-1e-4, false), (0.0, true), (5e-4, true)] {
        let wetted = wetted(&[ball(1.0, 0.0), ball(1.0, 2.0 - depth)], &[], 0.03);

        assert!(wetted.bodies.iter().all(|body| body.surface_as::<Ellipsoid>().is_some()));
        assert_eq!(wetted.mends.iter().any(|(_, mend)| mend.flaw == Flaw::Graze), is_shrunk);
        assert!(wetted.makings.iter().all(|making| making.error <= 0.1 * 0.03));
    }
}

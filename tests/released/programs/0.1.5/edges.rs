//! Cylinders, declared edges, graded patches and merged facets.

use std::f64::consts::PI;
use std::sync::Arc;

use surface::mesh::{Merging, Mesh, Surroundings};
use surface::{Ball, Body, Cylinder, Edge, Grading, Grid, Order, Placement, Sizing, Tiling};
use tdie::{Obstacle, Problem, Settings, Signal, Source};

#[test]
fn a_graded_cylinder_is_made_again_from_its_places() {
    let body = Body::new(Arc::new(Cylinder::new(1.0, 2.0).unwrap()), Placement::default()).unwrap();
    let order = Order::new(6).unwrap();
    let sizing = Sizing::new(order);
    let grading = Grading::new(sizing, 1e-5, &|_| 1.0).lower_orders(&[]).rims_of(&[]);
    let tiling = Tiling::new(&body, &sizing).unwrap().graded(&grading);
    assert!(body.has_edges() && tiling.patches().iter().any(|patch| patch.is_graded()));
    let again = Tiling::from_places(&body, tiling.patches().iter().map(|patch| *patch.place())).unwrap();
    let grid = Grid::new(vec![again], order).unwrap();
    assert!((grid.volume() - 2.0 * PI).abs() < 1e-6 && grid.order_of(0) == order);
    assert_eq!(Edge::new(0, 2, 0.5).side, 2);
}

#[test]
fn a_pyramid_of_triangles_gets_a_square_base() {
    let vertices = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.5, 0.5, 1.0]];
    let faces = [[0, 2, 1], [0, 3, 2], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]];
    let mesh = Mesh::from_polygons(&vertices, &faces).unwrap();
    let body = Body::new(Arc::new(mesh), Placement::default()).unwrap();
    let surroundings = |_: &Ball| Surroundings::new(1.0, f64::INFINITY);
    let merged = body.merge_facets(&Merging::new(1e-6, &surroundings).longest(2.0)).unwrap();
    assert!(merged.error <= 1e-6 && merged.deviation < 1e-6);
    assert!(body.with_facets(&merged.facets).unwrap().charts().len() < 6);
}

#[test]
fn a_monopole_is_heard_through_a_cylinder() {
    let signal = Signal::gaussian(7.0, 1.0);
    let solution = Problem::until(11.0)
        .obstacle(Obstacle::new(Cylinder::new(1.0, 2.0).unwrap()))
        .source(Source::interior([0.0; 3], signal.clone()))
        .probes([[2.0, 0.0, 0.0]])
        .settings(Settings::default().tolerance(1e-2).grade_edges(true).merge_facets(false))
        .solve()
        .unwrap();
    assert_eq!(solution.resolution().geometric_error, 0.0);
    for (time, found) in solution.times().iter().zip(solution.scattered(0)) {
        assert!((8.0 * PI * found - signal.value(time - 2.0)).abs() < 1e-2);
    }
}

//! Green's identity: 𝒟u − 𝒮(∂u/∂n) is u outside the surface, and u/2 on it.
//!
//! This is the test of section 3.3 of the paper. The wave u comes from a point inside the body.

use std::sync::Arc;

use assembly::{Coupling, Form, Layers, NearRule, Target};
use dspline::Degree;
use marching::History;
use surface::vector::{add_scaled, distance, dot, sub};
use surface::{
    Body, Cruller, Cuboid, Ellipsoid, Grid, Node, Order, Placement, Point, Sizing, Tiling,
};

const SOURCE: Point = [0.9, -0.2, 0.1];
const WAVENUMBER: f64 = 2.0;
const STEP: f64 = 0.05;
/// The step at which the identity is tested. Sound has crossed each body by then.
const LAST: usize = 120;
const NOW: f64 = LAST as f64 * STEP;

/// u = cos(k (t − r)) / r.
fn wave(point: Point, time: f64) -> f64 {
    let r = distance(point, SOURCE);
    (WAVENUMBER * (time - r)).cos() / r
}

/// ∂u/∂n.
fn normal_slope(node: &Node, time: f64) -> f64 {
    let r = distance(node.position, SOURCE);
    let radial = (WAVENUMBER * (WAVENUMBER * (time - r)).sin() - wave(node.position, time)) / r;
    radial * dot(node.normal, sub(node.position, SOURCE)) / r
}

/// The potential of a `density` on the `grid` of the `layers`, at `targets`.
fn potential(
    grid: &Grid,
    layers: Layers,
    density: fn(&Node, f64) -> f64,
    targets: &[Target],
) -> Vec<f64> {
    let field = layers.field(targets).unwrap();
    let mut history = History::new(grid.nodes().len(), field.depth());
    for step in 0..=LAST {
        let time = step as f64 * STEP;
        history.push(&grid.nodes().iter().map(|node| density(node, time)).collect::<Vec<_>>());
    }

    let mut values = vec![0.0; targets.len()];
    field.start().at(LAST, &history, &mut values);
    values
}

/// 𝒟u − 𝒮(∂u/∂n) at `targets`.
fn representation(grid: &Grid, rule: NearRule, form: Form, targets: &[Target]) -> Vec<f64> {
    let layers = |coupling| {
        let plain = Layers::new(grid, STEP, Degree::new(8).unwrap(), rule).unwrap();
        plain.coupling(coupling).form(form)
    };
    let on_wall = |node: &Node, time| wave(node.position, time);

    let double = potential(grid, layers(Coupling::combined(0.0, 0.0)), on_wall, targets);
    let single = potential(grid, layers(Coupling::single(0.0, 1.0)), normal_slope, targets);
    double.iter().zip(single).map(|(double, single)| double - single).collect()
}

#[test]
fn the_polar_rule_holds_on_and_off_the_cruller() {
    let body = Body::new(Arc::new(Cruller::default()), Placement::default()).unwrap();
    let grid = Grid::new(vec![body.panels([24, 16]).unwrap()], Order::new(8).unwrap()).unwrap();
    let points = [[1.3, 0.1, 0.8], [0.0, 0.0, 0.3]];
    let nodes = [0, 700, 9999, 20000];
    let targets = [&points.map(Target::point)[..], &nodes.map(Target::node)].concat();

    for form in [Form::default(), Form::Stored] {
        let values = representation(&grid, NearRule::Polar { radial: 20 }, form, &targets);
        let (at_points, at_nodes) = values.split_at(points.len());
        for (value, point) in at_points.iter().zip(points) {
            assert!((value - wave(point, NOW)).abs() < 1e-9, "{point:?}: {value}");
        }
        for (value, node) in at_nodes.iter().zip(nodes) {
            let error = value - 0.5 * wave(grid.nodes()[node].position, NOW);
            assert!(error.abs() < 1e-6, "node {node}: {error:e}");
        }
    }
}

#[test]
fn the_adaptive_rule_holds_down_to_the_faces_edges_and_corners_of_a_box() {
    let placement = Placement::default().moved(SOURCE).unwrap();
    let body = Body::new(Arc::new(Cuboid::new([2.0; 3]).unwrap()), placement).unwrap();
    let order = Order::new(8).unwrap();
    let tiling = Tiling::new(&body, &Sizing::new(order).mean(0.05)).unwrap();
    let grid = Grid::new(vec![tiling], order).unwrap();

    let mut targets = vec![Target::node(0)];
    let mut exact = vec![0.5 * wave(grid.nodes()[0].position, NOW)];
    // The points approach a face, an edge and a corner along rays from the centre.
    for on_wall in [[1.0, 0.23, -0.4], [1.0, 1.0, 0.3], [1.0; 3]] {
        for stretch in [1.3, 1.001, 1.0 + 1e-10, 1.0] {
            let point = add_scaled(SOURCE, stretch, on_wall);
            targets.push(Target::point(point));
            exact.push(wave(point, NOW));
        }
    }

    let values = representation(&grid, NearRule::Adaptive, Form::default(), &targets);
    for (index, (value, exact)) in values.iter().zip(exact).enumerate() {
        assert!((value - exact).abs() < 1e-7, "target {index}: {:e}", value - exact);
    }
}

#[test]
fn the_slope_of_the_identity_holds_with_the_finite_part() {
    let placement = Placement::default().moved(add_scaled(SOURCE, 0.1, [1.0; 3])).unwrap();
    let body = Body::new(Arc::new(Ellipsoid::sphere(1.0).unwrap()), placement).unwrap();
    let order = Order::new(7).unwrap();
    let tiling = Tiling::new(&body, &Sizing::new(order).mean(0.05)).unwrap();
    let grid = Grid::new(vec![tiling], order).unwrap();

    let nodes = [0, 24, 700, 3333];
    let slopes =
        representation(&grid, NearRule::Adaptive, Form::default(), &nodes.map(Target::slope));
    for (slope, node) in slopes.iter().zip(nodes) {
        let error = slope / STEP - 0.5 * normal_slope(&grid.nodes()[node], NOW);
        assert!(error.abs() < 1e-4, "node {node}: {error:e}");
    }
}

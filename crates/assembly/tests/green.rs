//! Green's identity: 𝒟u − 𝒮(∂u/∂n) is u outside the surface, and u/2 on it.

use std::sync::Arc;

use assembly::{Coupling, Form, Layers, NearRule, Target};
use dspline::Degree;
use marching::History;
use surface::vector::{distance, dot, sub};
use surface::{Body, Cruller, Cuboid, Grid, Node, Order, Placement, Point, Sizing, Tiling};

const SOURCE: Point = [0.9, -0.2, 0.1];
const STEP: f64 = 0.05;
const LAST: usize = 120;

fn wave(point: Point, time: f64) -> f64 {
    let r = distance(point, SOURCE);
    (2.0 * (time - r)).cos() / r
}

fn normal_slope(node: &Node, time: f64) -> f64 {
    let r = distance(node.position, SOURCE);
    let radial = (2.0 * (2.0 * (time - r)).sin() - wave(node.position, time)) / r;
    radial * dot(node.normal, sub(node.position, SOURCE)) / r
}

fn representation(grid: &Grid, rule: NearRule, form: Form, targets: &[Target]) -> Vec<f64> {
    let layer = |coupling, density: &dyn Fn(&Node, f64) -> f64| {
        let layers = Layers::new(grid, STEP, Degree::new(8).unwrap(), rule).unwrap();
        let field = layers.coupling(coupling).form(form).field(targets).unwrap();
        let mut history = History::new(grid.nodes().len(), field.depth());
        for time in (0..=LAST).map(|step| step as f64 * STEP) {
            history.push(&grid.nodes().iter().map(|node| density(node, time)).collect::<Vec<_>>());
        }
        let mut values = vec![0.0; targets.len()];
        field.start().at(LAST, &history, &mut values);
        values
    };
    let double = layer(Coupling::combined(0.0, 0.0), &|node, time| wave(node.position, time));
    let single = layer(Coupling::single(0.0, 1.0), &normal_slope);
    double.iter().zip(single).map(|(double, single)| double - single).collect()
}

#[test]
fn the_polar_rule_holds_on_and_off_the_cruller() {
    let body = Body::new(Arc::new(Cruller::default()), Placement::default()).unwrap();
    let grid = Grid::new(vec![body.panels([24, 16]).unwrap()], Order::new(8).unwrap()).unwrap();
    let (outside, nodes) = ([[1.3, 0.1, 0.8], [0.0, 0.0, 0.3]], [0, 700, 9999, 20000]);
    let targets = [&outside.map(Target::point)[..], &nodes.map(Target::node)].concat();
    let now = LAST as f64 * STEP;
    for form in [Form::default(), Form::Stored] {
        let values = representation(&grid, NearRule::Polar { radial: 20 }, form, &targets);
        for (value, point) in values.iter().zip(outside) {
            assert!((value - wave(point, now)).abs() < 1e-9, "{point:?}: {value}");
        }
        for (value, node) in values[2..].iter().zip(nodes) {
            let error = value - 0.5 * wave(grid.nodes()[node].position, now);
            assert!(error.abs() < 1e-6, "node {node}: {error:e}");
        }
    }
}

#[test]
fn the_adaptive_rule_holds_down_to_the_faces_edges_and_corners_of_a_box() {
    let placement = Placement::default().moved(SOURCE).unwrap();
    let body = Body::new(Arc::new(Cuboid::new([2.0; 3]).unwrap()), placement).unwrap();
    let order = Order::new(8).unwrap();
    let grid = Grid::new(vec![Tiling::new(&body, &Sizing::new(order).mean(0.05)).unwrap()], order)
        .unwrap();
    let outward = |[x, y, z]: Point| {
        [1.3, 1.001, 1.0 + 1e-10, 1.0]
            .map(|s| [SOURCE[0] + s * x, SOURCE[1] + s * y, SOURCE[2] + s * z])
    };
    let points = [[1.0, 0.23, -0.4], [1.0, 1.0, 0.3], [1.0; 3]].map(outward).concat();
    let targets: Vec<Target> =
        points.iter().copied().map(Target::point).chain([Target::node(0)]).collect();
    let (values, now) =
        (representation(&grid, NearRule::Adaptive, Form::default(), &targets), LAST as f64 * STEP);
    let exact = points
        .iter()
        .map(|&point| wave(point, now))
        .chain([0.5 * wave(grid.nodes()[0].position, now)]);
    for (index, (value, exact)) in values.iter().zip(exact).enumerate() {
        assert!((value - exact).abs() < 1e-7, "target {index}: {:e}", value - exact);
    }
}

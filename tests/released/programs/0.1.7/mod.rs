//! What is new in version 0.1.7: runs that keep only a window of their history.

use std::sync::Arc;

use assembly::{Coupling, FastSum, Layers, NearRule, Target};
use dspline::Degree;
use marching::{History, March, Method, Solver, System};
use surface::{Body, Ellipsoid, Grid, Order, Placement, Sizing, Tiling};

#[test]
fn a_windowed_run_is_resumed_by_following_its_steps() {
    let body = Body::new(Arc::new(Ellipsoid::sphere(1.0).unwrap()), Placement::default()).unwrap();
    let order = Order::new(4).unwrap();
    let grid = Grid::new(vec![Tiling::new(&body, &Sizing::new(order).mean(0.2)).unwrap()], order).unwrap();
    let (nodes, degree) = (grid.nodes().len(), Degree::new(2).unwrap());
    let layers = Layers::new(&grid, 0.3, degree, NearRule::Adaptive).unwrap().coupling(Coupling::combined(1.0, 1.0));
    let operator = layers.boundary(&(0..nodes).map(|node| Target::node(node).jump(0.5)).collect::<Vec<_>>()).unwrap();
    let field = layers.field(&[Target::point([0.0, 0.0, 4.0])]).unwrap();
    let solver = Solver::new(&operator.start(), Method::Implicit).unwrap();
    let data = |step: usize| vec![1.0 - (-(0.1 * step as f64).powi(4)).exp(); nodes];

    let mut first = March::new(operator.start(), &solver).windowed(0);
    let stored: Vec<Vec<f64>> = (0..20).map(|step| first.step(&data(step)).to_vec()).collect();
    let (mut system, mut sums, mut value) = (operator.start(), field.start(), [0.0]);
    let mut history = History::new(nodes, 1000);
    for (step, state) in stored.iter().enumerate() {
        history.push(state);
        system.follow(&history);
        sums.at(step, &history, &mut value);
        history.limit(system.window().max(field.window()));
    }
    let mut march = March::from_history(system, &solver, history).windowed(field.window());
    for step in 20..200 {
        march.step(&data(step));
        sums.at(step, march.history(), &mut value);
    }
    // A sphere that is held at 1 has the field 1/r.
    assert!((value[0] - 0.25).abs() < 1e-3 && march.history().held().len() < 200, "{value:?}");
}

#[test]
fn the_fast_sum_may_err_more_above_its_band() {
    let fast = FastSum::new(1e-6, 0.5).unwrap();
    assert!(fast.error_at(0.5) == 1e-6 && fast.error_at(0.7) > 1e-6);
}

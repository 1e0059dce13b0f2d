//! The fast sum, on an operator and on a problem.

use std::sync::Arc;

use tdie::assembly::{Coupling, FastSum, Layers, NearRule, Target};
use tdie::dspline::LowPass;
use tdie::marching::{History, System};
use tdie::surface::{Body, Ellipsoid, Grid, Order, Placement, Sizing, Tiling};
use tdie::{Degree, Obstacle, Problem, Settings, Signal, Source};

#[test]
fn the_double_layer_of_a_constant_is_minus_one_half() {
    let order = Order::new(4).unwrap();
    let ball = |x: f64| {
        let placement = Placement::default().moved([x, 0.0, 0.0]).unwrap();
        let body = Body::new(Arc::new(Ellipsoid::sphere(1.0).unwrap()), placement).unwrap();
        Tiling::new(&body, &Sizing::new(order).mean(0.2)).unwrap()
    };
    let grid = Grid::new(vec![ball(0.0), ball(15.0)], order).unwrap();
    let nodes = grid.nodes().len();
    let accuracy = FastSum::new(1e-4, 0.3).unwrap();
    assert!(FastSum::LEAST_ERROR <= 1e-7 && FastSum::ROLL_OFF > 0);
    let operator = Layers::new(&grid, 0.2, Degree::new(4).unwrap(), NearRule::Adaptive)
        .unwrap()
        .coupling(Coupling::combined(0.0, 0.0))
        .fast_sum(accuracy)
        .near_error(1e-4)
        .boundary(&(0..nodes).map(Target::node).collect::<Vec<_>>())
        .unwrap();
    let mut system = operator.start();
    let (ones, mut history) = (vec![1.0; nodes], History::new(nodes, system.depth()));
    (0..system.depth()).for_each(|_| history.push(&ones));
    let (mut past, mut present) = (ones.clone(), ones.clone());
    system.past(&history, &mut past);
    system.present(&ones, &mut present);
    assert!(past.iter().zip(&present).all(|(past, present)| (past + present + 0.5).abs() < 1e-3));
    assert!(system.tally().skeleton_seconds > 0.0);
}

#[test]
fn a_problem_may_be_given_either_sum() {
    for is_fast in [false, true] {
        let forecasts = Problem::until(9.0)
            .obstacle(Obstacle::new(Ellipsoid::sphere(1.0).unwrap()))
            .source(Source::plane([0.0, 0.0, 1.0], Signal::gaussian(5.0, 0.7)))
            .settings(Settings::default().fast_sum(is_fast))
            .forecast()
            .unwrap();
        assert_eq!(forecasts[0].resolution.fast_sum_error.is_some(), is_fast);
    }
}

#[test]
fn a_kaiser_filter_has_half_its_gain_at_its_cutoff() {
    assert!((LowPass::kaiser(20, 1.0, 1e-4).gain(1.0) - 0.5).abs() < 1e-3);
}

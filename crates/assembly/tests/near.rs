//! The shortcuts of the set-up, against operators that do not take them.

mod common;

use std::sync::Arc;

use assembly::{Coupling, FastSum, Form, Layers, NearRule, Target};
use common::{difference, in_team, noise};
use dspline::Degree;
use marching::{History, System};
use surface::mesh::Mesh;
use surface::{
    Body, Cruller, Cuboid, Ellipsoid, Grid, Order, Placement, Sizing, Surface, Tiling, Torus,
};

const STEP: f64 = 0.25;

fn body(surface: impl Surface, x: f64) -> Body {
    let placement =
        Placement::default().rotated([1.0, 2.0, 3.0], x).unwrap().moved([x, 0.0, 0.0]).unwrap();
    Body::new(Arc::new(surface), placement).unwrap()
}

/// Patches that are congruent by turns, by shifts and by reflections, some that nearly are, and some that are not.
fn grid() -> Grid {
    let order = Order::new(4).unwrap();
    let tiled = |body: Body| Tiling::new(&body, &Sizing::new(order).mean(0.2)).unwrap();
    let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
    let tetrahedron =
        Mesh::from_polygons(&corners, &[[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]).unwrap();
    let tilings = vec![
        body(Torus::default(), 0.0).panels([6, 4]).unwrap(),
        body(Cruller::default(), 4.0).panels([7, 4]).unwrap(),
        tiled(body(Cuboid::new([2.0, 1.0, 1.0]).unwrap(), 8.0)),
        tiled(body(Ellipsoid::new([0.5, 0.5, 0.500_000_1]).unwrap(), 11.0)),
        tiled(body(tetrahedron, 14.0)),
    ];
    Grid::new(tilings, order).unwrap()
}

/// The coupling differs between congruent patches of the torus, and varies over those of the cruller.
fn layers(grid: &Grid, step: f64) -> Layers<'_> {
    let coupling = |patch, node: &surface::Node| match grid.body_of(patch) {
        0 => Coupling::combined(f64::from(patch % 3 == 0), 1.0),
        1 => Coupling::combined(1.0 + node.position[2], node.normal[0]),
        _ => Coupling::combined(0.0, 0.0),
    };
    Layers::new(grid, step, Degree::new(4).unwrap(), NearRule::Adaptive)
        .unwrap()
        .coupling_by(coupling)
}

fn targets(grid: &Grid) -> Vec<Target> {
    let target = |node: usize| match grid.patch_of(node) % 4 {
        0 => Target::node(node).damping(0.1),
        kind => Target::dual(node, STEP * [0.2, 0.2, 0.1][kind - 1], 0.9),
    };
    (0..grid.nodes().len()).map(|node| target(node).jump(0.5)).collect()
}

fn history(nodes: usize, steps: usize) -> History {
    let mut history = History::new(nodes, steps);
    (0..steps).for_each(|step| history.push(&noise(nodes, step)));
    history
}

/// The whole potential at the last step of 100.
fn on_walls(layers: Layers, targets: &[Target]) -> Vec<f64> {
    let (operator, nodes) = (layers.boundary(targets).unwrap(), targets.len());
    let (mut system, mut past, mut present) =
        (operator.start(), vec![0.0; nodes], vec![0.0; nodes]);
    system.past(&history(nodes, 99), &mut past);
    system.present(&noise(nodes, 99), &mut present);
    past.iter().zip(present).map(|(past, present)| past + present).collect()
}

#[test]
fn shared_weights_equal_those_of_the_stored_form_which_shares_none() {
    let (grid, targets) = (grid(), targets(&grid()));
    // In the longest step, a whole patch is far smaller than any length that a delay resolves.
    for step in [STEP, 1e10] {
        let layers = || layers(&grid, step);
        let stored = on_walls(layers().form(Form::Stored), &targets);
        let of_team = in_team(2, |team| on_walls(layers().team(team), &targets));
        for ours in [on_walls(layers(), &targets)].into_iter().chain(of_team) {
            // Congruent patches differ by the rounding of their places, which the singular rule magnifies.
            let found = difference(&ours, &stored);
            assert!(found < 1e-10, "{found:e} with a step of {step}");
        }
    }
}

#[test]
fn polynomial_patches_give_what_the_surface_itself_gives_a_field() {
    let (grid, targets) = (grid(), targets(&grid()));
    let mut exact = vec![0.0; targets.len()];
    layers(&grid, STEP).field(&targets).unwrap().start().at(
        99,
        &history(targets.len(), 100),
        &mut exact,
    );
    let found = difference(&on_walls(layers(&grid, STEP), &targets), &exact);
    assert!(found < 1e-10, "{found:e}");
}

#[test]
fn weights_in_each_short_format_keep_the_error_that_was_asked() {
    let (grid, targets) = (grid(), targets(&grid()));
    // Each patch differs, so none shares its weights. No pair is distant enough for a skeleton.
    let layers = || {
        layers(&grid, 4.0 * STEP)
            .coupling_by(|patch, _| Coupling::combined(1e-3 * patch as f64, 1.0))
    };
    let stored = on_walls(layers().form(Form::Stored), &targets);
    // Sixteen bits from rules in single precision, and 24 bits.
    for error in [1e-4, 1e-6] {
        let ours = on_walls(layers().fast_sum(FastSum::new(error, 1.0).unwrap()), &targets);
        let found = difference(&ours, &stored);
        assert!((1e-12..error).contains(&found), "{found:e} for {error:e}");
    }
}

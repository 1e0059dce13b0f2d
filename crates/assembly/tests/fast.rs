//! The fast sum against the direct one.

mod common;

use std::sync::{Arc, LazyLock};

use assembly::{Coupling, Error, FastSum, Form, InstructionSet, Layers, NearRule, Target};
use common::{difference, in_team};
use dspline::Degree;
use marching::{History, System};
use surface::{Body, Ellipsoid, Grid, Order, Placement, Sizing, Tiling};

/// In radians a step. The spline of degree 8 errs by less than 1e-8 there.
const BAND: f64 = 0.25;
/// More than a block of every length.
const STEPS: usize = 70;

/// Bodies whose distances, in steps of 1, call for each level of the tree. The second is twice as fine.
static GRID: LazyLock<Grid> = LazyLock::new(|| {
    let order = Order::new(3).unwrap();
    let body = |(semi_axes, x, spacing): ([f64; 3], f64, f64)| {
        let placement = Placement::default().moved([x, 0.1 * x, 0.0]).unwrap();
        let body = Body::new(Arc::new(Ellipsoid::new(semi_axes).unwrap()), placement).unwrap();
        Tiling::new(&body, &Sizing::new(order).mean(spacing)).unwrap()
    };
    let bodies =
        [([30.0, 3.0, 3.0], 0.0, 1.6), ([4.0; 3], 120.0, 0.8), ([9.0, 9.0, 5.0], -260.0, 1.6)];
    Grid::new(bodies.map(body).into(), order).unwrap()
});

/// Waves of three frequencies, of which one has a random phase at each node.
fn density(step: usize) -> Vec<f64> {
    let value = |(node, at): (usize, &surface::Node)| {
        let (time, [x, y, z]) = (step as f64, at.position);
        let random = (0.9 * BAND * time + (node as f64).powf(1.5)).sin();
        1.0 + (BAND * (time - 0.6 * x - 0.8 * z)).sin() + (0.3 * BAND * (time - y)).cos() + random
    };
    GRID.nodes().iter().enumerate().map(value).collect()
}

/// The second body is soft, and the others absorb.
fn layers() -> Layers<'static> {
    let coupling = |patch, _: &_| match GRID.body_of(patch) {
        1 => Coupling::combined(1.0, 0.25),
        _ => Coupling::combined(-0.5, 0.0),
    };
    Layers::new(&GRID, 1.0, Degree::new(8).unwrap(), NearRule::Adaptive)
        .unwrap()
        .coupling_by(coupling)
}

fn fast(error: f64) -> Layers<'static> {
    layers().fast_sum(FastSum::new(error, BAND).unwrap())
}

/// The sums over the past of a density that is `size` times as large, from a history that is already full.
fn on_walls(layers: Layers, size: f64) -> Vec<f64> {
    with_memory(layers, size, Memory::Whole)
}

#[derive(Clone, Copy, PartialEq)]
enum Memory {
    Whole,
    /// The system follows the history, which holds only its window.
    Window,
}

fn with_memory(layers: Layers, size: f64, memory: Memory) -> Vec<f64> {
    let equation = |node: usize| match GRID.body_of(GRID.patch_of(node)) {
        1 => Target::node(node),
        _ => Target::dual(node, [0.5, 0.2][node % 2], 0.6),
    };
    let nodes = GRID.nodes().len();
    let operator = layers.boundary(&(0..nodes).map(equation).collect::<Vec<_>>()).unwrap();
    let mut system = operator.start();
    let depth = if memory == Memory::Whole { system.depth() } else { system.window() };
    assert!(memory == Memory::Whole || 8 * depth < system.depth());
    let (mut history, mut sums, mut all) =
        (History::new(nodes, depth), vec![0.0; nodes], Vec::new());
    for step in 0..500 + STEPS {
        if step >= 500 {
            system.past(&history, &mut sums);
            all.extend(sums.iter().map(|sum| sum / size));
        } else if memory == Memory::Window {
            system.follow(&history);
        }
        history.push(&density(step).iter().map(|value| size * value).collect::<Vec<_>>());
    }
    all
}

static DIRECT: LazyLock<Vec<f64>> = LazyLock::new(|| on_walls(layers(), 1.0));

#[test]
fn the_error_on_the_walls_is_within_what_was_asked() {
    for error in [1e-2, 1e-4, 1e-5, 1e-6, FastSum::LEAST_ERROR] {
        let found = difference(&on_walls(fast(error), 1.0), &DIRECT);
        // The direct sum would agree to rounding.
        assert!((1e-12..error).contains(&found), "{found:e} for {error:e}");
    }
}

#[test]
fn single_precision_serves_any_amplitude_on_every_instruction_set() {
    for (instructions, size) in InstructionSet::available().into_iter().zip([1e-200, 1e60, 1.0]) {
        let found =
            difference(&on_walls(fast(1e-4).form(Form::MatrixFree(instructions)), size), &DIRECT);
        assert!(found < 1e-4, "{found:e} on {instructions}");
    }
}

#[test]
fn a_system_that_has_followed_the_history_needs_only_its_window() {
    assert!(difference(&with_memory(layers(), 1.0, Memory::Window), &DIRECT) < 1e-14);
    for sums in in_team(2, |team| with_memory(fast(1e-4).team(team), 1.0, Memory::Window)) {
        assert!(difference(&sums, &DIRECT) < 1e-4);
    }
}

#[test]
fn every_member_of_a_team_gets_the_same_sums() {
    let sums = in_team(3, |team| on_walls(fast(1e-4).team(team), 1.0));
    assert!(sums[0] == sums[1] && sums[0] == sums[2]);
    assert!(difference(&sums[0], &DIRECT) < 1e-4);
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| on_walls(fast(1e-3), 1.0))
    };
    assert!(on(1) == on(3));
}

#[test]
fn smaller_near_rules_keep_their_error() {
    for error in [1e-3, 1e-5, 1e-7] {
        let found = difference(&on_walls(layers().near_error(error), 1.0), &DIRECT);
        assert!(found < error, "{found:e} for {error:e}");
    }
}

#[test]
fn slices_early_points_and_far_fields_are_within_what_was_asked() {
    let slice =
        (0..1200).map(|k| Target::point([f64::from(k % 40) * 1.5, f64::from(k / 40) * 1.5, 9.0]));
    let early = (0..60)
        .map(|k| Target::early_point([f64::from(k), 400.0, 0.0], [200.0, 304.0][k as usize / 30]));
    let directions =
        (0..40).map(|k| Target::direction([f64::from(k).cos(), f64::from(k).sin(), 0.3], 290.0));
    let targets: Vec<Target> = slice.chain(early).chain(directions).collect();
    let field = |layers: Layers| {
        let operator = layers.field(&targets).unwrap();
        let (mut sums, mut history) =
            (operator.start(), History::new(GRID.nodes().len(), operator.depth() + 100));
        let (mut values, mut all) = (vec![0.0; targets.len()], [(); 3].map(|()| Vec::<f64>::new()));
        // As soon as a step is known, then with many in hand, and then going back.
        let asked = (700..705)
            .map(|step| (step, step))
            .chain((705..760).chain(730..735).map(|step| (step, 780)));
        for (step, known) in asked {
            (history.steps()..=known).for_each(|step| history.push(&density(step)));
            sums.at(step, &history, &mut values);
            for (all, kind) in all.iter_mut().zip([0..1200, 1200..1260, 1260..1300]) {
                all.extend(&values[kind]);
            }
        }
        all
    };
    let direct = field(layers());
    for error in [1e-3, 1e-6] {
        for (kind, (ours, truth)) in field(fast(error)).iter().zip(&direct).enumerate() {
            let found = difference(ours, truth);
            assert!((1e-12..error).contains(&found), "{found:e} for {error:e}, kind {kind}");
        }
    }
}

#[test]
fn an_accuracy_out_of_range_is_refused() {
    for (error, band) in [(1e-9, 1.0), (0.1, 1.0), (1e-3, 0.0), (f64::NAN, 1.0)] {
        assert!(matches!(FastSum::new(error, band), Err(Error::FastSum { .. })));
    }
}

#[test]
fn a_constant_is_exact_through_the_skeletons_of_a_rough_grid() {
    let body =
        Body::new(Arc::new(Ellipsoid::new([110.0, 4.0, 4.0]).unwrap()), Placement::default());
    let tiling = Tiling::new(&body.unwrap(), &Sizing::new(Order::LOWEST).longest(1.5)).unwrap();
    let grid = Grid::new(vec![tiling], Order::LOWEST).unwrap();
    let nodes = grid.nodes().len();
    let sums = in_team(2, |team| {
        let layers = Layers::new(&grid, 1.0, Degree::new(2).unwrap(), NearRule::Adaptive).unwrap();
        let layers = layers.coupling(Coupling::combined(0.0, 0.0)).team(team);
        let rows: Vec<_> = (0..nodes).map(|node| Target::dual(node, 0.2, 0.9).jump(0.5)).collect();
        let operator = layers.fast_sum(FastSum::new(1e-2, BAND).unwrap()).boundary(&rows).unwrap();
        let (mut system, ones) = (operator.start(), vec![1.0; nodes]);
        let (mut history, mut past, mut present) =
            (History::new(nodes, 900), ones.clone(), ones.clone());
        (0..900).for_each(|_| history.push(&ones));
        system.past(&history, &mut past);
        system.present(&ones, &mut present);
        assert!(system.tally().skeleton_seconds > 0.0);
        past.iter().zip(present).map(|(past, present)| past + present).collect::<Vec<_>>()
    });
    // Inside, the double layer of a unit density is −1. What remains is rounding in single precision.
    assert!(difference(&sums[0], &vec![1.0 - 0.9; nodes]) < 2e-5);
}

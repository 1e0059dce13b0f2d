//! The fast sum against the direct one.

mod common;

use std::sync::{Arc, LazyLock};

use assembly::{Coupling, Error, FastSum, Form, InstructionSet, Layers, NearRule, Target};
use common::{difference, in_team};
use dspline::Degree;
use marching::{History, System};
use surface::{Body, Ellipsoid, Grid, Node, Order, Placement, Sizing, Tiling};

/// The highest frequency of the density, in radians a step. The spline of degree 8 errs by less
/// than 1e-8 there.
const BAND: f64 = 0.25;
/// The steps before the first that is summed. Sound has crossed the grid by then.
const LEAD_IN: usize = 500;
/// The steps that are summed, which are more than a block of any length.
const STEPS: usize = 70;
/// A difference below this would be rounding, and show that no skeleton was used.
const ROUNDING: f64 = 1e-12;
/// The index of the body that is soft. The others absorb.
const SOFT_BODY: usize = 1;

/// Three bodies whose distances, in steps of 1, call for each level of the tree.
static GRID: LazyLock<Grid> = LazyLock::new(|| {
    let order = Order::new(3).unwrap();
    let ellipsoid = |semi_axes: [f64; 3], x: f64, spacing: f64| {
        let placement = Placement::default().moved([x, 0.1 * x, 0.0]).unwrap();
        let body = Body::new(Arc::new(Ellipsoid::new(semi_axes).unwrap()), placement).unwrap();
        Tiling::new(&body, &Sizing::new(order).mean(spacing)).unwrap()
    };

    let rod = ellipsoid([30.0, 3.0, 3.0], 0.0, 1.6);
    let fine_ball = ellipsoid([4.0; 3], 120.0, 0.8);
    let lens = ellipsoid([9.0, 9.0, 5.0], -260.0, 1.6);
    Grid::new(vec![rod, fine_ball, lens], order).unwrap()
});

/// The direct sum on the walls, which the fast one is held to.
static DIRECT: LazyLock<Vec<f64>> = LazyLock::new(|| on_walls(layers()));

/// A constant and waves of three frequencies, of which one has a random phase at each node.
fn density(step: usize) -> Vec<f64> {
    let time = step as f64;
    let value = |(index, node): (usize, &Node)| {
        let [x, y, z] = node.position;
        let fastest = (BAND * (time - 0.6 * x - 0.8 * z)).sin();
        let slowest = (0.3 * BAND * (time - y)).cos();
        let random = (0.9 * BAND * time + (index as f64).powf(1.5)).sin();
        1.0 + fastest + slowest + random
    };
    GRID.nodes().iter().enumerate().map(value).collect()
}

fn layers() -> Layers<'static> {
    let coupling = |patch, _: &_| match GRID.body_of(patch) {
        SOFT_BODY => Coupling::combined(1.0, 0.25),
        _ => Coupling::combined(-0.5, 0.0),
    };
    let layers = Layers::new(&GRID, 1.0, Degree::new(8).unwrap(), NearRule::Adaptive).unwrap();
    layers.coupling_by(coupling)
}

fn fast(error: f64) -> Layers<'static> {
    layers().fast_sum(FastSum::new(error, BAND).unwrap())
}

/// The equation of each node. Those of the absorbing bodies take two depths in turn.
fn equations() -> Vec<Target> {
    let equation = |node: usize| match GRID.body_of(GRID.patch_of(node)) {
        SOFT_BODY => Target::node(node),
        _ => Target::dual(node, [0.5, 0.2][node % 2], 0.6),
    };
    (0..GRID.nodes().len()).map(equation).collect()
}

/// How much of the density a run's history holds.
#[derive(Clone, Copy, PartialEq)]
enum Memory {
    /// The history holds the system's whole depth.
    Whole,
    /// The system follows the history, which holds only its window.
    Window,
}

/// The sums over the past at every node, for each step after the lead-in.
fn on_walls(layers: Layers) -> Vec<f64> {
    on_walls_with(layers, 1.0, Memory::Whole)
}

/// The sums of [`on_walls`], from a density of some `amplitude`, which they are divided by.
fn on_walls_with(layers: Layers, amplitude: f64, memory: Memory) -> Vec<f64> {
    sums_of(&equations(), layers, amplitude, memory)
}

/// The same for any `equations`.
fn sums_of(equations: &[Target], layers: Layers, amplitude: f64, memory: Memory) -> Vec<f64> {
    let nodes = GRID.nodes().len();
    let operator = layers.boundary(equations).unwrap();
    let mut system = operator.start();

    let depth = match memory {
        Memory::Whole => system.depth(),
        Memory::Window => system.window(),
    };
    assert!(memory == Memory::Whole || 8 * depth < system.depth());
    let mut history = History::new(nodes, depth);

    let mut sums = vec![0.0; nodes];
    let mut all_sums = Vec::new();
    for step in 0..LEAD_IN + STEPS {
        if step >= LEAD_IN {
            system.past(&history, &mut sums);
            all_sums.extend(sums.iter().map(|sum| sum / amplitude));
        } else if memory == Memory::Window {
            system.follow(&history);
        }

        let state: Vec<f64> = density(step).iter().map(|value| amplitude * value).collect();
        history.push(&state);
    }
    all_sums
}

#[test]
fn the_error_on_the_walls_is_within_what_was_asked() {
    for error in [1e-2, 1e-4, 1e-5, 1e-6, FastSum::LEAST_ERROR] {
        let found = difference(&on_walls(fast(error)), &DIRECT);
        assert!((ROUNDING..error).contains(&found), "{found:e} for {error:e}");
    }
}

#[test]
fn single_precision_serves_any_amplitude_on_every_instruction_set() {
    let amplitudes = [1e-200, 1e60, 1.0];
    for (instructions, amplitude) in InstructionSet::available().into_iter().zip(amplitudes) {
        let layers = fast(1e-4).form(Form::MatrixFree(instructions));
        let found = difference(&on_walls_with(layers, amplitude, Memory::Whole), &DIRECT);
        assert!(found < 1e-4, "{found:e} on {instructions}");
    }
}

#[test]
fn a_system_that_has_followed_the_history_needs_only_its_window() {
    assert!(difference(&on_walls_with(layers(), 1.0, Memory::Window), &DIRECT) < 1e-14);

    for sums in in_team(2, |team| on_walls_with(fast(1e-4).team(team), 1.0, Memory::Window)) {
        assert!(difference(&sums, &DIRECT) < 1e-4);
    }
}

#[test]
fn every_member_of_a_team_gets_the_same_sums() {
    let sums = in_team(3, |team| on_walls(fast(1e-4).team(team)));

    assert!(sums[0] == sums[1] && sums[0] == sums[2]);
    assert!(difference(&sums[0], &DIRECT) < 1e-4);
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let with_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| on_walls(fast(1e-3)))
    };
    assert!(with_threads(1) == with_threads(3));
}

#[test]
fn smaller_near_rules_keep_their_error() {
    for error in [1e-3, 1e-5, 1e-7] {
        let found = difference(&on_walls(layers().near_error(error)), &DIRECT);
        assert!(found < error, "{found:e} for {error:e}");
    }
}

/// The filters take less than 1e-8 away within the band, so they allow no error of their own.
#[test]
fn shorter_polynomials_keep_their_error() {
    let exact = on_walls(layers().low_pass());
    for error in [1e-3, 1e-5] {
        for layers in [layers().near_error(error), fast(error)] {
            let found = difference(&on_walls(layers.low_pass()), &exact);
            assert!((ROUNDING..error).contains(&found), "{found:e} for {error:e}");
        }
    }
}

#[test]
fn slopes_keep_their_error_in_single_precision() {
    let slopes: Vec<Target> = (0..GRID.nodes().len()).map(Target::slope).collect();
    let sums = |layers: Layers| sums_of(&slopes, layers.low_pass(), 1.0, Memory::Whole);

    let exact = sums(layers());
    for layers in [layers().near_error(1e-4), fast(1e-4)] {
        let found = difference(&sums(layers), &exact);
        assert!((ROUNDING..1e-4).contains(&found), "{found:e}");
    }
}

/// The targets of a field, by kind: a slice, distant points that are early, and directions.
fn field_targets() -> [Vec<Target>; 3] {
    let in_slice = |k: u32| Target::point([f64::from(k % 40) * 1.5, f64::from(k / 40) * 1.5, 9.0]);
    let early = |k: u32| {
        let advance = if k < 30 { 200.0 } else { 304.0 };
        Target::early_point([f64::from(k), 400.0, 0.0], advance)
    };
    let direction = |k: u32| {
        let (sin, cos) = f64::from(k).sin_cos();
        Target::direction([cos, sin, 0.3], 290.0)
    };

    [
        (0..1200).map(in_slice).collect(),
        (0..60).map(early).collect(),
        (0..40).map(direction).collect(),
    ]
}

/// For each kind of the [`field_targets`], the field at a number of steps.
fn fields(layers: Layers) -> [Vec<f64>; 3] {
    let kinds = field_targets();
    let operator = layers.field(&kinds.concat()).unwrap();
    let mut sums = operator.start();
    let mut history = History::new(GRID.nodes().len(), operator.depth() + 100);

    // Each request is a step, with the latest step that is known by then.
    let as_soon_as_known = (700..705).map(|step| (step, step));
    let with_many_in_hand = (705..760).map(|step| (step, 780));
    let going_back = (730..735).map(|step| (step, 780));

    let mut values = vec![0.0; operator.targets()];
    let mut fields: [Vec<f64>; 3] = Default::default();
    for (step, known) in as_soon_as_known.chain(with_many_in_hand).chain(going_back) {
        while history.steps() <= known {
            history.push(&density(history.steps()));
        }
        sums.at(step, &history, &mut values);

        let mut values = values.iter();
        for (field, targets) in fields.iter_mut().zip(&kinds) {
            field.extend(values.by_ref().take(targets.len()));
        }
    }
    fields
}

#[test]
fn slices_early_points_and_far_fields_are_within_what_was_asked() {
    let direct = fields(layers());
    for error in [1e-3, 1e-6] {
        for (kind, (field, truth)) in fields(fast(error)).iter().zip(&direct).enumerate() {
            let found = difference(field, truth);
            assert!((ROUNDING..error).contains(&found), "{found:e} for {error:e}, kind {kind}");
        }
    }
}

#[test]
fn an_accuracy_out_of_range_is_refused() {
    for (error, band) in [(1e-9, 1.0), (0.1, 1.0), (1e-3, 0.0), (f64::NAN, 1.0)] {
        assert!(matches!(FastSum::new(error, band), Err(Error::FastSum { .. })));
    }
}

/// The whole sum of each equation of `layers` for a density that has long been 1.
fn sums_of_a_constant(layers: Layers, equations: &[Target]) -> Vec<f64> {
    let operator = layers.boundary(equations).unwrap();
    let mut system = operator.start();

    let steps = 900;
    let ones = vec![1.0; equations.len()];
    let mut history = History::new(ones.len(), steps);
    for _ in 0..steps {
        history.push(&ones);
    }

    let mut past = vec![0.0; ones.len()];
    let mut present = vec![0.0; ones.len()];
    system.past(&history, &mut past);
    system.present(&ones, &mut present);
    assert!(system.tally().skeleton_seconds > 0.0);

    past.iter().zip(present).map(|(past, present)| past + present).collect()
}

#[test]
fn a_constant_is_exact_through_the_skeletons_of_a_rough_grid() {
    let rod = Arc::new(Ellipsoid::new([110.0, 4.0, 4.0]).unwrap());
    let body = Body::new(rod, Placement::default()).unwrap();
    let tiling = Tiling::new(&body, &Sizing::new(Order::LOWEST).longest(1.5)).unwrap();
    let grid = Grid::new(vec![tiling], Order::LOWEST).unwrap();

    let inner_factor = 0.9;
    let equation = |node| Target::dual(node, 0.2, inner_factor).jump(0.5);
    let equations: Vec<Target> = (0..grid.nodes().len()).map(equation).collect();

    let sums = in_team(2, |team| {
        let layers = Layers::new(&grid, 1.0, Degree::new(2).unwrap(), NearRule::Adaptive)
            .unwrap()
            .coupling(Coupling::combined(0.0, 0.0))
            .team(team)
            .fast_sum(FastSum::new(1e-2, BAND).unwrap());
        sums_of_a_constant(layers, &equations)
    });

    // Inside, the double layer of a unit density is −1. Only single precision's rounding remains.
    assert!(difference(&sums[0], &vec![1.0 - inner_factor; equations.len()]) < 2e-5);
}

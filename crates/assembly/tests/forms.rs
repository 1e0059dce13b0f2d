//! The matrix-free form against the stored matrices, which are the direct sum.

mod common;

use std::sync::Arc;

use assembly::{
    Alone, Coupling, FieldOperator, Form, InstructionSet, Layers, NearRule, Target, Team,
};
use common::{difference, in_team, noise};
use dspline::Degree;
use marching::{History, System};
use surface::{Body, Cruller, Grid, Order, Placement};

/// Node counts on either side of a whole number of clusters, with steps from a tenth of the
/// spacing, where all block lengths occur, to three spacings, where every pair touches the current step.
const CASES: [Case; 7] = [
    Case { panels: [5, 3], order: 3, degree: 2, step: 0.04 },
    Case { panels: [6, 4], order: 4, degree: 4, step: 0.06 },
    Case { panels: [11, 3], order: 1, degree: 6, step: 0.07 },
    Case { panels: [7, 5], order: 2, degree: 8, step: 0.05 },
    Case { panels: [4, 4], order: 5, degree: 4, step: 0.7 },
    Case { panels: [13, 9], order: 1, degree: 2, step: 0.45 },
    Case { panels: [9, 7], order: 2, degree: 6, step: 0.9 },
];

struct Case {
    panels: [usize; 2],
    order: usize,
    degree: usize,
    step: f64,
}

impl Case {
    /// Every product of both kinds of operator, over a history of noise.
    fn products(&self, form: Form, team: Arc<dyn Team>) -> Vec<f64> {
        let body = Body::new(Arc::new(Cruller::default()), Placement::default()).unwrap();
        let order = Order::new(self.order).unwrap();
        let grid = Grid::new(vec![body.panels(self.panels).unwrap()], order).unwrap();
        let size = grid.nodes().len();
        let degree = Degree::new(self.degree).unwrap();
        let rule =
            if self.degree == 4 { NearRule::Polar { radial: 4 } } else { NearRule::Adaptive };
        let layers = Layers::new(&grid, self.step, degree, rule)
            .and_then(|layers| layers.wide_start(self.degree / 2 - 1))
            .unwrap()
            .coupling_by(|_, node| Coupling::combined(1.0 + node.position[2], node.normal[0]))
            .form(form)
            .team(team);
        let layers = if rule == NearRule::Adaptive { layers.low_pass() } else { layers };
        let equations: Vec<Target> = (0..size)
            .map(|node| {
                match node % 3 {
                    // An equation need not lie on its node.
                    _ if node % 41 == 7 => {
                        Target::direction([1.0, node as f64, 0.5], 2.0 + 6.0 * self.step)
                    }
                    _ if node % 41 == 8 => Target::early_point([0.0, 0.1 * node as f64, 9.0], 0.5),
                    0 | 1 if rule == NearRule::Adaptive => {
                        Target::dual(node, self.step * [0.5, 0.13][node % 3], 0.85)
                    }
                    _ => Target::node(node).damping(0.2),
                }
                .jump(0.5)
            })
            .enumerate()
            .map(|(node, target)| if node % 5 == 0 { target.confined() } else { target })
            .collect();
        let probes = [[0.0, 0.1, 0.0], [1.0, 0.0, 0.7], [6.0, 1.0, 0.0], [-900.0, 0.0, 0.0]];
        let targets = [
            &probes.map(Target::point),
            &equations[..3],
            &[Target::direction([1.0, 2.0, 0.5], 2.0 + 6.0 * self.step)],
            &[Target::early_point([0.0, 50.0, 0.0], 42.0)],
        ]
        .concat();
        let (boundary, field) =
            (layers.boundary(&equations).unwrap(), layers.field(&targets).unwrap());

        let (mut system, mut sums) = (boundary.start(), field.start());
        let mut history = History::after_silence(size, system.window(), 3);
        let mut record = History::after_silence(size, field.depth(), 3);
        let (mut product, mut values, mut all) =
            (vec![0.0; size], vec![0.0; targets.len()], Vec::new());
        for step in 3..150 {
            system.past(&history, &mut product);
            all.extend(&product);
            history.push(&noise(size, step));
            record.push(&noise(size, step));
            // First as soon as a step is known, then with a whole block in hand.
            let lead = if step < 40 { 0 } else { FieldOperator::BLOCK - 1 };
            sums.at(step - lead, &record, &mut values);
            all.extend(&values);
        }
        system.present(&noise(size, 0), &mut product);
        let mut row_sums = vec![0.0; size];
        system.present_entries(&mut |entry| row_sums[entry.row] += entry.value);
        [all, product, system.present_diagonal(), row_sums].concat()
    }
}

#[test]
fn every_instruction_set_equals_the_stored_form() {
    for (index, case) in CASES.iter().enumerate() {
        let stored = case.products(Form::Stored, Arc::new(Alone));
        for instructions in InstructionSet::available() {
            let ours = case.products(Form::MatrixFree(instructions), Arc::new(Alone));
            let error = difference(&ours, &stored);
            assert!(error < 1e-13, "case {index} on {instructions}: {error:e}");
        }
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| CASES[1].products(Form::default(), Arc::new(Alone)))
    };
    let alone = on(1);
    assert!(on(2) == alone && on(5) == alone);
}

#[test]
fn every_member_of_a_team_gets_the_whole_result() {
    // Five members are more than some kinds of target have.
    for (members, case) in [(2, &CASES[1]), (3, &CASES[5]), (5, &CASES[3])] {
        let alone = case.products(Form::default(), Arc::new(Alone));
        for ours in in_team(members, |team| case.products(Form::default(), team)) {
            let error = difference(&ours, &alone);
            assert!(error < 1e-14, "{members} members: {error:e}");
        }
    }
}

#[test]
fn members_share_the_weights_of_unequal_bodies_evenly() {
    let body = |scale: f64, x: f64| {
        let placement = Placement::default().scaled(scale).unwrap().moved([x, 0.0, 0.0]).unwrap();
        Body::new(Arc::new(Cruller::default()), placement).unwrap().panels([24, 16]).unwrap()
    };
    let grid = Grid::new(vec![body(1.0, 0.0), body(0.3, 4.0)], Order::new(2).unwrap()).unwrap();
    let size = grid.nodes().len();
    let targets: Vec<Target> = (0..size).map(Target::node).collect();
    let read = in_team(2, |team| {
        let layers = Layers::new(&grid, 0.1, Degree::new(2).unwrap(), NearRule::Adaptive).unwrap();
        let boundary = layers.team(team).boundary(&targets).unwrap();
        let mut system = boundary.start();
        system.past(&History::after_silence(size, system.depth(), 3), &mut vec![0.0; size]);
        system.tally().near_weights_read
    });
    assert!((0.8..1.25).contains(&(read[0] / read[1])), "{read:?}");
}

#[test]
fn a_field_that_is_asked_for_every_step_needs_only_its_window() {
    let body = Body::new(Arc::new(Cruller::default()), Placement::default()).unwrap();
    let grid = Grid::new(vec![body.panels([9, 6]).unwrap()], Order::new(2).unwrap()).unwrap();
    let size = grid.nodes().len();
    let layers = Layers::new(&grid, 0.1, Degree::new(4).unwrap(), NearRule::Adaptive).unwrap();
    // The last is further than a series is long at first.
    let field = layers
        .field(&[[0.0, 0.0, 0.1], [9.0, 0.0, 0.0], [0.0, 130.0, 0.0]].map(Target::point))
        .unwrap();
    assert!(field.window() < 80 && field.depth() > 1300);
    let (mut short, mut whole) =
        (History::new(size, field.window()), History::new(size, field.depth()));
    let (mut sums, mut values, mut exact) = (field.start(), [0.0; 3], [0.0; 3]);
    for step in 0..3000 {
        [&mut short, &mut whole].into_iter().for_each(|history| history.push(&noise(size, step)));
        let Some(step) = step.checked_sub(FieldOperator::BLOCK - 1) else { continue };
        sums.at(step, &short, &mut values);
        if step % 97 == 96 {
            field.start().at(step, &whole, &mut exact);
            assert!(difference(&values, &exact) < 1e-14, "step {step}");
        }
    }
    assert!(exact[2] != 0.0);
}

//! The matrix-free form against the stored matrices, which are the direct sum.

mod common;

use std::sync::Arc;

use assembly::{
    Alone, Coupling, FieldOperator, Form, InstructionSet, Layers, NearRule, Target, Team,
};
use common::{difference, in_team, noise};
use dspline::Degree;
use marching::{History, System};
use surface::{Body, Cruller, Grid, Order, Placement, Tiling};

/// Node counts on either side of a whole number of clusters. The steps go from a tenth of the
/// spacing, where all block lengths occur, to three spacings, where every pair touches the current
/// step.
const CASES: [Case; 7] = [
    Case { panels: [5, 3], order: 3, degree: 2, step: 0.04 },
    Case { panels: [6, 4], order: 4, degree: 4, step: 0.06 },
    Case { panels: [11, 3], order: 1, degree: 6, step: 0.07 },
    Case { panels: [7, 5], order: 2, degree: 8, step: 0.05 },
    Case { panels: [4, 4], order: 5, degree: 4, step: 0.7 },
    Case { panels: [13, 9], order: 1, degree: 2, step: 0.45 },
    Case { panels: [9, 7], order: 2, degree: 6, step: 0.9 },
];

/// The steps that are zero at the start of each history.
const SILENT_STEPS: usize = 3;

fn cruller(placement: Placement, panels: [usize; 2]) -> Tiling {
    Body::new(Arc::new(Cruller::default()), placement).unwrap().panels(panels).unwrap()
}

fn cruller_grid(panels: [usize; 2], order: usize) -> Grid {
    Grid::new(vec![cruller(Placement::default(), panels)], Order::new(order).unwrap()).unwrap()
}

fn adaptive_layers(grid: &Grid, step: f64, degree: usize) -> Layers<'_> {
    Layers::new(grid, step, Degree::new(degree).unwrap(), NearRule::Adaptive).unwrap()
}

/// A discretisation of the cruller.
struct Case {
    panels: [usize; 2],
    order: usize,
    degree: usize,
    step: f64,
}

impl Case {
    fn rule(&self) -> NearRule {
        if self.degree == 4 { NearRule::Polar { radial: 4 } } else { NearRule::Adaptive }
    }

    fn layers<'a>(&self, grid: &'a Grid) -> Layers<'a> {
        let layers = Layers::new(grid, self.step, Degree::new(self.degree).unwrap(), self.rule())
            .and_then(|layers| layers.wide_start(self.degree / 2 - 1))
            .unwrap()
            .coupling_by(|_, node| Coupling::combined(1.0 + node.position[2], node.normal[0]));
        if self.rule() == NearRule::Adaptive { layers.low_pass() } else { layers }
    }

    /// A delay that keeps the far field of the cruller in the past.
    fn far_delay(&self) -> f64 {
        2.0 + 6.0 * self.step
    }

    /// Equations of every kind, mixed. An equation need not lie on its node.
    fn equation(&self, node: usize) -> Target {
        let has_duals = self.rule() == NearRule::Adaptive;
        let target = match (node % 41, node % 3) {
            (7, _) => Target::direction([1.0, node as f64, 0.5], self.far_delay()),
            (8, _) => Target::early_point([0.0, 0.1 * node as f64, 9.0], 0.5),
            (_, 0) if has_duals => Target::dual(node, 0.5 * self.step, 0.85),
            (_, 1) if has_duals => Target::dual(node, 0.13 * self.step, 0.85),
            _ => Target::node(node).damping(0.2),
        };
        let target = target.jump(0.5);
        if node.is_multiple_of(5) { target.confined() } else { target }
    }

    fn field_targets(&self) -> Vec<Target> {
        let probes = [[0.0, 0.1, 0.0], [1.0, 0.0, 0.7], [6.0, 1.0, 0.0], [-900.0, 0.0, 0.0]];
        let mut targets = probes.map(Target::point).to_vec();
        targets.extend((0..3).map(|node| self.equation(node)));
        targets.push(Target::direction([1.0, 2.0, 0.5], self.far_delay()));
        targets.push(Target::early_point([0.0, 50.0, 0.0], 42.0));
        targets
    }

    /// Every product of both kinds of operator, over a history of noise.
    fn products(&self, form: Form, team: Arc<dyn Team>) -> Vec<f64> {
        self.products_with(form, team, |node| self.equation(node))
    }

    /// The same with another `equation` at each node.
    fn products_with(
        &self,
        form: Form,
        team: Arc<dyn Team>,
        equation: impl Fn(usize) -> Target,
    ) -> Vec<f64> {
        let grid = cruller_grid(self.panels, self.order);
        let size = grid.nodes().len();
        let layers = self.layers(&grid).form(form).team(team);
        let equations: Vec<Target> = (0..size).map(equation).collect();
        let boundary = layers.boundary(&equations).unwrap();
        let field = layers.field(&self.field_targets()).unwrap();

        let mut system = boundary.start();
        let mut history = History::after_silence(size, system.window(), SILENT_STEPS);
        let mut on_walls = vec![0.0; size];

        let mut field_sums = field.start();
        let mut record = History::after_silence(size, field.depth(), SILENT_STEPS);
        let mut in_field = vec![0.0; field.targets()];

        let mut products = Vec::new();
        for step in SILENT_STEPS..150 {
            system.past(&history, &mut on_walls);
            products.extend(&on_walls);
            history.push(&noise(size, step));

            // The field is asked for as soon as a step is known, and later with a block in hand.
            record.push(&noise(size, step));
            let lead = if step < 40 { 0 } else { FieldOperator::BLOCK - 1 };
            field_sums.at(step - lead, &record, &mut in_field);
            products.extend(&in_field);
        }

        system.present(&noise(size, 0), &mut on_walls);
        let mut row_sums = vec![0.0; size];
        system.present_entries(&mut |entry| row_sums[entry.row] += entry.value);
        [products, on_walls, system.present_diagonal(), row_sums].concat()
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

/// The stored form takes a slope as a difference over 2e-6 steps, which rounds by 1e-10 of a delay.
#[test]
fn slopes_equal_the_differences_of_the_stored_form() {
    let slope = |node: usize| {
        if node.is_multiple_of(5) { Target::slope(node).confined() } else { Target::slope(node) }
    };

    for case in CASES.iter().filter(|case| case.rule() == NearRule::Adaptive) {
        let stored = case.products_with(Form::Stored, Arc::new(Alone), slope);
        for instructions in InstructionSet::available() {
            let ours = case.products_with(Form::MatrixFree(instructions), Arc::new(Alone), slope);
            let error = difference(&ours, &stored);
            assert!(error < 1e-7, "degree {} on {instructions}: {error:e}", case.degree);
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
        cruller(placement, [24, 16])
    };
    let grid = Grid::new(vec![body(1.0, 0.0), body(0.3, 4.0)], Order::new(2).unwrap()).unwrap();
    let size = grid.nodes().len();
    let targets: Vec<Target> = (0..size).map(Target::node).collect();

    let weights_read = in_team(2, |team| {
        let boundary = adaptive_layers(&grid, 0.1, 2).team(team).boundary(&targets).unwrap();
        let mut system = boundary.start();
        let history = History::after_silence(size, system.depth(), SILENT_STEPS);
        system.past(&history, &mut vec![0.0; size]);
        system.tally().near_weights_read
    });
    assert!((0.8..1.25).contains(&(weights_read[0] / weights_read[1])), "{weights_read:?}");
}

#[test]
fn a_field_that_is_asked_for_every_step_needs_only_its_window() {
    let grid = cruller_grid([9, 6], 2);
    let size = grid.nodes().len();
    // The last probe is further than a series is long at first.
    let probes = [[0.0, 0.0, 0.1], [9.0, 0.0, 0.0], [0.0, 130.0, 0.0]];
    let field = adaptive_layers(&grid, 0.1, 4).field(&probes.map(Target::point)).unwrap();
    assert!(field.window() < 80 && field.depth() > 1300);

    let mut short = History::new(size, field.window());
    let mut whole = History::new(size, field.depth());
    let mut sums = field.start();
    let mut values = [0.0; 3];
    let mut exact = [0.0; 3];
    for latest in 0..3000 {
        short.push(&noise(size, latest));
        whole.push(&noise(size, latest));

        let Some(step) = latest.checked_sub(FieldOperator::BLOCK - 1) else { continue };
        sums.at(step, &short, &mut values);
        if step % 97 == 96 {
            field.start().at(step, &whole, &mut exact);
            assert!(difference(&values, &exact) < 1e-14, "step {step}");
        }
    }
    assert!(exact[2] != 0.0);
}

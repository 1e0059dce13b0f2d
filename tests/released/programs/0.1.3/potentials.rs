//! `assembly`: potentials of a density that is 1 at all times, on the unit sphere and on a torus.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use assembly::{
    Alone, BoundaryOperator, BoundarySystem, Cost, Coupling, Error, FieldOperator, FieldSums, Form,
    InstructionSet, Layers, NearRule, Tally, Target, Team,
};
use dspline::Degree;
use marching::{Entry, History, System};
use surface::{Body, Ellipsoid, Grid, Node, Order, Placement, Sizing, Tiling, Torus};

use super::assert_close;

const STEP: f64 = 0.25;
const DOUBLE: Coupling = Coupling::combined(0.0, 0.0);
const SINGLE: Coupling = Coupling::single(0.0, 1.0);

/// A team of one, with only the required methods.
#[derive(Debug)]
pub struct Solo;

impl Team for Solo {
    fn members(&self) -> usize {
        1
    }

    fn member(&self) -> usize {
        0
    }

    fn add_up(&self, _values: &mut [f64]) {}
}

/// A team of one, with every method.
#[derive(Debug)]
struct Complete;

impl Team for Complete {
    fn members(&self) -> usize {
        Alone.members()
    }

    fn member(&self) -> usize {
        Alone.member()
    }

    fn add_up(&self, values: &mut [f64]) {
        Alone.add_up(values)
    }

    fn share_of(&self, len: usize) -> Range<usize> {
        0..len
    }

    fn gather(&self, values: &[f64]) -> Vec<f64> {
        values.to_vec()
    }
}

fn sphere() -> Grid {
    let body = Body::new(Arc::new(Ellipsoid::sphere(1.0).unwrap()), Placement::default()).unwrap();
    let order = Order::new(6).unwrap();
    Grid::new(vec![Tiling::new(&body, &Sizing::new(order)).unwrap()], order).unwrap()
}

fn layers(grid: &Grid) -> Layers<'_> {
    Layers::new(grid, STEP, Degree::new(4).unwrap(), NearRule::Adaptive).unwrap()
}

fn constant(grid: &Grid, depth: usize) -> History {
    let mut history = History::new(grid.nodes().len(), depth);
    (0..100).for_each(|_| history.push(&vec![1.0; grid.nodes().len()]));
    history
}

fn potential(grid: &Grid, layers: Layers, target: Target) -> f64 {
    let operator: FieldOperator = layers.field(&[target]).unwrap();
    assert!(operator.targets() == 1 && operator.depth() >= FieldOperator::BLOCK);
    let (mut sums, mut value): (FieldSums<'_>, _) = (operator.start(), [0.0]);
    sums.at(99, &constant(grid, operator.depth()), &mut value);
    value[0]
}

#[test]
fn static_potentials_of_the_sphere() -> Result<(), Error> {
    let (grid, outside) = (sphere(), Target::point([0.0, 2.0, 0.0]));
    let sets = InstructionSet::available().into_iter().map(Form::MatrixFree);
    for form in sets.chain([Form::Stored, Form::default()]) {
        for (coupling, target, exact) in [
            (SINGLE, outside, 0.5),
            (SINGLE, Target::node(3), 1.0),
            (SINGLE, Target::direction([0.0, 0.0, 1.0], 3.0), 1.0),
            (DOUBLE, outside, 0.0),
            (DOUBLE, Target::node(3), -0.5),
            (DOUBLE, Target::node(3).jump(0.5).damping(0.1), 0.0),
            (DOUBLE, Target::dual(3, 0.1, 0.8), 0.5 - 0.8),
        ] {
            let layers = layers(&grid).wide_start(1)?.coupling(coupling).form(form);
            assert_close(potential(&grid, layers, target), exact, 1e-3);
        }
    }
    // By symmetry, each of the six patches gives a sixth of the far field.
    let one_patch = layers(&grid)
        .coupling_by(|_patch: usize, node: &Node| Coupling::single(0.0, 6.0 * node.weight.signum()))
        .restricted_to(|patch| patch == 0);
    assert_close(potential(&grid, one_patch, Target::direction([1.0; 3], 3.0)), 1.0, 1e-3);
    Ok(())
}

#[test]
fn the_polar_rule_on_a_torus() -> Result<(), Box<dyn std::error::Error>> {
    let torus = Body::new(Arc::new(Torus::default()), Placement::default())?;
    let grid = Grid::new(vec![torus.panels([9, 6])?], Order::new(4)?)?;
    let layers = Layers::new(&grid, STEP, Degree::new(2)?, NearRule::Polar { radial: 8 })?;
    assert_close(potential(&grid, layers.coupling(DOUBLE), Target::node(0)), -0.5, 1e-4);
    Ok(())
}

#[test]
fn the_rows_of_the_single_layer_sum_to_one() -> Result<(), Error> {
    let grid = sphere();
    let size = grid.nodes().len();
    let equations: Vec<Target> = (0..size).map(Target::node).collect();
    let teams: [Arc<dyn Team>; 3] = [Arc::new(Alone), Arc::new(Solo), Arc::new(Complete)];
    for team in teams {
        assert_eq!((team.share_of(5), team.gather(&[2.0])), (0..5, vec![2.0]));
        let operator: BoundaryOperator = layers(&grid).team(team).boundary(&equations)?;
        let mut system: BoundarySystem<'_> = operator.start();
        let (mut past, mut present) = (vec![0.0; size], vec![0.0; system.size()]);
        system.past(&constant(&grid, system.depth()), &mut past);
        system.present(&vec![1.0; size], &mut present);
        (0..size).for_each(|row| assert_close(past[row] + present[row], 1.0, 1e-3));

        let once: Tally = system.tally();
        let twice: Tally = [once, Tally::default(), once].into_iter().sum();
        let Tally { far_seconds, near_seconds, near_weights_read, .. } = twice;
        let single = [once.far_seconds, once.near_seconds, once.near_weights_read];
        assert_eq!([far_seconds, near_seconds, near_weights_read], single.map(|x| 2.0 * x));
        assert_eq!(operator.stored_entries(0, |_| {}), None);
    }
    let (stored, mut sums) =
        (layers(&grid).form(Form::Stored).boundary(&equations)?, vec![0.0; size]);
    for lag in 0..=stored.start().depth() {
        stored.stored_entries(lag, |Entry { row, column: _, value }| sums[row] += value).unwrap();
    }
    sums.iter().for_each(|&sum| assert_close(sum, 1.0, 1e-3));

    let cost: Cost = layers(&grid).boundary_cost(&equations)?;
    assert!([cost.bytes, cost.near_weights, cost.quadrature_points].iter().all(|&x| x > 0.0));
    assert!([cost.weights_read, cost.present_weights, cost.far_work].iter().all(|&x| x >= 0.0));
    assert!(layers(&grid).field_cost(&equations[..1])?.bytes > Cost::default().bytes);
    assert!(InstructionSet::best().peak(Duration::from_millis(1)) > 0.0);
    Ok(())
}

#[test]
fn errors() {
    let grid = sphere();
    let new = |step, rule| Layers::new(&grid, step, Degree::new(2).unwrap(), rule).err();
    assert_eq!(new(-1.0, NearRule::Adaptive), Some(Error::Step(-1.0)));
    assert_eq!(new(STEP, NearRule::Polar { radial: 8 }), Some(Error::NoNeighbourhood));
    assert!(matches!(layers(&grid).wide_start(995), Err(Error::Spline(dspline::Error::Width(_)))));
    assert_eq!(layers(&grid).field(&[Target::node(usize::MAX)]).err(), Some(Error::Target(0)));
    let none = Error::Equations { targets: 0, nodes: grid.nodes().len() };
    assert_eq!(layers(&grid).boundary(&[]).err(), Some(none));
    assert_ne!(Error::from(dspline::Error::Degree(3)), Error::Degree(3));
}

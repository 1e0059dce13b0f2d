//! Near assembly, the far kernel and a whole step, on the 18 × 12 cruller at order 6.
//!
//! The stored baseline takes 5 GB. `cargo bench -p assembly -- step` compares it with the
//! matrix-free form.

use std::cell::LazyCell;
use std::error::Error;
use std::sync::Arc;

use assembly::{Coupling, FieldOperator, Form, InstructionSet, Layers, NearRule, Target};
use criterion::{Criterion, Throughput};
use dspline::Degree;
use marching::{History, March, Method, Solver, System};
use surface::{Body, Cruller, Grid, Order, Placement};

/// A whole number of every block length.
const STEPS: usize = 96;

fn full_history(nodes: usize, depth: usize) -> History {
    let mut history = History::new(nodes, depth);
    let state: Vec<f64> = (0..nodes).map(|node| (node as f64).sin()).collect();
    (0..depth).for_each(|_| history.push(&state));
    history
}

fn main() -> Result<(), Box<dyn Error>> {
    let body = Body::new(Arc::new(Cruller::default()), Placement::default())?;
    let grid = Grid::new(vec![body.panels([18, 12])?], Order::new(6)?)?;
    let (nodes, degree) = (grid.nodes().len(), Degree::new(4)?);
    let layers = |form| {
        let layers = Layers::new(&grid, grid.spacing(), degree, NearRule::Polar { radial: 16 });
        layers.unwrap().coupling(Coupling::combined(1.0, 2.0)).form(form)
    };
    let equations: Vec<Target> = (0..nodes).map(|node| Target::node(node).jump(0.5)).collect();
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();

    let mut group = criterion.benchmark_group("near assembly");
    group.throughput(Throughput::Elements(1024)).bench_function("targets", |bench| {
        bench.iter(|| layers(Form::default()).field(&equations[..1024]));
    });
    group.finish();

    let mut group = criterion.benchmark_group("far kernel");
    let above = |node: &surface::Node| Target::point([node.position[0], node.position[1], 2.0]);
    let probes: Vec<Target> = grid.nodes()[..2048].iter().map(above).collect();
    group.throughput(Throughput::Elements((probes.len() * nodes * FieldOperator::BLOCK) as u64));
    for instructions in InstructionSet::available() {
        let field = layers(Form::MatrixFree(instructions)).field(&probes)?;
        let (history, mut values) = (full_history(nodes, field.depth()), vec![0.0; probes.len()]);
        group.bench_function(instructions.to_string(), |bench| {
            bench.iter(|| {
                let mut sums = field.start();
                for step in history.steps() - FieldOperator::BLOCK..history.steps() {
                    sums.at(step, &history, &mut values);
                }
            });
        });
    }
    group.finish();

    let mut group = criterion.benchmark_group("step");
    for (name, form, steps) in
        [("stored", Form::Stored, 4), ("matrix-free", Form::default(), STEPS)]
    {
        let operator = LazyCell::new(|| layers(form).boundary(&equations).unwrap());
        let data = vec![1.0; nodes];
        group.throughput(Throughput::Elements(steps as u64)).bench_function(name, |bench| {
            let solver = Solver::new(&operator.start(), Method::published(degree)).unwrap();
            let history = full_history(nodes, operator.start().depth());
            bench.iter(|| {
                let mut march = March::from_history(operator.start(), &solver, history.clone());
                (0..steps).map(|_| march.step(&data)[0]).sum::<f64>()
            });
        });
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}

//! Each part of the solver against the limit that binds it.

use std::time::Instant;

use anyhow::Result;
use assembly::{FieldOperator, Form, InstructionSet, Target};
use marching::System;

use super::limits::{Limits, peak};
use super::readings::{Reading, Unit};
use crate::experiments::published::PlaneWave;
use crate::fixture::{Fixture, Formulation, RADIAL, STEPS, full_history};

/// Of the published corrector.
const SWEEPS: usize = 8;

/// The least time of a few calls, since other work on the machine only ever adds to it.
fn least_seconds(calls: usize, mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let started = Instant::now();
        work();
        started.elapsed().as_secs_f64()
    };
    (0..calls).map(time).fold(f64::INFINITY, f64::min)
}

/// The useful multiply-adds of one block of a field, and its time.
fn field_block(
    fixture: &Fixture,
    targets: &[Target],
    instructions: InstructionSet,
) -> Result<[f64; 2]> {
    let field = fixture.layers()?.form(Form::MatrixFree(instructions)).field(targets)?;
    let history = full_history(fixture.grid.nodes().len(), field.depth());
    let mut values = vec![0.0; targets.len()];
    let seconds = least_seconds(3, || {
        let mut sums = field.start();
        for step in history.steps() - FieldOperator::BLOCK..history.steps() {
            sums.at(step, &history, &mut values);
        }
    });
    Ok([
        (fixture.degree.taps() * targets.len() * FieldOperator::BLOCK) as f64 * fixture.nodes(),
        seconds,
    ])
}

pub fn parts(limits: &Limits) -> Result<Vec<Reading>> {
    let fixture = Fixture::cruller(27, Formulation::Published)?;
    let (built, nodes, taps) =
        (fixture.build(Form::default())?, fixture.nodes(), fixture.degree.taps() as f64);
    let timing = built.step_timing(STEPS);
    // The polar rule has 8 n_r² points. Each gives 2q + 2 lags of weights to the nodes of its panel.
    let panel = fixture.grid.nodes_of(0).len() as f64;
    let assembled = nodes * (8 * RADIAL * RADIAL) as f64 * panel * taps;
    let far_pairs = nodes * (nodes - 9.0 * panel);

    let (system, mut present) = (built.operator.start(), 0.0);
    system.present_entries(&mut |_| present += 8.0);
    let (state, mut product) = (vec![1.0; system.size()], vec![0.0; system.size()]);
    let corrector =
        least_seconds(20, || (0..SWEEPS).for_each(|_| system.present(&state, &mut product)));

    let slice: Vec<Target> = PlaneWave::clear_points().map(Target::point).collect();
    let [evaluated, evaluation] = field_block(&fixture, &slice, InstructionSet::best())?;
    Ok(vec![
        limits.multiply_adds("assembly", assembled, built.seconds),
        limits.bytes("near sum", timing.near_bytes, timing.near_seconds),
        limits.multiply_adds("far sum", taps * far_pairs, timing.far_seconds),
        limits.bytes("corrector", SWEEPS as f64 * present, corrector),
        limits.multiply_adds("field evaluation", evaluated, evaluation),
        Reading::new("time of the assembly", built.seconds, Unit::Seconds),
        Reading::new("time of a step", timing.seconds, Unit::Seconds),
        Reading::new("time of its far sum", timing.far_seconds, Unit::Seconds),
        Reading::new("time of its near sum", timing.near_seconds, Unit::Seconds),
        Reading::new("time of its corrector", corrector, Unit::Seconds),
    ])
}

pub fn kernel(_: &Limits) -> Result<Vec<Reading>> {
    let fixture = Fixture::cruller(18, Formulation::Published)?;
    let above = |node: &surface::Node| Target::point([node.position[0], node.position[1], 2.0]);
    let probes: Vec<Target> = fixture.grid.nodes()[..2048].iter().map(above).collect();
    let reading = |instructions: InstructionSet| {
        let [count, seconds] = field_block(&fixture, &probes, instructions)?;
        let what = format!("{instructions}, against its own peak");
        Ok(Reading::new(what, count / seconds, Unit::MultiplyAddsPerSecond)
            .against(peak(instructions)))
    };
    InstructionSet::available().into_iter().map(reading).collect()
}

pub fn stored(limits: &Limits) -> Result<Vec<Reading>> {
    let fixture = Fixture::cruller(18, Formulation::Published)?;
    let (stored, ours) = (fixture.build(Form::Stored)?, fixture.build(Form::default())?);
    let mut entries = 0.0;
    for lag in 0..=stored.operator.start().depth() {
        let reads = if lag == 0 { SWEEPS as f64 } else { 1.0 };
        stored.operator.stored_entries(lag, |_| entries += reads);
    }
    let turns = [(); 3].map(|()| [stored.step_timing(4).seconds, ours.step_timing(STEPS).seconds]);
    let [stored, ours] =
        [0, 1].map(|k| turns.iter().map(|turn| turn[k]).fold(f64::INFINITY, f64::min));
    Ok(vec![
        limits.bytes("stored matrices, at 12 bytes an entry", 12.0 * entries, stored),
        Reading::new("time of a stored step", stored, Unit::Seconds),
        Reading::new("time of a matrix-free step", ours, Unit::Seconds),
        Reading::new("the first over the second", stored / ours, Unit::Ratio),
    ])
}

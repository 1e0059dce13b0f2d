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
    let history = full_history(fixture.grid.nodes().len(), [field.depth(); 2], |_| ());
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

/// Those beyond the nine panels of the polar rule.
fn far_pairs(fixture: &Fixture) -> f64 {
    fixture.nodes() * (fixture.nodes() - 9.0 * fixture.grid.nodes_of(0).len() as f64)
}

pub fn parts(limits: &Limits) -> Result<Vec<Reading>> {
    let fixture = Fixture::cruller(27, Formulation::Published)?;
    let (built, nodes, taps) =
        (fixture.build(Form::default())?, fixture.nodes(), fixture.degree.taps() as f64);
    let (timing, weight_bytes) = (
        built.step_timing(STEPS),
        fixture.layers()?.boundary_cost(&fixture.equations())?.weight_bytes,
    );
    // The polar rule has 8 n_r² points. Each gives 2q + 2 lags of weights to the nodes of its panel.
    let panel = fixture.grid.nodes_of(0).len() as f64;
    let assembled = nodes * (8 * RADIAL * RADIAL) as f64 * panel * taps;

    let (system, mut present) = (built.operator.start(), 0.0);
    system.present_entries(&mut |_| present += 8.0);
    let (state, mut product) = (vec![1.0; system.size()], vec![0.0; system.size()]);
    let corrector =
        least_seconds(20, || (0..SWEEPS).for_each(|_| system.present(&state, &mut product)));

    let slice: Vec<Target> = PlaneWave::clear_points().map(Target::point).collect();
    let [evaluated, evaluation] = field_block(&fixture, &slice, InstructionSet::best())?;
    Ok(vec![
        limits.multiply_adds("assembly", assembled, built.seconds),
        limits.bytes("near sum", weight_bytes * timing.near_weights, timing.near_seconds),
        limits.multiply_adds("far sum", taps * far_pairs(&fixture), timing.far_seconds),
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
    let mut readings = Vec::new();
    for instructions in InstructionSet::available() {
        let far_seconds =
            fixture.build(Form::MatrixFree(instructions))?.step_timing(STEPS).far_seconds;
        let on_walls = [fixture.degree.taps() as f64 * far_pairs(&fixture), far_seconds];
        for (place, [count, seconds]) in
            [("walls", on_walls), ("probes", field_block(&fixture, &probes, instructions)?)]
        {
            let what = format!("{instructions} at the {place}, against its own peak");
            readings.push(
                Reading::new(what, count / seconds, Unit::MultiplyAddsPerSecond)
                    .against(peak(instructions)),
            );
        }
    }
    Ok(readings)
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

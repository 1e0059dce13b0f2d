//! The fast sum against the direct one, and its growth with the nodes, on a rigid cruller of order 6.

use anyhow::Result;
use assembly::Form;
use rayon::ThreadPoolBuilder;

use super::limits::Limits;
use super::readings::{Reading, Unit};
use crate::fixture::{Digits, Fixture};
use crate::memory::peak_bytes;

/// A whole number of every block of the direct sum, and of the fast one. Fewer steps would count some blocks too often.
const STEPS: [usize; 2] = [96, 192];
/// On the largest grids, the longest block will do. The time of a step is then a little too long.
const FEW_STEPS: usize = 64;
/// A pulse takes at most this many steps, over √N, to pass the cruller.
const PASSAGE: f64 = 2.1;

struct Measured {
    nodes: f64,
    setup: f64,
    step: f64,
}

/// Times one size, and adds its readings.
fn measure(around: usize, digits: Option<Digits>, readings: &mut Vec<Reading>) -> Result<Measured> {
    let fixture = Fixture::rigid_cruller(around, digits)?;
    let nodes = fixture.nodes();
    let steps = if nodes > 2e5 { FEW_STEPS } else { STEPS[usize::from(digits.is_some())] };
    let (result, bytes) = peak_bytes(|| {
        fixture
            .build(Form::default())
            .map(|built| (built.seconds, built.step_timing(steps).seconds))
    });
    let (setup, step) = result?;
    let sum =
        digits.map_or("direct".to_owned(), |digits| format!("{digits:?} digits").to_lowercase());
    let what = |what| format!("{nodes} nodes, {sum}: {what}");
    readings.push(Reading::new(what("set-up for each node"), setup / nodes, Unit::Seconds));
    readings.push(Reading::new(what("a step for each node"), step / nodes, Unit::Seconds));
    readings.extend(bytes.map(|bytes| Reading::new(what("peak memory"), bytes, Unit::Bytes)));
    Ok(Measured { nodes, setup, step })
}

pub fn against_direct(_: &Limits) -> Result<Vec<Reading>> {
    let mut readings = Vec::new();
    for around in [9, 15, 29, 66] {
        // From the least memory up, since the allocator may keep what a larger operator took.
        let three = measure(around, Some(Digits::Three), &mut readings)?;
        let six = measure(around, Some(Digits::Six), &mut readings)?;
        let direct = measure(around, None, &mut readings)?;
        readings.extend([("three", three), ("six", six)].map(|(digits, fast)| {
            Reading::new(
                format!("speed-up of the step at {digits} digits"),
                direct.step / fast.step,
                Unit::Ratio,
            )
        }));
    }
    Ok(readings)
}

pub fn growth(_: &Limits) -> Result<Vec<Reading>> {
    let mut readings = Vec::new();
    let small = measure(33, Some(Digits::Three), &mut readings)?;
    let large = measure(129, Some(Digits::Three), &mut readings)?;
    let power = (large.step / small.step).ln() / (large.nodes / small.nodes).ln();
    readings.push(Reading::new("the power of N by which a step grows", power, Unit::Ratio));
    Ok(readings)
}

pub fn million(_: &Limits) -> Result<Vec<Reading>> {
    let mut readings = Vec::new();
    let Measured { nodes, setup, step } = measure(206, Some(Digits::Three), &mut readings)?;
    let passage = setup + PASSAGE * nodes.sqrt() * step;
    readings.push(Reading::new("forecast for the passage of a pulse", passage, Unit::Seconds));
    Ok(readings)
}

pub fn threads(_: &Limits) -> Result<Vec<Reading>> {
    let built = Fixture::rigid_cruller(29, Some(Digits::Three))?.build(Form::default())?;
    // Other work on the machine only adds to a time, so the least of two turns is kept.
    let mut least = [f64::INFINITY; 2];
    for threads in [1, 2, 1, 2] {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        least[threads - 1] =
            least[threads - 1].min(pool.install(|| built.step_timing(STEPS[1]).seconds));
    }
    Ok(vec![Reading::new("speed-up of a step, 19,836 nodes", least[0] / least[1], Unit::Ratio)])
}

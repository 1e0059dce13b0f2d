//! Whole runs of the program: against the first release, and on two ranks against one.

use anyhow::Result;

use super::limits::Limits;
use super::program::{FIRST_RELEASE, Program};
use super::readings::Reading;
use super::scenes::{LARGEST, RigidCruller, TORUS};
use crate::timing::least_by_turns;

/// The turns of the paper's torus, of which the fastest counts. Each takes about a second.
const TORUS_TURNS: usize = 9;

/// The turns of the paper's largest run, which is the slowest to repeat.
const LARGEST_TURNS: usize = 2;

/// The turns of the cruller's set-up.
const SETUP_TURNS: usize = 3;

/// The scene whose set-up is timed. Its grid resolves the pulse to about three digits, and its run
/// ends at once.
const SETUP_ONLY: RigidCruller = RigidCruller { around: 29, width: 0.13, end: 0.3 };

/// The scene that the ranks share. Its pulse is narrower in proportion to its finer grid.
const FOR_RANKS: RigidCruller = RigidCruller { around: 44, width: 0.085, end: 5.0 };

/// Times three scenes with this program against the first release.
pub fn against_first_release(_: &Limits) -> Result<Vec<Reading>> {
    let old = Program::of_commit(FIRST_RELEASE)?;
    let new = Program::current()?;
    let whole_runs = |turns, scene| {
        least_by_turns(turns, || Ok(old.run(scene)?.seconds), || Ok(new.run(scene)?.seconds))
    };

    let torus = whole_runs(TORUS_TURNS, TORUS)?;
    let largest = whole_runs(LARGEST_TURNS, LARGEST)?;
    let setup = least_by_turns(
        SETUP_TURNS,
        || Ok(old.run(&SETUP_ONLY.for_first_release())?.stages.setup),
        || Ok(new.run(&SETUP_ONLY.with_fast_sum())?.stages.setup),
    )?;

    let mut readings = Vec::new();
    readings.extend(comparison("the paper's torus, whole run", torus));
    readings.extend(comparison("the paper's largest run", largest));
    readings.extend(comparison("set-up of a rigid cruller, 19,836 nodes", setup));
    Ok(readings)
}

/// The seconds of the old program and of the new one, and their ratio.
fn comparison(what: &str, [old, new]: [f64; 2]) -> [Reading; 3] {
    [
        Reading::seconds(format!("{what}, version 0.1.3"), old),
        Reading::seconds("the same now", new),
        Reading::ratio("speed-up", old / new),
    ]
}

/// Times a run with the fast sum on two ranks against one, each of one thread.
pub fn ranks(_: &Limits) -> Result<Vec<Reading>> {
    let program = Program::with_mpi()?;
    let one = program.run_on_ranks(&FOR_RANKS.with_fast_sum(), 1)?;
    let two = program.run_on_ranks(&FOR_RANKS.with_fast_sum(), 2)?;

    let mut readings = vec![
        Reading::ratio("speed-up of the set-up, 45,936 nodes", one.stages.setup / two.stages.setup),
        Reading::ratio("speed-up of the steps", one.stages.stepping / two.stages.stepping),
    ];
    readings.extend(Reading::memory("peak memory of one rank", one.peak_bytes));
    readings.extend(Reading::memory("of the larger of two", two.peak_bytes));
    Ok(readings)
}

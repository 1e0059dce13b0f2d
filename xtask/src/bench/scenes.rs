//! Whole runs of the program: against the first release, and on two ranks against one.

use anyhow::Result;

use super::limits::Limits;
use super::program::{Program, Usage};
use super::readings::{Reading, Unit};

/// The paper's experiment of section 4.1, on 1,944 nodes.
const TORUS: &str = r#"obstacle = [{ shape = "torus", panels = [9, 6] }]
source = [{ kind = "interior", position = [0.9, -0.2, 0.1], signal = { kind = "gaussian", amplitude = 5, delay = 6, width = 1 } }]
time = { end = 27, step = 0.1 }
solver = { scheme = "published", order = 6, coupling = { a = 1, b = 2 } }
output = { probes = [[1.3, 0.1, 0.8]] }
"#;

/// The paper's largest run.
pub const LARGEST: &str = r#"obstacle = [{ shape = "cruller", panels = [27, 18] }]
source = [{ kind = "plane", direction = [-0.2, 0.1, -1], signal = { kind = "gaussian", delay = 3, width = 0.15 } }]
time = { end = 10, step = 0.0359585 }
solver = { scheme = "published", order = 6, coupling = { a = 1, b = 2 } }
output = { probes = [[-0.2, 0, 1]], density = false }
"#;

/// A rigid cruller of order 6 with no congruent patches, and a pulse of this `width` until `end`.
fn cruller(around: usize, width: f64, end: f64, solver: &str) -> String {
    let (across, delay) = (2 * around / 3, 0.6 + 6.0 * width);
    format!(
        r#"obstacle = [{{ shape = "cruller", panels = [{around}, {across}], boundary = "hard" }}]
source = [{{ kind = "plane", direction = [0, 0, -1], signal = {{ kind = "gaussian", delay = {delay}, width = {width} }} }}]
time = {{ end = {end} }}
solver = {{ order = 6, {solver} }}
output = {{ probes = [[0, 0, 1]], density = false }}
"#
    )
}

/// The least of a `part` of each program's usage, over some `turns`. Other work on the machine only adds to a time.
fn least(
    turns: usize,
    runs: [&dyn Fn() -> Result<Usage>; 2],
    part: fn(Usage) -> f64,
) -> Result<[f64; 2]> {
    let mut least = [f64::INFINITY; 2];
    for (index, run) in runs.iter().enumerate().cycle().take(2 * turns) {
        least[index] = least[index].min(part(run()?));
    }
    Ok(least)
}

pub fn against_first_release(_: &Limits) -> Result<Vec<Reading>> {
    let (old, new) = (Program::first_release()?, Program::current()?);
    let torus = least(9, [&|| old.run(TORUS), &|| new.run(TORUS)], |usage| usage.wall_seconds)?;
    let largest =
        least(2, [&|| old.run(LARGEST), &|| new.run(LARGEST)], |usage| usage.wall_seconds)?;
    // The grid resolves this pulse to about three digits. Only the set-up is timed, so the run ends at once.
    let scenes = ["", "fast_sum = true"].map(|solver| cruller(29, 0.13, 0.3, solver));
    let setup =
        least(3, [&|| old.run(&scenes[0]), &|| new.run(&scenes[1])], |usage| usage.seconds.setup)?;
    let readings = |(what, [old, new]): (&str, [f64; 2])| {
        [
            Reading::new(format!("{what}, version 0.1.3"), old, Unit::Seconds),
            Reading::new("the same now", new, Unit::Seconds),
            Reading::new("speed-up", old / new, Unit::Ratio),
        ]
    };
    let all = [
        ("the paper's torus, whole run", torus),
        ("the paper's largest run", largest),
        ("set-up of a rigid cruller, 19,836 nodes", setup),
    ];
    Ok(all.into_iter().flat_map(readings).collect())
}

pub fn ranks(_: &Limits) -> Result<Vec<Reading>> {
    let (program, scene) = (Program::with_ranks()?, cruller(44, 0.085, 5.0, "fast_sum = true"));
    let (one, two) = (program.run_ranks(&scene, 1)?, program.run_ranks(&scene, 2)?);
    let mut readings = vec![
        Reading::new(
            "speed-up of the set-up, 45,936 nodes",
            one.seconds.setup / two.seconds.setup,
            Unit::Ratio,
        ),
        Reading::new(
            "speed-up of the steps",
            one.seconds.stepping / two.seconds.stepping,
            Unit::Ratio,
        ),
    ];
    for (what, usage) in [("peak memory of one rank", one), ("of the larger of two", two)] {
        readings.extend(usage.bytes.map(|bytes| Reading::new(what, bytes, Unit::Bytes)));
    }
    Ok(readings)
}

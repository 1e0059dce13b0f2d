//! Everyday jobs with default settings, against the last release.

use anyhow::Result;

use super::limits::Limits;
use super::program::{LAST_RELEASE, Program};
use super::readings::Reading;
use crate::timing::least_by_turns;

/// The turns of each job, of which the fastest counts.
const TURNS: usize = 2;

/// The name and the scene of each job. All are in air.
const JOBS: [(&str, &str); 6] = [
    (
        "a ball at ka = 20",
        r#"obstacle = { shape = "sphere", radius = 0.1, boundary = "hard" }
        source = { kind = "plane", direction = [0, 0, -1] }
        output.frequencies = { from = 100, to = 10918, points = 40 }
        output.probes = [[0, 0, 0.12], [0.2, 0, 0], [0, 0, -0.15]]"#,
    ),
    (
        "a barrier to 250 Hz",
        r#"plane = { normal = [0, 0, 1] }
        obstacle = { shape = "box", size = [0.3, 6, 2], center = [0.15, 0, 1], boundary = "hard" }
        source = { kind = "point", position = [-3, 0, 0.5] }
        output.frequencies = { from = 31.5, to = 250, points = 37 }
        output.probes = [[3, 0, 1.5], [8, 0, 1.5]]"#,
    ),
    (
        "a cabinet to 5 kHz",
        r#"obstacle = { shape = "box", size = [0.2, 0.15, 0.25], boundary = "hard" }
        source = { kind = "acceleration", part = "+x" }
        output.frequencies = { from = 50, to = 5000, points = 60 }
        output.probes = [[1, 0, 0], [0, 1, 0], [-1, 0, 0]]"#,
    ),
    (
        "a dome to 16 kHz",
        r#"plane = { normal = [0, 0, 1] }
        obstacle = { shape = "sphere", radius = 0.05, center = [0, 0, -0.03], boundary = "hard" }
        source = { kind = "acceleration" }
        output.frequencies = { from = 125, to = 16000, points = 60 }
        output.probes = [[0, 0, 1], [0.5, 0, 0.866], [0.866, 0, 0.5]]"#,
    ),
    (
        "a room of 30 m³ to 180 Hz",
        r#"source = { kind = "point", position = [-0.9, -0.6, -0.05] }
        output.frequencies = { from = 25, to = 180, points = 150 }
        output.probes = [[1, 0.7, 0.35]]
        [[obstacle]]
        shape = "box"
        size = [4, 3, 2.5]
        enclosure = true
        boundary = "impedance"
        admittance = 0.01
        part.name = "+z"
        part.admittance.absorption = [[63, 0.2], [125, 0.4], [250, 0.7], [500, 0.85]]"#,
    ),
    (
        "a round room to 450 Hz",
        r#"source = { kind = "point", position = [0.4, 0.2, 0.5] }
        output.frequencies = { from = 20, to = 450, points = 140 }
        output.probes = [[-0.6, 0.3, 0.2], [0, 0, -1.2]]
        [[obstacle]]
        shape = "sphere"
        radius = 1.5
        enclosure = true
        boundary = "impedance"
        admittance = 0.03"#,
    ),
];

fn in_air(keys: &str) -> String {
    format!("medium = \"air\"\n{keys}")
}

/// Times each job on one thread, with this program and with the last release.
pub fn run(_: &Limits) -> Result<Vec<Reading>> {
    let programs = [Program::of_commit(LAST_RELEASE)?, Program::current()?];
    let mut readings = Vec::new();

    for (name, keys) in JOBS {
        let seconds = |program: &Program| Ok(program.run_on_one_thread(&in_air(keys))?.seconds);
        let [old, new] = least_by_turns(TURNS, || seconds(&programs[0]), || seconds(&programs[1]))?;

        readings.push(Reading::seconds(name, new));
        readings.push(Reading::ratio("speed-up since version 0.1.8", old / new));
    }
    Ok(readings)
}

#[test]
fn every_scene_is_valid() -> Result<()> {
    for (_, keys) in JOBS {
        tdie_io::Scene::parse(&in_air(keys), "scene.toml")?;
    }
    Ok(())
}

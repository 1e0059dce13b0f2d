//! Jobs of the size that a design takes, with default settings.

use anyhow::Result;

use super::limits::Limits;
use super::program::Program;
use super::readings::Reading;

/// The name and the scene of each job.
const JOBS: [(&str, &str); 3] = [
    ("a furnished studio to 250 Hz", include_str!("../../scenes/studio.toml")),
    ("a two-way loudspeaker to 20 kHz", include_str!("../../scenes/loudspeaker.toml")),
    ("a thin barrier of 10 m to 2.5 kHz", include_str!("../../scenes/barrier.toml")),
];

/// Times each job once, on all threads.
pub fn run(_: &Limits) -> Result<Vec<Reading>> {
    let program = Program::current()?;
    JOBS.iter()
        .map(|&(name, scene)| Ok(Reading::seconds(name, program.run(scene)?.seconds)))
        .collect()
}

#[test]
fn every_scene_is_valid() -> Result<()> {
    for (_, scene) in JOBS {
        tdie_io::Scene::parse(scene, "scene.toml")?;
    }
    Ok(())
}

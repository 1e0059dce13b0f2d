//! The `scenes` task: some scenes of the random study, with a line on each.

use std::process::ExitCode;

use anyhow::Result;

use crate::commands::workspace_root;
use crate::experiments::random::{Family, Log, RandomScene};
use crate::lab::{Lab, Size};

/// Solve scenes of the study `random`, and print what came of each
#[derive(clap::Args)]
pub struct Arguments {
    /// The seed of the first scene
    first: u64,
    /// The number of scenes. The study finds them in its cache, so processes can share its work.
    #[arg(default_value_t = 1)]
    count: u64,
    /// The family of the scenes
    #[arg(long, value_enum, default_value_t = Family::Separate)]
    family: Family,
    /// Print each run and each miss, and use no cache
    #[arg(long)]
    runs: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let lab = Lab::new(Size::Default, &workspace_root().join("target/convergence/cache"))?;

    for seed in (arguments.first..).take(arguments.count as usize) {
        let scene = RandomScene { family: arguments.family, seed };
        let trial = if arguments.runs { scene.trial(Log::Printed) } else { lab.run(&scene)? };
        println!("{seed}: {trial}");
    }
    Ok(ExitCode::SUCCESS)
}

//! `tdie run`: solving a scene.

use std::path::PathBuf;
use std::time::Duration;

use tdie::io::{Existing, Job};

use crate::failure::Failure;
use crate::machine::Machine;
use crate::ranks::Ranks;
use crate::terminal::say;

/// Solve a scene, and write its signals and a report
#[derive(clap::Args)]
pub struct Arguments {
    /// The scene file (TOML)
    scene: PathBuf,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    machine: Machine,
}

/// Options of every command that solves.
#[derive(clap::Args)]
pub struct Results {
    /// The folder for the results, made if missing
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Replace an earlier result in that folder
    #[arg(long)]
    overwrite: bool,
    /// Continue from the checkpoint in that folder, also to a later end
    #[arg(long, conflicts_with = "overwrite")]
    resume: bool,
    /// The time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = duration)]
    checkpoint_every: Duration,
}

impl Results {
    pub fn apply<'a>(&self, job: Job<'a>) -> Job<'a> {
        let existing = match (self.resume, self.overwrite) {
            (true, _) => Existing::Resume,
            (_, true) => Existing::Replace,
            _ => Existing::Keep,
        };
        job.existing(existing).checkpoint_every(self.checkpoint_every)
    }
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, 0 or more")
}

pub fn run(arguments: &Arguments, ranks: &Ranks) -> Result<(), Failure> {
    arguments.machine.with_job(ranks, &arguments.scene, |job, monitor| {
        let outcome = arguments.results.apply(job).run(&arguments.results.out, monitor)?;
        say(format_args!("the report is {}", outcome.report.display()));
        Ok(())
    })
}

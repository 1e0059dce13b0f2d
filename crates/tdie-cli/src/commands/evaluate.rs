use std::path::PathBuf;
use std::time::Instant;

use crate::crew::{Crew, Lead};
use crate::failure::Failure;
use crate::machine::Machine;
use crate::output::{Earlier, Folder, Results, Status};
use crate::progress::{say, warn};
use crate::store::{Checkpoint, Saved};
use crate::units;

/// Compute new probes, slices and far fields from a saved density, without solving again
#[derive(clap::Args)]
pub struct Arguments {
    /// The scene that was solved, with any other [output] table
    scene: PathBuf,
    /// The folder of that run
    #[arg(long, value_name = "DIR")]
    from: PathBuf,
    /// The folder for the new results, made if missing
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace an earlier result in that folder
    #[arg(long)]
    overwrite: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn run(arguments: &Arguments, crew: &Crew) -> Result<(), Failure> {
    let started = Instant::now();
    arguments.machine.with_scene(crew, &arguments.scene, |scene| {
        crew.lead_or_follow(scene, |lead| evaluate(arguments, lead, started))
    })
}

fn evaluate(arguments: &Arguments, lead: &Lead, started: Instant) -> Result<(), Failure> {
    let (scene, from) = (lead.scene, &arguments.from);
    let refuse = |cause| Failure::Refused(format!("{} {cause}", from.display()));
    let checkpoint = Checkpoint::read(from, scene)?
        .ok_or_else(|| refuse("holds no saved density: give the folder of a run that kept one"))?;
    let run = checkpoint
        .result
        .ok_or_else(|| refuse("holds an unfinished run: finish it with `tdie run --resume`"))?;
    if arguments
        .out
        .canonicalize()
        .is_ok_and(|out| from.canonicalize().is_ok_and(|from| from == out))
    {
        return Err(refuse("would lose its results: choose another --out"));
    }
    let saved = &Saved::open(scene, &checkpoint, from, run)?;
    let folder = Folder::claim(
        &arguments.out,
        if arguments.overwrite { Earlier::Replace } else { Earlier::Keep },
    )?;
    let interval = scene.outputs.sample_step;
    let solution = &saved.replay(|stored| saved.evaluator.signals(interval, stored.values()))?;

    let mut warnings: Vec<String> = solution.warnings().iter().map(ToString::to_string).collect();
    let reached = solution.times().last().copied().unwrap_or(0.0);
    if reached + scene.outputs.sample_step.unwrap_or(0.0) < scene.end * (1.0 - 1e-9) {
        warnings.push(format!(
            "the saved density gives these outputs only up to t = {}: for more, solve to a later end with `tdie run --resume`",
            units::number(reached)
        ));
    }
    let status = if checkpoint.grew { Status::Unstable } else { Status::Evaluated };
    warnings.iter().for_each(warn);
    let report = Results { solution, saved, lead, status, warnings, started }.write(&folder)?;
    if checkpoint.grew {
        return Err(Failure::Inaccurate(format!(
            "the saved solution grew, so its later part is wrong: change the step.\nThe output is kept, and {report}"
        )));
    }
    say(report);
    Ok(())
}

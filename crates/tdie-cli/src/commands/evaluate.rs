use std::path::PathBuf;
use std::time::Instant;

use crate::failure::Failure;
use crate::machine::Machine;
use crate::output::{Earlier, Folder, Results, Status};
use crate::progress::{say, warn};
use crate::scene::Scene;
use crate::store::Checkpoint;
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

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (started, from) = (Instant::now(), &arguments.from);
    let scene = Scene::read(&arguments.scene, arguments.machine.prepare()?)?;
    let refuse = |cause| Failure::Refused(format!("{} {cause}", from.display()));
    let checkpoint = Checkpoint::read(from, &scene)?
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
    let densities = || checkpoint.densities(from, run);
    let explain = |error| scene.explain(&error);
    let mut stored = densities()?;
    let evaluator = scene.problem.evaluator(stored.discretisation().clone()).map_err(explain)?;
    let folder = Folder::claim(
        &arguments.out,
        if arguments.overwrite { Earlier::Replace } else { Earlier::Keep },
    )?;
    let solution =
        evaluator.signals(scene.outputs.sample_step, stored.values()).map_err(explain)?;
    stored.finish()?;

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
    let report = Results {
        scene: &scene,
        solution: &solution,
        evaluator: &evaluator,
        densities: &densities,
        status,
        warnings,
        started,
    }
    .write(&folder)?;
    if checkpoint.grew {
        return Err(Failure::Inaccurate(format!(
            "the saved solution grew, so its later part is wrong: change the step.\nThe output is kept, and {report}"
        )));
    }
    say(report);
    Ok(())
}

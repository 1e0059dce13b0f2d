use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::check::Outlook;
use crate::crew::{Crew, Lead, Solved};
use crate::failure::Failure;
use crate::machine::Machine;
use crate::output::{Earlier, Folder, Results, Status};
use crate::progress::{say, warn};
use crate::store::{Checkpoint, Keeper, Saved};

/// Solve a scene, and write its signals and a report
#[derive(clap::Args)]
pub struct Arguments {
    /// The scene file (TOML)
    scene: PathBuf,
    /// The folder for the results, made if missing
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace an earlier result in that folder
    #[arg(long)]
    overwrite: bool,
    /// Continue from the checkpoint in that folder, also to a later end
    #[arg(long, conflicts_with = "overwrite")]
    resume: bool,
    /// The time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = duration)]
    checkpoint_every: Duration,
    #[command(flatten)]
    machine: Machine,
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, 0 or more")
}

pub fn run(arguments: &Arguments, crew: &Crew) -> Result<(), Failure> {
    let started = Instant::now();
    arguments.machine.with_scene(crew, &arguments.scene, |scene| {
        let outlook = Outlook::of(scene, crew)?;
        crew.lead_or_follow(scene, |lead| solve(arguments, lead, outlook, started))
    })
}

fn solve(
    arguments: &Arguments,
    lead: &Lead,
    outlook: Outlook,
    started: Instant,
) -> Result<(), Failure> {
    let scene = lead.scene;
    let stored = if arguments.resume { Checkpoint::read(&arguments.out, scene)? } else { None };
    let earlier = match (&stored, arguments.overwrite) {
        (Some(_), _) => Earlier::Continue,
        (None, true) => Earlier::Replace,
        (None, false) if arguments.resume => Earlier::KeepResults,
        (None, false) => Earlier::Keep,
    };
    let folder = Folder::claim(&arguments.out, earlier)?;
    say(outlook.to_text());
    outlook.warnings.iter().for_each(warn);

    let checkpoint = stored.unwrap_or_else(|| Checkpoint::empty(scene));
    let mut keeper = Keeper::new(&folder, checkpoint, arguments.checkpoint_every)?;
    let Solved { result, interrupts } = lead.solve(&mut keeper)?;
    let (solution, status) = match &result {
        Ok(solution) => (solution, Status::Done),
        Err(tdie::Error::Unstable { partial, .. }) => (&**partial, Status::Unstable),
        Err(tdie::Error::Inaccurate { best, .. }) => (&**best, Status::ToleranceMissed),
        Err(error) => {
            keeper.finish(None, false)?;
            return interrupts.release().and(Err(scene.explain(error)));
        }
    };
    let checkpoint = keeper.finish(Some(solution.run()), status == Status::Unstable)?;
    interrupts.release()?;

    let mut warnings = outlook.warnings;
    for warning in solution.warnings().iter().map(ToString::to_string) {
        if !warnings.contains(&warning) {
            warn(&warning);
            warnings.push(warning);
        }
    }
    warnings.extend(result.as_ref().err().map(ToString::to_string));
    let saved = &Saved::open(scene, &checkpoint, folder.path(), solution.run())?;
    let report = Results { solution, saved, lead, status, warnings, started }.write(&folder)?;
    if !scene.outputs.keep_density {
        folder.remove_state()?;
    }
    match &result {
        Ok(_) => say(report),
        Err(error) => {
            return Err(Failure::Inaccurate(format!("{error}.\nThe output is kept, and {report}")));
        }
    }
    Ok(())
}

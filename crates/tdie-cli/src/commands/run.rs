use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;

use crate::failure::Failure;
use crate::output::{Folder, Seconds, Status, Summary, write_tables};
use crate::progress::{Progress, say};
use crate::scene::Scene;

/// Solve a scene and write its signals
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
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let started = Instant::now();
    let scene = Scene::read(&arguments.scene)?;
    scene.repairs.iter().for_each(say);
    let folder = Folder::claim(&arguments.out, arguments.overwrite)?;
    let plan = scene.problem.plan().map_err(|error| scene.explain(&error))?;
    let resolution = plan.resolution();
    say(format_args!(
        "{} nodes of order {}, step {:.4e}",
        resolution.nodes, resolution.order, resolution.step
    ));

    let planned = Instant::now();
    let mut progress = Progress::start();
    let result = plan.run_observed(plan.sources(), |step| {
        progress.update(step.done, step.total);
        ControlFlow::Continue(())
    });
    drop(progress);
    let (solution, status) = match &result {
        Ok(solution) => (solution, Status::Done),
        Err(tdie::Error::Unstable { partial, .. }) => (&**partial, Status::Unstable),
        Err(error) => return Err(scene.explain(error)),
    };
    let solved = Instant::now();

    solution.warnings().iter().for_each(|warning| say(format_args!("warning: {warning}")));
    write_tables(&folder, solution)?;
    let seconds = Seconds {
        setup: (planned - started).as_secs_f64(),
        stepping: (solved - planned).as_secs_f64(),
        output: solved.elapsed().as_secs_f64(),
        total: started.elapsed().as_secs_f64(),
    };
    Summary::new(&scene, &plan, solution, status, seconds).write(&folder)?;
    let place = arguments.out.display();
    if let Err(error) = result {
        return Err(Failure::Inaccurate(format!("{error}. The output so far is in {place}")));
    }
    say(format_args!("done in {:.1} s: the results are in {place}", seconds.total));
    Ok(())
}

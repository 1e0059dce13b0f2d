//! `tdie check`: the size and the cost of a scene.

use std::path::PathBuf;

use tdie::io::{Scene, write_model_page};

use crate::failure::Failure;
use crate::machine::Machine;
use crate::ranks::Ranks;
use crate::session::Session;
use crate::terminal::{print, warn};

/// Check a scene, and tell its size and cost without solving it
#[derive(clap::Args)]
pub struct Arguments {
    /// The scene file (TOML)
    scene: PathBuf,
    /// Print JSON in place of text
    #[arg(long)]
    json: bool,
    /// Also write a page that shows the walls, sources, probes and repairs, or the place of a fault
    #[arg(long, value_name = "FILE.html")]
    page: Option<PathBuf>,
    #[command(flatten)]
    machine: Machine,
}

pub fn run(arguments: &Arguments, ranks: &Ranks) -> Result<(), Failure> {
    let session = Session::start(&arguments.machine, ranks)?;
    let page = arguments.page.as_ref().filter(|_| ranks.is_first());

    let scene = session.read(|memory| {
        let scene = Scene::read_within(&arguments.scene, memory);
        if let (Some(page), Err(refusal)) = (page, &scene) {
            write_model_page(page, None, Err(refusal))?;
        }
        scene
    })?;

    session.share(&scene, &arguments.scene, |job, _| {
        let outlook = job.forecast();
        if let Some(page) = page {
            write_model_page(page, Some(&scene), outlook.as_ref())?;
        }

        let outlook = outlook?;
        for warning in &outlook.warnings {
            warn(warning);
        }
        print(if arguments.json { outlook.to_json() } else { outlook.to_string() })
    })
}

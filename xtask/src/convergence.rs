//! The `convergence` task: run studies, print their verdicts and write their page.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result};

use crate::findings::Verdict;
use crate::lab::{Lab, Size};
use crate::menu::Menu;
use crate::page::Page;
use crate::studies::STUDIES;

/// Recompute the paper's figures and our own, and judge each claim
#[derive(clap::Args)]
pub struct Arguments {
    /// The studies to run [default: all]
    studies: Vec<String>,
    /// List the studies
    #[arg(long)]
    list: bool,
    /// Small sizes: under 2 minutes
    #[arg(long, conflicts_with = "full")]
    quick: bool,
    /// The paper's ranges: hours
    #[arg(long)]
    full: bool,
    /// The folder for pages and cached runs [default: target/convergence]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let menu = Menu { task: "convergence", noun: "study", entries: STUDIES };
    if arguments.list {
        menu.list();
        return Ok(ExitCode::SUCCESS);
    }
    let studies = menu.choose(&arguments.studies)?;
    let size = match (arguments.quick, arguments.full) {
        (true, _) => Size::Quick,
        (_, true) => Size::Full,
        _ => Size::Default,
    };
    let target = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("target");
    let root = arguments.out.clone().unwrap_or(target.join("convergence"));
    let folder = root.join(size.pick("quick", "default", "full"));
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let lab = Lab::new(size, &root.join("cache"))?;

    let (mut page, mut failed, started) = (Page::new(&folder, size), 0, Instant::now());
    for study in studies {
        let began = Instant::now();
        println!("{}: {}", study.name, study.title);
        let findings = (study.run)(&lab).with_context(|| format!("study `{}`", study.name))?;
        for claim in &findings.claims {
            println!("  {:8}{}: {} [{}]", claim.verdict.word(), claim.what, claim.ours, claim.test);
            failed += usize::from(claim.verdict == Verdict::Failed);
        }
        page.add(study.name, study.title, &findings)?;
        println!("  ({:.0} s)", began.elapsed().as_secs_f64());
    }
    let seconds = started.elapsed().as_secs_f64();
    println!("{failed} claims failed in {seconds:.0} s. The page is {}", page.write()?.display());
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

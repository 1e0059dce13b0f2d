//! Builds of the `tdie` program, and its runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::commands::{finish, workspace_root};
use crate::memory::peak_bytes_of;

/// The commit of version 0.1.3, the first release.
const FIRST_RELEASE: &str = "6289df4";

pub struct Program(PathBuf);

/// What a run took, by its summary.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Seconds {
    pub setup: f64,
    pub stepping: f64,
}

#[derive(Deserialize)]
struct Summary {
    seconds: Seconds,
}

#[derive(Debug, Clone, Copy)]
pub struct Usage {
    pub seconds: Seconds,
    /// From the start of the process to its end.
    pub wall_seconds: f64,
    /// The peak of memory of its largest rank, if it had ranks and the system tells.
    pub bytes: Option<f64>,
}

impl Program {
    /// That of this workspace.
    pub fn current() -> Result<Self> {
        Self::build(&workspace_root()?, &["--workspace", "--bin", "tdie"])
    }

    /// The same with MPI.
    pub fn with_ranks() -> Result<Self> {
        Self::build(
            &workspace_root()?,
            &["--workspace", "--bin", "tdie", "--features", "tdie-cli/mpi"],
        )
    }

    /// That of the first release, from the repository's history.
    pub fn first_release() -> Result<Self> {
        let (root, folder) = (workspace_root()?, scratch()?.join(FIRST_RELEASE));
        if !folder.join("Cargo.lock").exists() {
            let archive = folder.with_extension("tar");
            fs::create_dir_all(&folder)?;
            finish(
                Command::new("git")
                    .args(["archive", FIRST_RELEASE, "--output"])
                    .arg(&archive)
                    .current_dir(root),
            )?;
            finish(Command::new("tar").arg("-xf").arg(archive).current_dir(&folder))?;
        }
        Self::build(&folder, &["--package", "tdie-cli"])
    }

    fn build(root: &Path, arguments: &[&str]) -> Result<Self> {
        let mut cargo = Command::new("cargo");
        finish(
            cargo
                .args(["build", "--release", "--locked", "--quiet", "--target-dir", "target"])
                .args(arguments)
                .current_dir(root),
        )?;
        Ok(Self(root.join("target/release/tdie")))
    }

    /// Solves a `scene` on all threads.
    pub fn run(&self, scene: &str) -> Result<Usage> {
        solve(Command::new(&self.0), scene, 0)
    }

    /// The same on so many `ranks` of one thread.
    pub fn run_ranks(&self, scene: &str, ranks: usize) -> Result<Usage> {
        let mut command = Command::new("mpirun");
        // Each rank notes its process, whose memory is then read.
        let script = r#"echo $$ >> processes; exec "$0" "$@" --threads 1"#;
        command.args(["-n", &ranks.to_string(), "sh", "-c", script]).arg(&self.0);
        solve(command, scene, ranks)
    }
}

fn scratch() -> Result<PathBuf> {
    Ok(workspace_root()?.join("target/bench"))
}

fn solve(mut command: Command, scene: &str, ranks: usize) -> Result<Usage> {
    let folder = scratch()?.join("run");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("scene.toml"), scene)?;
    let (log, name) =
        (fs::File::create(folder.join("log"))?, command.get_program().display().to_string());
    command
        .args(["run", "scene.toml", "--out", "out"])
        .current_dir(&folder)
        .stdout(Stdio::null())
        .stderr(log);
    let (started, mut bytes) = (Instant::now(), None);
    let mut child = command.spawn().with_context(|| format!("cannot start {name}: install it"))?;
    while ranks > 0 && child.try_wait()?.is_none() {
        let processes = fs::read_to_string(folder.join("processes")).unwrap_or_default();
        bytes = processes.lines().filter_map(peak_bytes_of).chain(bytes).reduce(f64::max);
        sleep(Duration::from_millis(200));
    }
    let (status, wall_seconds) = (child.wait()?, started.elapsed().as_secs_f64());
    ensure!(status.success(), "{name} failed: {}", fs::read_to_string(folder.join("log"))?);
    let Summary { seconds } = serde_json::from_slice(&fs::read(folder.join("out/summary.json"))?)?;
    Ok(Usage { seconds, wall_seconds, bytes })
}

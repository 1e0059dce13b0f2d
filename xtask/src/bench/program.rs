//! Builds of the `tdie` program, and its runs.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::commands::{finish, start, workspace_root};
use crate::memory::peak_bytes_of;

/// The commit of version 0.1.3, the first release.
pub const FIRST_RELEASE: &str = "6289df4";

/// The commit of version 0.1.8, the last release.
pub const LAST_RELEASE: &str = "faa3f60";

/// The time between two looks at the ranks' memory. A free choice: the system keeps the peak, so
/// only growth in a run's last such interval is missed, and looking more often would slow the run.
const WATCH_INTERVAL: Duration = Duration::from_millis(200);

/// The path of a built program.
pub struct Program(PathBuf);

/// What one run of the program took.
pub struct Usage {
    /// The time on the clock, from the start of the process to its end.
    pub seconds: f64,
    pub stages: Stages,
    /// The peak of memory of its largest rank, if it had ranks and the system tells.
    pub peak_bytes: Option<f64>,
}

/// The seconds of a run's stages, by its own summary.
#[derive(Deserialize)]
pub struct Stages {
    pub setup: f64,
    pub stepping: f64,
}

/// The part of `summary.json` that is read here.
#[derive(Deserialize)]
struct Summary {
    seconds: Stages,
}

impl Program {
    /// Builds the program of this workspace.
    pub fn current() -> Result<Self> {
        Self::build(workspace_root(), &["--workspace", "--bin", "tdie"])
    }

    /// Builds the program of this workspace with MPI.
    pub fn with_mpi() -> Result<Self> {
        Self::build(
            workspace_root(),
            &["--workspace", "--bin", "tdie", "--features", "tdie-cli/mpi"],
        )
    }

    /// Builds the program of a `commit`, from the repository's history.
    pub fn of_commit(commit: &str) -> Result<Self> {
        let folder = scratch().join(commit);
        if !folder.join("Cargo.lock").exists() {
            let archive = folder.with_extension("tar");
            fs::create_dir_all(&folder)?;
            finish(
                Command::new("git")
                    .args(["archive", commit, "--output"])
                    .arg(&archive)
                    .current_dir(workspace_root()),
            )?;
            finish(Command::new("tar").arg("-xf").arg(archive).current_dir(&folder))?;
        }
        Self::build(&folder, &["--package", "tdie-cli"])
    }

    /// Builds the workspace at `root`, with these further `arguments` for cargo.
    fn build(root: &Path, arguments: &[&str]) -> Result<Self> {
        finish(
            Command::new("cargo")
                .args(["build", "--release", "--locked", "--quiet", "--target-dir", "target"])
                .args(arguments)
                .current_dir(root),
        )?;
        Ok(Self(root.join("target/release/tdie")))
    }

    /// Solves a `scene` in one process, on all threads.
    pub fn run(&self, scene: &str) -> Result<Usage> {
        Run::start(Command::new(&self.0), scene)?.finish()
    }

    /// Solves a `scene` on one thread, so that the time on the clock is that of the processor.
    pub fn run_on_one_thread(&self, scene: &str) -> Result<Usage> {
        let mut command = Command::new(&self.0);
        command.env("RAYON_NUM_THREADS", "1");
        Run::start(command, scene)?.finish()
    }

    /// Solves a `scene` on so many MPI `ranks`, each of one thread.
    pub fn run_on_ranks(&self, scene: &str, ranks: usize) -> Result<Usage> {
        // Each rank notes the number of its process, so that its memory can be read.
        let script = r#"echo $$ >> processes; exec "$0" "$@" --threads 1"#;
        let mut command = Command::new("mpirun");
        command.args(["-n", &ranks.to_string(), "sh", "-c", script]).arg(&self.0);

        let mut run = Run::start(command, scene)?;
        let peak_bytes = run.watch_ranks()?;
        Ok(Usage { peak_bytes, ..run.finish()? })
    }
}

/// The folder for the benchmarks' builds and runs.
fn scratch() -> PathBuf {
    workspace_root().join("target/bench")
}

/// A run of the program that is under way.
struct Run {
    command: Command,
    child: Child,
    folder: PathBuf,
    started: Instant,
}

impl Run {
    /// Starts the `command` on a `scene`, in an empty folder, so that it has nothing to resume.
    fn start(mut command: Command, scene: &str) -> Result<Self> {
        let folder = scratch().join("run");
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("scene.toml"), scene)?;

        command
            .args(["run", "scene.toml", "--out", "out"])
            .current_dir(&folder)
            .stdout(Stdio::null())
            .stderr(File::create(folder.join("log"))?);

        let started = Instant::now();
        let child = start(&mut command)?;
        Ok(Self { command, child, folder, started })
    }

    /// Waits for the run to end, and returns the most bytes that any of its ranks held.
    fn watch_ranks(&mut self) -> Result<Option<f64>> {
        let mut peak = None;
        while self.child.try_wait()?.is_none() {
            let processes = fs::read_to_string(self.folder.join("processes")).unwrap_or_default();
            peak = processes.lines().filter_map(peak_bytes_of).chain(peak).reduce(f64::max);
            sleep(WATCH_INTERVAL);
        }
        Ok(peak)
    }

    /// Waits for the run to end, and reads its summary.
    fn finish(mut self) -> Result<Usage> {
        let status = self.child.wait()?;
        let seconds = self.started.elapsed().as_secs_f64();

        let log = fs::read_to_string(self.folder.join("log"))?;
        ensure!(status.success(), "{} failed: {log}", self.command.get_program().display());

        let summary = fs::read(self.folder.join("out/summary.json"))?;
        let Summary { seconds: stages } = serde_json::from_slice(&summary)?;
        Ok(Usage { seconds, stages, peak_bytes: None })
    }
}

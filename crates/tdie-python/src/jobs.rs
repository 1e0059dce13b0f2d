//! Checking and running a scene, and the program itself.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use tdie::io::{self, Error, Job, Outcome, Scene, Status};

use crate::control::Control;
use crate::signals::Signals;

/// That of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

#[pyclass(frozen, eq, from_py_object)]
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Keep,
    Resume,
    Replace,
}

#[pyclass(frozen, eq)]
#[derive(Clone, Copy, PartialEq)]
pub enum FaultKind {
    Scene,
    Folder,
    Tolerance,
    Unstable,
    Stopped,
}

#[pyclass(frozen, get_all)]
#[derive(Clone)]
pub struct Failure {
    kind: FaultKind,
    message: String,
    /// The same without the excerpt of the scene's text.
    brief: String,
}

/// What a job leaves. A missed tolerance leaves both signals and a failure.
#[pyclass(frozen, get_all)]
#[derive(Default)]
pub struct Ending {
    /// That of `tdie check --json`.
    outlook: Option<String>,
    signals: Option<Signals>,
    /// In place of those, if each source was solved by itself.
    sources: Vec<Signals>,
    failure: Option<Failure>,
}

impl Ending {
    fn of(outcome: &Outcome) -> Self {
        let signals = |outcome: &Outcome| Signals::new(&outcome.solution, outcome.status);
        let sources: Vec<Signals> = outcome.sources.iter().map(signals).collect();
        Self { signals: sources.is_empty().then(|| signals(outcome)), sources, ..Self::default() }
    }

    fn failed(error: &Error) -> Self {
        let message = error.to_string();
        let (kind, brief, ending) = match error {
            Error::Scene { message, .. } => (FaultKind::Scene, message, Self::default()),
            Error::Inaccurate { cause, outcome, .. } => {
                let kind = if outcome.status == Status::Unstable {
                    FaultKind::Unstable
                } else {
                    FaultKind::Tolerance
                };
                (kind, cause, Self::of(outcome))
            }
            Error::Unreadable { .. } => (FaultKind::Scene, &message, Self::default()),
            Error::Grew { .. } => (FaultKind::Unstable, &message, Self::default()),
            Error::Stopped => (FaultKind::Stopped, &message, Self::default()),
            _ => (FaultKind::Folder, &message, Self::default()),
        };
        Self { failure: Some(Failure { kind, brief: brief.clone(), message }), ..ending }
    }
}

/// Does `work` on a pool of its own, without the interpreter's lock. No `threads` means one for each core.
fn with_job(
    python: Python,
    scene: &Path,
    threads: Option<usize>,
    work: impl FnOnce(Job) -> Result<Ending, Error> + Send,
) -> PyResult<Ending> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(STACK_BYTES)
        .build();
    let pool =
        pool.map_err(|cause| PyOSError::new_err(format!("cannot start the threads: {cause}")))?;
    let job = || {
        let memory = tdie_cli::free_memory(1);
        let scene = Scene::read_within(scene, memory.unwrap_or(u64::MAX))?;
        work(memory.into_iter().fold(Job::new(&scene), Job::memory))
    };
    Ok(python.detach(|| pool.install(|| job().unwrap_or_else(|error| Ending::failed(&error)))))
}

#[pyfunction]
pub fn check(python: Python, scene: PathBuf, threads: Option<usize>) -> PyResult<Ending> {
    with_job(python, &scene, threads, |job| {
        Ok(Ending { outlook: Some(job.forecast()?.to_json()), ..Ending::default() })
    })
}

#[pyfunction]
pub fn run(
    python: Python,
    scene: PathBuf,
    out: PathBuf,
    existing: Existing,
    threads: Option<usize>,
    mut control: &Control,
) -> PyResult<Ending> {
    let existing = match existing {
        Existing::Keep => io::Existing::Keep,
        Existing::Resume => io::Existing::Resume,
        Existing::Replace => io::Existing::Replace,
    };
    with_job(python, &scene, threads, |job| {
        Ok(Ending::of(&job.existing(existing).run(out, &mut control)?))
    })
}

/// Runs the `tdie` program, and returns its exit status.
#[pyfunction]
pub fn main(python: Python, arguments: Vec<OsString>) -> u8 {
    python.detach(|| tdie_cli::main_with(arguments))
}

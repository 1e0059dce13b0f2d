//! The memory and the threads that a run may use.

use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::crew::Crew;
use crate::failure::Failure;
use crate::progress::set_quiet;
use crate::scene::Scene;

/// Options of every command that computes.
#[derive(clap::Args)]
pub struct Machine {
    /// Threads to use, on each MPI rank [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Memory to stay within, in GB, on each MPI rank [default: what is free]
    #[arg(long, value_name = "GB")]
    memory: Option<f64>,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

const MAX_THREADS: usize = 1024;
/// That of a program's main thread, whose work moves to the pool.
const STACK_BYTES: usize = 8 << 20;

impl Machine {
    /// Starts the threads, reads the scene, and does `work` on it. All ranks get that far, or none.
    pub fn with_scene(
        &self,
        crew: &Crew,
        path: &Path,
        work: impl FnOnce(&Scene) -> Result<(), Failure> + Send,
    ) -> Result<(), Failure> {
        let memory = crew.agree(self.prepare(crew))?;
        let scene = crew.agree(Scene::read(path, memory))?;
        let files: Vec<u8> = scene.checksums.iter().flat_map(|sum| sum.to_le_bytes()).collect();
        if crew.count_alike(&files) < crew.ranks() {
            return Err(Failure::Refused(format!(
                "{} or a file that it names differs between the ranks: copy them to every machine",
                path.display()
            )));
        }
        // On a thread of the pool, the many short parallel sections need no thread to be woken.
        rayon::scope(|_| work(&scene))
    }

    /// Starts the threads, and returns the bytes that a run may use.
    fn prepare(&self, crew: &Crew) -> Result<Option<u64>, Failure> {
        set_quiet(self.quiet);
        let host = System::host_name().unwrap_or_default();
        let neighbours = crew.count_alike(host.as_bytes());
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = match (self.threads, crew.count_alike((host + &allowed_cores()).as_bytes())) {
            (Some(threads), _) => threads.get(),
            (None, 1) => 0,
            (None, sharers) => (cores / sharers).max(1),
        };
        if threads > MAX_THREADS
            || self.memory.is_some_and(|gigabytes| gigabytes.is_nan() || gigabytes <= 0.0)
        {
            return Err(Failure::Refused(format!(
                "--threads must be at most {MAX_THREADS}, and --memory positive"
            )));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
        pool.build_global().map_err(|cause| {
            Failure::System(format!(
                "cannot start the threads: {cause}. Ask for fewer with --threads"
            ))
        })?;
        Ok(self
            .memory
            .map(|gigabytes| (gigabytes * 1e9) as u64)
            .or_else(|| free_memory(neighbours as u64)))
    }
}

/// The cores that this process is bound to, in the system's words.
fn allowed_cores() -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().filter(|line| line.starts_with("Cpus_allowed_list")).collect()
}

/// The least of the machine's free memory and the container's, each shared among `ranks`, and of
/// the process's address space.
fn free_memory(ranks: u64) -> Option<u64> {
    let Ok(mut system) = System::new() else { return address_space() };
    system.refresh_memory();
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let container = sysinfo::get_current_pid().ok().and_then(|pid| {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[pid]),
            false,
            ProcessRefreshKind::nothing(),
        );
        // The container's cache of files gives way, so only what its processes hold is taken.
        system
            .process(pid)?
            .cgroup_limits()
            .map(|limits| limits.total_memory.saturating_sub(limits.rss))
    });
    [machine, container]
        .into_iter()
        .flatten()
        .map(|bytes| bytes / ranks)
        .chain(address_space())
        .min()
}

fn address_space() -> Option<u64> {
    // The allocator reserves this much for each thread, used or not.
    const RESERVED: u64 = 140 << 20;
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let soft = limits
        .lines()
        .find_map(|line| line.strip_prefix("Max address space"))?
        .split_whitespace()
        .next()?;
    let limit: u64 = soft.parse().ok()?;
    Some(limit.saturating_sub(RESERVED * rayon::current_num_threads() as u64).max(limit / 4))
}

//! The memory and the threads that a run may use.

use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};
use tdie::io::{Error, Job, Monitor, Scene};

use crate::failure::Failure;
use crate::interrupts::Interrupts;
use crate::monitor::TerminalMonitor;
use crate::ranks::Ranks;
use crate::terminal::set_quiet;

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
    /// Starts the threads and reads the scene, on all ranks or none, and then [shares](share) `work`.
    pub fn with_job(
        &self,
        ranks: &Ranks,
        path: &Path,
        work: impl FnOnce(Job, &mut dyn Monitor) -> Result<(), Failure> + Send,
    ) -> Result<(), Failure> {
        let memory = self.start(ranks)?;
        let scene = Scene::read_within(path, memory.unwrap_or(u64::MAX));
        let scene = ranks.agree(scene.map_err(Failure::from))?;
        share(ranks, &scene, path, memory, work)
    }

    /// Starts the threads on all ranks or none, and returns the bytes that a run may use.
    pub fn start(&self, ranks: &Ranks) -> Result<Option<u64>, Failure> {
        ranks.agree(self.prepare(ranks))
    }

    fn prepare(&self, ranks: &Ranks) -> Result<Option<u64>, Failure> {
        set_quiet(self.quiet);
        let host = System::host_name().unwrap_or_default();
        let neighbours = ranks.count_alike(host.as_bytes());
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = match (self.threads, ranks.count_alike((host + &allowed_cores()).as_bytes()))
        {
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

/// The first rank does `work`, which is one call of its job, and the others assist. `scene` came from `path`.
pub fn share(
    ranks: &Ranks,
    scene: &Scene,
    path: &Path,
    memory: Option<u64>,
    work: impl FnOnce(Job, &mut dyn Monitor) -> Result<(), Failure> + Send,
) -> Result<(), Failure> {
    if ranks.count_alike(&scene.checksum().to_le_bytes()) < ranks.count() {
        return Err(Failure::Refused(format!(
            "{} or a file that it names differs between the ranks: copy them to every machine",
            path.display()
        )));
    }
    // Every rank listens: if one died of a signal, the first would be killed before its checkpoint.
    let interrupts = ranks.agree(Interrupts::listen())?;
    let job = memory.into_iter().fold(Job::new(scene).team(ranks.team()), Job::memory);
    // On a thread of the pool, the many short parallel sections need no thread to be woken.
    let result = rayon::scope(|_| {
        let monitor = &mut TerminalMonitor::new(&interrupts);
        if ranks.is_first() {
            return work(job, monitor);
        }
        job.assist(monitor);
        Ok(())
    });
    match (result, ranks.greatest(interrupts.signal())) {
        (Err(Failure::Job(Error::Stopped)), signal) => Err(Failure::Interrupted { signal }),
        (result, _) => result,
    }
}

/// The cores that this process is bound to, in the system's words.
fn allowed_cores() -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().filter(|line| line.starts_with("Cpus_allowed_list")).collect()
}

/// The least of the machine's free memory and the container's, each shared among `ranks`, and of
/// the process's address space.
pub fn free_memory(ranks: u64) -> Option<u64> {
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

//! The memory and the threads that a run may use.

use std::fs;
use std::num::NonZeroUsize;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::failure::Failure;
use crate::progress::set_quiet;

/// Options of every command that computes.
#[derive(clap::Args)]
pub struct Machine {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Memory to stay within, in GB [default: what is free]
    #[arg(long, value_name = "GB")]
    memory: Option<f64>,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

const MAX_THREADS: usize = 1024;

impl Machine {
    /// Starts the threads, and returns the bytes that a run may use.
    pub fn prepare(&self) -> Result<Option<u64>, Failure> {
        set_quiet(self.quiet);
        let threads = self.threads.map_or(0, usize::from);
        if threads > MAX_THREADS
            || self.memory.is_some_and(|gigabytes| gigabytes.is_nan() || gigabytes <= 0.0)
        {
            return Err(Failure::Refused(format!(
                "--threads must be at most {MAX_THREADS}, and --memory positive"
            )));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        pool.map_err(|cause| {
            Failure::System(format!(
                "cannot start the threads: {cause}. Ask for fewer with --threads"
            ))
        })?;
        Ok(self.memory.map(|gigabytes| (gigabytes * 1e9) as u64).or_else(free_memory))
    }
}

/// The least of the machine's free memory, that of the process's container, and its address space.
fn free_memory() -> Option<u64> {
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
    [machine, container, address_space()].into_iter().flatten().min()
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

//! One job on all ranks: they start it together, and a signal to any of them stops it.

use std::path::Path;

use tdie::io::{Error, Job, Monitor, Scene};

use crate::failure::Failure;
use crate::interrupts::Interrupts;
use crate::machine::Machine;
use crate::monitor::TerminalMonitor;
use crate::ranks::Ranks;

/// Ranks whose threads have started. Each of its calls fails on all of them or on none.
pub struct Session<'a> {
    ranks: &'a Ranks,
    /// The bytes that this rank may use, if there is a known limit.
    memory: Option<u64>,
    interrupts: Interrupts,
}

impl<'a> Session<'a> {
    pub fn start(machine: &Machine, ranks: &'a Ranks) -> Result<Self, Failure> {
        let memory = ranks.agree(machine.start(ranks))?;

        // Every rank listens. If one died of a signal, the launcher would kill the first before
        // that had written its checkpoint.
        let interrupts = ranks.agree(Interrupts::listen())?;
        Ok(Self { ranks, memory, interrupts })
    }

    /// Reads an input on every rank. `read` gets the bytes that it may use.
    pub fn read<T>(&self, read: impl FnOnce(u64) -> Result<T, Error>) -> Result<T, Failure> {
        let input = read(self.memory.unwrap_or(u64::MAX));
        self.ranks.agree(input.map_err(Failure::from))
    }

    /// Reads the scene file at `path`, and [shares](Session::share) the `work` on it.
    pub fn share_file(
        &self,
        path: &Path,
        work: impl FnOnce(Job, &mut dyn Monitor) -> Result<(), Failure> + Send,
    ) -> Result<(), Failure> {
        let scene = self.read(|memory| Scene::read_within(path, memory))?;
        self.share(&scene, path, work)
    }

    /// Has the first rank do `work`, which makes one call of its job, while the others assist.
    /// `path` is the file that the `scene` came from.
    pub fn share(
        &self,
        scene: &Scene,
        path: &Path,
        work: impl FnOnce(Job, &mut dyn Monitor) -> Result<(), Failure> + Send,
    ) -> Result<(), Failure> {
        let ranks = self.ranks;
        if ranks.count_alike(&scene.checksum().to_le_bytes()) < ranks.count() {
            return Err(Failure::Refused(format!(
                "{} or a file that it names differs between the ranks: copy them to every machine",
                path.display()
            )));
        }

        let mut job = Job::new(scene).team(ranks.team());
        if let Some(bytes) = self.memory {
            job = job.memory(bytes);
        }

        // On a thread of the pool, the many short parallel sections need no thread to be woken.
        let result = rayon::scope(|_| {
            let mut monitor = TerminalMonitor::new(&self.interrupts);
            if ranks.is_first() {
                work(job, &mut monitor)
            } else {
                job.assist(&mut monitor);
                Ok(())
            }
        });

        let signal = ranks.greatest(self.interrupts.signal());
        match result {
            Err(Failure::Job(Error::Stopped)) => Err(Failure::Interrupted { signal }),
            other => other,
        }
    }
}

//! Joining the ranks of a launcher, and what they must agree on before a job starts.

use std::sync::Arc;

use tdie::{Alone, Team};

#[cfg(feature = "mpi")]
use super::mpi::join;
#[cfg(not(feature = "mpi"))]
use super::no_mpi::join;
use crate::failure::Failure;
use crate::terminal;

/// Where launchers put the number of ranks: Open MPI's, and MPICH's or Slurm's.
const SIZE_VARIABLES: [&str; 2] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];

pub struct Ranks {
    team: Arc<dyn Team>,
}

impl Ranks {
    pub fn join() -> Result<Self, Failure> {
        let size = SIZE_VARIABLES.iter().find_map(|name| std::env::var(name).ok()?.parse().ok());
        // A PMIx launcher does not say how many ranks it started.
        let is_pmix = cfg!(feature = "mpi") && std::env::var_os("PMIX_RANK").is_some();
        if !size.map_or(is_pmix, |size: usize| size > 1) {
            return Ok(Self { team: Arc::new(Alone) });
        }
        let ranks = Self { team: join()? };
        if !ranks.is_first() {
            terminal::mute();
        }
        Ok(ranks)
    }

    pub fn is_first(&self) -> bool {
        self.team.member() == 0
    }

    pub fn count(&self) -> usize {
        self.team.members()
    }

    pub fn team(&self) -> Arc<dyn Team> {
        self.team.clone()
    }

    /// The greatest `value` of any rank.
    pub fn greatest(&self, value: u8) -> u8 {
        self.team.gather(&[f64::from(value)]).into_iter().fold(0.0, f64::max) as u8
    }

    /// The number of ranks, this one included, that give the same `key`.
    pub fn count_alike(&self, key: &[u8]) -> usize {
        let key = f64::from(crc32fast::hash(key));
        self.team.gather(&[key]).into_iter().filter(|&other| other == key).count()
    }

    /// Fails on every rank if `result` is a failure on any, so that none is left waiting.
    pub fn agree<T>(&self, result: Result<T, Failure>) -> Result<T, Failure> {
        let message = result
            .as_ref()
            .err()
            .map(|failure| format!("on rank {}, {failure}\0", self.team.member()));
        let numbers: Vec<f64> = message.unwrap_or_default().bytes().map(f64::from).collect();
        let all = self.team.gather(&numbers).into_iter().map(|byte| byte as u8);
        let first: Vec<u8> = all.take_while(|&byte| byte != 0).collect();
        match result {
            Ok(_) if !first.is_empty() => {
                Err(Failure::Refused(String::from_utf8_lossy(&first).into_owned()))
            }
            result => result,
        }
    }
}

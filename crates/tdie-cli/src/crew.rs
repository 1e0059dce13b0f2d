//! The processes of one job: a single one, or the ranks that an MPI launcher started.
//!
//! The first rank leads. It alone writes files and messages. All ranks read the scene, and the
//! others then take [orders](Lead) to share in the sums.

#[cfg(feature = "mpi")]
mod launch;
#[cfg(not(feature = "mpi"))]
#[path = "crew/no_launch.rs"]
mod launch;
mod orders;
mod relay;

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tdie::{Alone, Problem, Team};

use crate::failure::Failure;
use crate::progress;
pub use orders::{Lead, Solved};

/// Where launchers put the number of ranks: Open MPI's, and MPICH's or Slurm's.
const SIZE_VARIABLES: [&str; 2] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];

pub struct Crew {
    team: Arc<dyn Team>,
}

impl Crew {
    pub fn join() -> Result<Self, Failure> {
        let size = SIZE_VARIABLES.iter().find_map(|name| std::env::var(name).ok()?.parse().ok());
        // A PMIx launcher does not say how many ranks it started.
        let is_pmix = cfg!(feature = "mpi") && std::env::var_os("PMIX_RANK").is_some();
        if !size.map_or(is_pmix, |size: usize| size > 1) {
            return Ok(Self { team: Arc::new(Alone) });
        }
        let crew = Self { team: launch::join()? };
        if !crew.leads() {
            progress::mute();
        }
        Ok(crew)
    }

    pub fn leads(&self) -> bool {
        self.team.member() == 0
    }

    pub fn ranks(&self) -> usize {
        self.team.members()
    }

    /// `problem`, to be solved by all ranks together.
    pub fn share(&self, problem: &Problem) -> Problem {
        problem.clone().team(self.team.clone())
    }

    /// The number of ranks, this one included, that give the same `key`.
    pub fn count_alike(&self, key: &[u8]) -> usize {
        let key = f64::from(crc32fast::hash(key));
        self.team.gather(&[key]).into_iter().filter(|&other| other == key).count()
    }

    /// Fails on every rank if `result` is a failure on any, so that none is left waiting.
    pub fn agree<T>(&self, result: Result<T, Failure>) -> Result<T, Failure> {
        let rank = self.team.member();
        let failure = result.as_ref().err().map(|failure| (rank, failure.to_string()));
        match self.first(failure) {
            Some((failed, message)) if result.is_ok() => {
                Err(Failure::Refused(format!("on rank {failed}, {message}")))
            }
            _ => result,
        }
    }

    /// The `value` of the first rank that has one.
    fn first<T: Serialize + DeserializeOwned>(&self, value: Option<T>) -> Option<T> {
        if self.ranks() == 1 {
            return value;
        }
        let line = value.and_then(|value| serde_json::to_string(&value).ok()).map(|v| v + "\n");
        let numbers: Vec<f64> = line.unwrap_or_default().bytes().map(f64::from).collect();
        let lines: Vec<u8> = self.team.gather(&numbers).iter().map(|&byte| byte as u8).collect();
        serde_json::from_slice(lines.split(|&byte| byte == b'\n').next()?).ok()
    }

    /// The leader's `numbers`, of which there is at least one. The others give none.
    fn pass_on(&self, numbers: Option<Vec<f64>>) -> Option<Vec<f64>> {
        Some(self.team.gather(&numbers.unwrap_or_default())).filter(|all| !all.is_empty())
    }
}

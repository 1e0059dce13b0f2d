//! Joining the ranks of a launcher, and what they must agree on before a job starts.

use std::sync::Arc;

use tdie::{Alone, Team};

#[cfg(feature = "mpi")]
use super::mpi::join;
#[cfg(not(feature = "mpi"))]
use super::no_mpi::join;
use crate::failure::Failure;
use crate::terminal;

/// Where launchers put the number of ranks: Open MPI, MPICH, and Slurm's `srun`. `SLURM_NTASKS` will not
/// do, since a batch script has it too.
const SIZE_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
/// Where they put the rank. PMIx gives nothing else.
const RANK_VARIABLES: [&str; 3] = ["PMIX_RANK", "PMI_RANK", "SLURM_PROCID"];

fn greatest_of(variables: &[&str]) -> Option<usize> {
    variables.iter().filter_map(|name| std::env::var(name).ok()?.parse().ok()).max()
}

pub struct Ranks {
    team: Arc<dyn Team>,
}

impl Ranks {
    pub fn join() -> Result<Self, Failure> {
        let size = greatest_of(&SIZE_VARIABLES)
            .or(greatest_of(&["SLURM_STEP_ID"]).and(greatest_of(&["SLURM_NTASKS"])));
        let are_several = size > Some(1) || greatest_of(&RANK_VARIABLES) > Some(0);
        let may_be_several =
            cfg!(feature = "mpi") && size.is_none() && greatest_of(&["PMIX_RANK"]).is_some();
        if !(are_several || may_be_several) || std::env::var_os("TDIE_ALONE").is_some() {
            return Ok(Self { team: Arc::new(Alone) });
        }
        let ranks = Self { team: join()? };
        if are_several && ranks.count() == 1 {
            return Err(Failure::Refused(
                "several ranks were started, but MPI does not join them: use its own launcher, or `srun --mpi=pmix`. \
                 If each is to run by itself, set TDIE_ALONE=1".to_owned(),
            ));
        }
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

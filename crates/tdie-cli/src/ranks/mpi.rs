//! The ranks of an MPI job as a [`Team`].

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use mpi::Threading;
use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use tdie::Team;

use crate::failure::Failure;

struct World {
    members: usize,
    member: usize,
    /// Any thread may call MPI, but one at a time. Dropping this ends the job's use of MPI.
    universe: Mutex<Universe>,
}

pub fn join() -> Result<Arc<dyn Team>, Failure> {
    let (universe, _) = mpi::initialize_with_threading(Threading::Serialized)
        .filter(|(_, threading)| *threading >= Threading::Serialized)
        .ok_or_else(|| {
            Failure::System(
                "this MPI cannot be called from threads: use another build of it".into(),
            )
        })?;
    // A rank that unwound would leave the others waiting for it.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        SimpleCommunicator::world().abort(1);
    }));
    let (members, member) = (universe.world().size() as usize, universe.world().rank() as usize);
    Ok(Arc::new(World { members, member, universe: Mutex::new(universe) }))
}

impl Team for World {
    fn members(&self) -> usize {
        self.members
    }

    fn member(&self) -> usize {
        self.member
    }

    fn add_up(&self, values: &mut [f64]) {
        let universe = self.universe.lock().unwrap_or_else(PoisonError::into_inner);
        let world = universe.world();
        // With unequal lengths, MPI may hang or mix up the numbers.
        let (own, mut greatest) = ([values.len() as i64, -(values.len() as i64)], [0; 2]);
        world.all_reduce_into(&own, &mut greatest, SystemOperation::max());
        assert_eq!(own, greatest, "the ranks are out of step: run one build of tdie on all");
        if !values.is_empty() {
            world.all_reduce_into(&values.to_vec()[..], values, SystemOperation::sum());
        }
    }
}

impl fmt::Debug for World {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "rank {} of {}", self.member, self.members)
    }
}

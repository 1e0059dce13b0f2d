//! The work that all ranks share, as the leader asks for it and as the others join in.

use serde::{Deserialize, Serialize};
use tdie::{Discretisation, Evaluator, Observer, Sample, Solution};

use super::Crew;
use super::relay::Relay;
use crate::failure::Failure;
use crate::interrupts::Interrupts;
use crate::scene::Scene;

#[derive(Serialize, Deserialize)]
enum Order {
    Solve,
    /// The field on the slice or box with this index.
    Field(usize, Discretisation),
}

/// The leader's hold on the other ranks. Dropping it sends them home, on every path.
pub struct Lead<'a> {
    pub crew: &'a Crew,
    pub scene: &'a Scene,
}

pub struct Solved {
    pub result: Result<Solution, tdie::Error>,
    /// Signals are held back until these are released.
    pub interrupts: Interrupts,
}

impl Crew {
    /// The leader does `work`, and the others join in as it asks.
    pub fn lead_or_follow(
        &self,
        scene: &Scene,
        work: impl FnOnce(&Lead) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if self.leads() {
            return work(&Lead { crew: self, scene });
        }
        follow(self, scene);
        Ok(())
    }
}

impl Lead<'_> {
    pub fn solve(&self, observer: &mut dyn Observer) -> Result<Solved, Failure> {
        self.crew.first(Some(Order::Solve));
        solve(self.crew, self.scene, observer)
    }

    /// The frames of a slice or box. `evaluator` is the leader's own, on the same discretisation.
    pub fn field(
        &self,
        lattice: usize,
        evaluator: &Evaluator,
        densities: impl Iterator<Item = Vec<f64>>,
        emit: impl FnMut(&Sample),
    ) -> Result<(), tdie::Error> {
        if self.crew.ranks() == 1 {
            return field(self.crew, self.scene, lattice, evaluator, densities, emit);
        }
        let discretisation = evaluator.discretisation().clone();
        self.crew.first(Some(Order::Field(lattice, discretisation.clone())));
        let shared = self.crew.share(&self.scene.problem).evaluator(discretisation)?;
        field(self.crew, self.scene, lattice, &shared, densities, emit)
    }
}

impl Drop for Lead<'_> {
    fn drop(&mut self) {
        self.crew.first(None::<Order>);
    }
}

/// Carries out the leader's orders until there are no more. The leader meets the same errors in
/// them, and reports those.
fn follow(crew: &Crew, scene: &Scene) {
    while let Some(order) = crew.first(None) {
        match order {
            Order::Solve => drop(solve(crew, scene, &mut ())),
            Order::Field(lattice, discretisation) => {
                let _ = crew.share(&scene.problem).evaluator(discretisation).and_then(|shared| {
                    field(crew, scene, lattice, &shared, std::iter::empty(), |_| ())
                });
            }
        }
    }
}

fn solve(crew: &Crew, scene: &Scene, observer: &mut dyn Observer) -> Result<Solved, Failure> {
    // Every rank listens: if one died of a signal, the leader would be killed before its checkpoint.
    let interrupts = crew.agree(Interrupts::listen())?;
    let mut relay = Relay { crew, observer, interrupts: &interrupts, is_split: false };
    let result = crew.share(&scene.problem).solve_observed(&mut relay);
    if relay.is_split {
        let cause =
            "the ranks chose different grids: run one build of tdie on machines of one kind";
        return Err(Failure::System(cause.to_owned()));
    }
    Ok(Solved { result, interrupts })
}

fn field(
    crew: &Crew,
    scene: &Scene,
    lattice: usize,
    evaluator: &Evaluator,
    mut densities: impl Iterator<Item = Vec<f64>>,
    emit: impl FnMut(&Sample),
) -> Result<(), tdie::Error> {
    let densities = std::iter::from_fn(|| crew.pass_on(densities.next()));
    let points = scene.outputs.lattices[lattice].points();
    evaluator.field(&points, scene.outputs.frame_step, densities, emit)
}

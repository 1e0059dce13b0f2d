//! Forecasting, solving and evaluating a scene.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tdie_solver::{Alone, Problem, Team};

use super::write::write_outputs;
use crate::error::Error;
use crate::folder::{Existing, Folder};
use crate::monitor::{Event, Monitor};
use crate::outcome::{Outcome, Status};
use crate::outlook::Outlook;
use crate::output::Results;
use crate::scene::Scene;
use crate::state::{Checkpoint, Checkpointer, Saved};
use crate::team::{Leader, follow};

/// What the `tdie` program does with a scene.
#[derive(Debug, Clone)]
pub struct Job<'a> {
    scene: &'a Scene,
    problem: Problem,
    team: Arc<dyn Team>,
    existing: Existing,
    memory: Option<u64>,
    checkpoint_interval: Duration,
}

impl<'a> Job<'a> {
    /// A job on one process, which writes a checkpoint every minute.
    pub fn new(scene: &'a Scene) -> Self {
        Self {
            scene,
            problem: scene.problem.clone(),
            team: Arc::new(Alone),
            existing: Existing::Keep,
            memory: None,
            checkpoint_interval: Duration::from_secs(60),
        }
    }

    /// What becomes of an earlier job in the folder of results.
    pub fn existing(self, existing: Existing) -> Self {
        Self { existing, ..self }
    }

    /// The time between checkpoints.
    pub fn checkpoint_every(self, checkpoint_interval: Duration) -> Self {
        Self { checkpoint_interval, ..self }
    }

    /// Refuses whatever is expected to need more than this many bytes.
    pub fn memory(self, bytes: u64) -> Self {
        Self { problem: self.problem.memory(bytes), memory: Some(bytes), ..self }
    }

    /// Divides the work among a team. For each call of [`Job::forecast`], [`Job::run`] or
    /// [`Job::evaluate`] by its first member, each of the others calls [`Job::assist`].
    pub fn team(self, team: Arc<dyn Team>) -> Self {
        Self { team, ..self }
    }

    /// Shares the work of one call by the first member of the team, which alone gets its result.
    pub fn assist(&self, monitor: &mut dyn Monitor) {
        follow(self.scene, &self.problem, &self.team, monitor);
    }

    /// Checks the scene, and tells its size and cost.
    pub fn forecast(&self) -> Result<Outlook, Error> {
        self.outlook(&self.leader())
    }

    /// Solves the scene, and writes its outputs, its report and its state into the folder `out`.
    pub fn run(&self, out: impl AsRef<Path>, monitor: &mut dyn Monitor) -> Result<Outcome, Error> {
        let (scene, out, started, leader) =
            (self.scene, out.as_ref(), Instant::now(), self.leader());
        let outlook = self.outlook(&leader)?;
        let stored =
            if self.existing == Existing::Resume { Checkpoint::read(out, scene)? } else { None };
        let folder = Folder::claim(out, self.existing)?;
        monitor.event(Event::Checked(&outlook));
        outlook.warnings.iter().for_each(|warning| monitor.event(Event::Warning(warning)));

        let checkpoint = stored.unwrap_or_else(|| Checkpoint::empty(scene));
        let mut checkpointer = Checkpointer::new(&folder, checkpoint, self.checkpoint_interval)?;
        let stored_steps = checkpointer.stored_steps();
        let result = leader.solve(&mut checkpointer, &stored_steps, monitor)?;
        let fault = result.as_ref().err().map(ToString::to_string);
        let (solution, status) = match result {
            Ok(solution) => (solution, Status::Done),
            Err(tdie_solver::Error::Unstable { partial, .. }) => (*partial, Status::Unstable),
            Err(tdie_solver::Error::Inaccurate { best, .. }) => (*best, Status::ToleranceMissed),
            Err(error) => return checkpointer.finish(None, false).and(Err(scene.explain(error))),
        };
        let checkpoint = checkpointer.finish(Some(&solution), status == Status::Unstable)?;
        monitor.event(Event::Solved);
        if monitor.should_stop() {
            return Err(Error::Stopped);
        }

        let saved = Saved::open_all(scene, &self.problem, &checkpoint, out)?;
        let mut results = Results::new(scene, solution, saved, &leader, status, started);
        results.warnings = outlook.warnings;
        results.warn_of_solution(monitor);
        results.warnings.extend(fault.clone());
        let outcome = write_outputs(results, &folder, monitor)?;
        if !scene.outputs.keep_density {
            folder.remove_state()?;
        }
        checked(outcome, fault)
    }

    /// Writes the scene's outputs into `out`, from the density that a run saved in the folder `from`.
    pub fn evaluate(
        &self,
        from: impl AsRef<Path>,
        out: impl AsRef<Path>,
        monitor: &mut dyn Monitor,
    ) -> Result<Outcome, Error> {
        let (scene, started, leader) = (self.scene, Instant::now(), self.leader());
        let (from, out) = (from.as_ref(), out.as_ref());
        let checkpoint =
            Checkpoint::read(from, scene)?.ok_or(Error::NoDensity { folder: from.to_owned() })?;
        let saved = Saved::open_all(scene, &self.problem, &checkpoint, from)?;
        if out.canonicalize().is_ok_and(|out| from.canonicalize().is_ok_and(|from| from == out)) {
            return Err(Error::SameFolder { folder: from.to_owned() });
        }
        // An evaluation has nothing to resume, and must not mix its outputs with another run's state.
        let existing =
            if self.existing == Existing::Resume { Existing::Keep } else { self.existing };
        let folder = Folder::claim(out, existing)?;
        let interval = scene.problem.sample_interval();
        let mut solution =
            saved[0].replay(|stored| saved[0].evaluator.signals(interval, stored.values()))?;
        for lower in &saved[1..] {
            lower.replay(|stored| lower.evaluator.add_lower(&mut solution, stored.values()))?;
        }

        let reached = solution.times().last().copied().unwrap_or(0.0);
        let status = if checkpoint.grew { Status::Unstable } else { Status::Evaluated };
        let mut results = Results::new(scene, solution, saved, &leader, status, started);
        results.warn_of_solution(monitor);
        scene.warnings.iter().for_each(|warning| results.warn(warning, monitor));
        if reached + interval.unwrap_or(0.0) < results.end() * (1.0 - 1e-9) {
            let reached = scene.units.time(reached);
            let cure = "for more, resume the run to a later end";
            results.warn(
                format_args!(
                    "the saved density gives these outputs only up to t = {reached}: {cure}"
                ),
                monitor,
            );
        }
        let grew = "the saved solution grew, so its later part is wrong: change the step";
        checked(write_outputs(results, &folder, monitor)?, checkpoint.grew.then(|| grew.to_owned()))
    }

    fn leader(&self) -> Leader<'_> {
        Leader::new(self.scene, &self.problem, &self.team)
    }

    fn outlook(&self, leader: &Leader) -> Result<Outlook, Error> {
        Outlook::new(self.scene, leader.forecast()?, leader.members(), self.memory)
    }
}

/// An outcome with a `fault` comes only inside an error, so that no caller overlooks it.
fn checked(outcome: Outcome, fault: Option<String>) -> Result<Outcome, Error> {
    match fault {
        Some(cause) => Err(Error::Inaccurate { cause, outcome: Box::new(outcome) }),
        None => Ok(outcome),
    }
}

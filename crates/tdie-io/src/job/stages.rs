//! Forecasting, solving and evaluating a scene.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tdie_solver::{Alone, Problem, Solution, Team};

use super::write::write_outputs;
use super::written::Written;
use crate::error::Error;
use crate::folder::{Existing, Folder, source_path};
use crate::monitor::{Event, Monitor};
use crate::outcome::{Outcome, Status};
use crate::outlook::Outlook;
use crate::output::Results;
use crate::scene::Scene;
use crate::state::{Checkpoint, Checkpointer, Checkpointers, Saved};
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
    ///
    /// If each source is solved by itself, it has all of those in a folder of its own.
    pub fn run(&self, out: impl AsRef<Path>, monitor: &mut dyn Monitor) -> Result<Outcome, Error> {
        let (out, started, leader) = (out.as_ref(), Instant::now(), self.leader());
        let (outlook, scenes) = (self.outlook(&leader)?, self.scenes());
        let stored = |scene: &Scene| match self.existing {
            Existing::Resume => Checkpoint::read(&source_path(out, scene.source), scene),
            _ => Ok(None),
        };
        let stored = scenes.iter().map(|scene| stored(scene)).collect::<Result<Vec<_>, _>>()?;
        let folder = Folder::claim(out, self.existing, &source_path(out, scenes[0].source))?;
        monitor.event(Event::Checked(&outlook));
        outlook.warnings.iter().for_each(|warning| monitor.event(Event::Warning(warning)));

        let folders: Vec<Folder> =
            scenes.iter().map(|scene| folder.of_source(scene.source)).collect();
        let checkpointers =
            scenes.iter().zip(&folders).zip(stored).map(|((scene, folder), stored)| {
                Checkpointer::new(
                    folder,
                    stored.unwrap_or_else(|| Checkpoint::empty(scene)),
                    self.checkpoint_interval,
                )
            });
        let mut checkpointers = Checkpointers::new(checkpointers.collect::<Result<_, _>>()?);
        let stored_steps: Vec<_> =
            checkpointers.list.iter().map(Checkpointer::stored_steps).collect();
        let solved = leader.solve(&mut checkpointers, &stored_steps, monitor)?;
        let ends = solved
            .and_then(|results| results.into_iter().map(End::of).collect::<Result<Vec<_>, _>>());
        let finished = checkpointers.list.into_iter().enumerate().map(|(index, checkpointer)| {
            let end = ends.as_ref().ok().map(|ends| &ends[index]);
            checkpointer.finish(
                end.map(|end| &end.solution),
                end.is_some_and(|end| end.status == Status::Unstable),
            )
        });
        // Each is saved, whichever fails.
        let checkpoints =
            finished.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
        let ends = ends.map_err(|error| self.scene.explain(error))?;
        monitor.event(Event::Solved);
        if monitor.should_stop() {
            return Err(Error::Stopped);
        }

        let mut written = Written::new(self.scene, monitor, outlook.warnings.clone());
        for (((scene, folder), checkpoint), end) in
            scenes.iter().zip(&folders).zip(&checkpoints).zip(ends)
        {
            let saved = Saved::open_all(scene, &self.problem_of(scene), checkpoint, folder.path())?;
            let mut results =
                Results::new(scene, end.solution, saved, &leader, end.status, started);
            results.warnings = outlook.warnings.clone();
            results.warn_of_solution(&mut written);
            results.warnings.extend(end.fault.clone());
            let outcome = write_outputs(results, folder, &mut written)?;
            written.add(outcome, end.fault);
        }
        let outcome = written.finish(&folder);
        if !self.scene.outputs.keep_density
            && matches!(outcome, Ok(_) | Err(Error::Inaccurate { .. }))
        {
            folders.iter().try_for_each(Folder::remove_state)?;
        }
        outcome
    }

    /// Writes the scene's outputs into `out`, from the density that a run saved in the folder `from`.
    pub fn evaluate(
        &self,
        from: impl AsRef<Path>,
        out: impl AsRef<Path>,
        monitor: &mut dyn Monitor,
    ) -> Result<Outcome, Error> {
        let (from, out, leader, scenes) =
            (from.as_ref(), out.as_ref(), self.leader(), self.scenes());
        let stored = |scene: &Scene| {
            let folder = source_path(from, scene.source);
            let checkpoint = Checkpoint::read(&folder, scene)?
                .ok_or(Error::NoDensity { folder: folder.clone() })?;
            Ok((checkpoint, folder))
        };
        let stored = scenes.iter().map(|scene| stored(scene)).collect::<Result<Vec<_>, Error>>()?;
        let mut saved = scenes.iter().zip(&stored).map(|(scene, (checkpoint, folder))| {
            Saved::open_all(scene, &self.problem_of(scene), checkpoint, folder)
        });
        let first = saved.next().transpose()?;
        if out.canonicalize().is_ok_and(|out| from.canonicalize().is_ok_and(|from| from == out)) {
            return Err(Error::SameFolder { folder: from.to_owned() });
        }
        // An evaluation has nothing to resume, and must not mix its outputs with another run's state.
        let existing =
            if self.existing == Existing::Resume { Existing::Keep } else { self.existing };
        let folder = Folder::claim(out, existing, &source_path(out, scenes[0].source))?;
        let mut written = Written::new(self.scene, monitor, Vec::new());
        for ((scene, (checkpoint, _)), saved) in
            scenes.iter().zip(&stored).zip(first.map(Ok).into_iter().chain(saved))
        {
            let status = if checkpoint.grew { Status::Unstable } else { Status::Evaluated };
            let results = Self::evaluated(scene, saved?, &leader, status, &mut written)?;
            let outcome = write_outputs(results, &folder.of_source(scene.source), &mut written)?;
            let grew = "the saved solution grew, so its later part is wrong: change the step";
            written.add(outcome, checkpoint.grew.then(|| grew.to_owned()));
        }
        written.finish(&folder)
    }

    fn evaluated<'b>(
        scene: &'b Scene,
        saved: Vec<Saved<'b>>,
        leader: &'b Leader<'b>,
        status: Status,
        monitor: &mut dyn Monitor,
    ) -> Result<Results<'b>, Error> {
        let started = Instant::now();
        let interval = scene.problem.sample_interval();
        let mut solution =
            saved[0].replay(|stored| saved[0].evaluator.signals(interval, stored.values()))?;
        for lower in &saved[1..] {
            lower.replay(|stored| lower.evaluator.add_lower(&mut solution, stored.values()))?;
        }

        let reached = solution.times().last().copied().unwrap_or(0.0);
        let mut results = Results::new(scene, solution, saved, leader, status, started);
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
        Ok(results)
    }

    /// The scene of each source that is solved by itself, or else this one.
    fn scenes(&self) -> Vec<Cow<'a, Scene>> {
        match self.scene.sweep(&self.scene.problem) {
            Some(sweep) => (0..sweep.sources())
                .map(|source| Cow::Owned(self.scene.of_source(&sweep, source)))
                .collect(),
            None => vec![Cow::Borrowed(self.scene)],
        }
    }

    fn problem_of(&self, scene: &Scene) -> Problem {
        self.memory.into_iter().fold(scene.problem.clone(), Problem::memory)
    }

    /// Ends the other members' [`Job::assist`], in place of a call that is not made.
    pub(crate) fn dismiss(&self) {
        drop(self.leader());
    }

    fn leader(&self) -> Leader<'_> {
        Leader::new(self.scene, &self.problem, &self.team)
    }

    fn outlook(&self, leader: &Leader) -> Result<Outlook, Error> {
        Outlook::new(self.scene, leader.forecast()?, leader.members(), self.memory)
    }
}

/// A solution that has outputs, with what is wrong with it.
struct End {
    solution: Solution,
    status: Status,
    fault: Option<String>,
}

impl End {
    fn of(result: Result<Solution, tdie_solver::Error>) -> Result<Self, tdie_solver::Error> {
        let fault = result.as_ref().err().map(ToString::to_string);
        let (solution, status) = match result {
            Ok(solution) => (solution, Status::Done),
            Err(tdie_solver::Error::Unstable { partial, .. }) => (*partial, Status::Unstable),
            Err(tdie_solver::Error::Inaccurate { best, .. }) => (*best, Status::ToleranceMissed),
            Err(error) => return Err(error),
        };
        Ok(Self { solution, status, fault })
    }
}

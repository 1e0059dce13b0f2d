//! Forecasting, solving and evaluating a scene.
//!
//! A sweep is a list of scenes with one source each, and any other scene is a list of one. Each
//! stage loops over that list, so both take the same path until their outcomes are summed up.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tdie_solver::{Alone, Problem, Team};

use super::evaluation::{judged, warn_of_evaluation};
use super::interruption::{FIELDS_LEFT_OUT, INTERRUPTED, without_fields};
use super::write::{REPORT, write_outputs};
use super::written::Written;
use crate::error::Error;
use crate::folder::{Existing, Folder, source_path};
use crate::monitor::{Event, Monitor};
use crate::outcome::{Outcome, Solved, Status};
use crate::outlook::Outlook;
use crate::output::Results;
use crate::scene::Scene;
use crate::state::{Checkpoint, Checkpointers, Saved, stored_solution};
use crate::team::{Leader, follow};

/// The time between checkpoints, unless a job sets it. A free choice: it trades the work that a
/// kill loses against the waits for the disk.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(60);

/// What the `tdie` program does with a scene.
#[derive(Debug, Clone)]
pub struct Job<'a> {
    scene: &'a Scene,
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
            team: Arc::new(Alone),
            existing: Existing::Keep,
            memory: None,
            checkpoint_interval: CHECKPOINT_INTERVAL,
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
        Self { memory: Some(bytes), ..self }
    }

    /// Divides the work among a team. For each call of [`Job::forecast`], [`Job::run`] or
    /// [`Job::evaluate`] by its first member, each of the others calls [`Job::assist`].
    pub fn team(self, team: Arc<dyn Team>) -> Self {
        Self { team, ..self }
    }

    /// Shares the work of one call by the first member of the team, which alone gets its result.
    pub fn assist(&self, monitor: &mut dyn Monitor) {
        follow(self.scene, &self.problem_of(self.scene), &self.team, monitor);
    }

    /// Checks the scene, and tells its size and cost.
    pub fn forecast(&self) -> Result<Outlook, Error> {
        self.outlook(&self.leader())
    }

    /// Solves the scene, and writes its outputs, its report and its state into the folder `out`.
    ///
    /// If each source is solved by itself, it has all of those in a folder of its own. A job that
    /// is [stopped](Monitor::should_stop) after its first run writes its best result so far.
    pub fn run(&self, out: impl AsRef<Path>, monitor: &mut dyn Monitor) -> Result<Outcome, Error> {
        let out = out.as_ref();
        let started = Instant::now();
        let leader = self.leader();

        // The scene and any checkpoints are checked before the folder is touched.
        let outlook = self.outlook(&leader)?;
        let scenes = self.scene.separated();
        let checkpoints = self.first_checkpoints(&scenes, out)?;
        let folder = Folder::claim(out, self.existing, scenes[0].source)?;
        monitor.event(Event::Checked(&outlook));
        for warning in &outlook.warnings {
            monitor.event(Event::Warning(warning));
        }

        let folders: Vec<Folder> =
            scenes.iter().map(|scene| folder.of_source(scene.source)).collect();
        let (solutions, checkpoints) = self.solve(&leader, &folders, checkpoints, monitor)?;

        // A wish to stop that comes with the last step spares the user the fields too.
        let was_cut = solutions.iter().any(|solved| solved.status == Status::Interrupted);
        let is_interrupted = was_cut || monitor.should_stop();

        let mut written = Written::new(self.scene, monitor, outlook.warnings.clone());
        for (index, Solved { solution, status, fault }) in solutions.into_iter().enumerate() {
            let whole = &*scenes[index];
            let scene = if is_interrupted { without_fields(whole) } else { Cow::Borrowed(whole) };

            let saved = self.open_saved(&scene, &checkpoints[index], folders[index].path())?;
            let mut results = Results::new(&scene, solution, saved, &leader, status, started);
            results.warnings = outlook.warnings.clone();
            results.warn_of_solution(&mut written);
            results.warnings.extend(fault.clone());
            if was_cut {
                results.warn(INTERRUPTED, &mut written);
            }
            if let Cow::Owned(_) = scene {
                results.warn(FIELDS_LEFT_OUT, &mut written);
            }

            let outcome = write_outputs(results, &folders[index], &mut written)?;
            written.add(outcome, fault);
        }

        let outcome = written.finish(&folder);
        if is_interrupted && matches!(outcome, Ok(_) | Err(Error::Inaccurate { .. })) {
            let report = folder.path().join(REPORT);
            monitor.event(Event::Note(&format!("the result so far is in {}", report.display())));
            return Err(Error::Stopped);
        }

        // The state stays after a failure to write, so that the outputs can still be had from it.
        let has_outputs = matches!(outcome, Ok(_) | Err(Error::Inaccurate { .. }));
        if has_outputs && !self.scene.outputs.keep_density {
            for folder in &folders {
                folder.remove_state()?;
            }
        }
        outcome
    }

    /// Writes the scene's outputs into `out`, from the density that a run saved in the folder
    /// `from`.
    ///
    /// If that run marched a pulse, the scene may have another signal. A source that was solved by
    /// itself may then also have another gain and delay.
    pub fn evaluate(
        &self,
        from: impl AsRef<Path>,
        out: impl AsRef<Path>,
        monitor: &mut dyn Monitor,
    ) -> Result<Outcome, Error> {
        let from = from.as_ref();
        let leader = self.leader();
        let scenes = self.scene.separated();
        let checkpoints: Vec<Checkpoint> = scenes
            .iter()
            .map(|scene| Checkpoint::read_to_evaluate(&source_path(from, scene.source), scene))
            .collect::<Result<_, _>>()?;

        // Opening a run checks the scene against its grid. The folder is claimed only once that
        // has passed, so that a scene which is refused replaces no results.
        let mut claimed = None;
        let mut written = Written::new(self.scene, monitor, Vec::new());
        for (scene, checkpoint) in scenes.iter().zip(&checkpoints) {
            let stored = source_path(from, scene.source);
            let started = Instant::now();
            let saved = self.open_saved(scene, checkpoint, &stored)?;
            let solution = stored_solution(scene, &self.problem_of(scene), checkpoint, &stored)?;
            let folder = match &claimed {
                Some(folder) => folder,
                None => claimed.insert(self.claim_beside(from, out.as_ref(), scene.source)?),
            };

            let Solved { solution, status, fault } = judged(solution, scene, checkpoint);
            let mut results = Results::new(scene, solution, saved, &leader, status, started);
            warn_of_evaluation(&mut results, &mut written);
            results.warnings.extend(fault.clone());

            let outcome = write_outputs(results, &folder.of_source(scene.source), &mut written)?;
            written.add(outcome, fault);
        }
        written.finish(&claimed.expect("there is at least one scene"))
    }

    /// Claims a folder that gets results of this job, but not its runs.
    pub(crate) fn claim(&self, out: &Path) -> Result<Folder, Error> {
        Folder::claim(out, self.existing, None)
    }

    /// Ends the other members' [`Job::assist`], in place of a call that is not made.
    pub(crate) fn dismiss(&self) {
        drop(self.leader());
    }

    /// The checkpoint that each scene starts from: the one in `out` if the job resumes and there is
    /// one, or else an empty one.
    fn first_checkpoints(
        &self,
        scenes: &[Cow<Scene>],
        out: &Path,
    ) -> Result<Vec<Checkpoint>, Error> {
        let mut checkpoints = Vec::new();
        for scene in scenes {
            let stored = match self.existing {
                Existing::Resume => Checkpoint::read(&source_path(out, scene.source), scene)?,
                Existing::Keep | Existing::Replace => None,
            };
            checkpoints.push(stored.unwrap_or_else(|| Checkpoint::empty(scene)));
        }
        Ok(checkpoints)
    }

    /// Solves on from a checkpoint in each folder, and returns the solutions with the last
    /// checkpoints. Those are also written if the solver fails or is stopped.
    fn solve(
        &self,
        leader: &Leader,
        folders: &[Folder],
        checkpoints: Vec<Checkpoint>,
        monitor: &mut dyn Monitor,
    ) -> Result<(Vec<Solved>, Vec<Checkpoint>), Error> {
        let mut checkpointers = Checkpointers::new(folders, checkpoints, self.checkpoint_interval)?;
        let stored_steps = checkpointers.stored_steps();
        let solutions = leader.solve(&mut checkpointers, &stored_steps, monitor);
        if matches!(solutions, Err(Error::DifferentGrids)) {
            return Err(Error::DifferentGrids);
        }

        // A failure to store comes first, since the solver sees it only as a wish to stop.
        let checkpoints = checkpointers.finish(solutions.as_deref().ok())?;
        let solutions = solutions?;

        monitor.event(Event::Solved);
        Ok((solutions, checkpoints))
    }

    /// Claims the folder `out` for an evaluation of the run in `from`.
    fn claim_beside(
        &self,
        from: &Path,
        out: &Path,
        first_source: Option<usize>,
    ) -> Result<Folder, Error> {
        if let (Ok(from_in_full), Ok(out_in_full)) = (from.canonicalize(), out.canonicalize())
            && from_in_full == out_in_full
        {
            return Err(Error::SameFolder { folder: from.to_owned() });
        }

        // An evaluation has nothing to resume, and must not mix its outputs with another run's.
        let existing = match self.existing {
            Existing::Keep | Existing::Resume => Existing::Keep,
            Existing::Replace => Existing::Replace,
        };
        Folder::claim(out, existing, first_source)
    }

    fn open_saved<'b>(
        &self,
        scene: &'b Scene,
        checkpoint: &'b Checkpoint,
        results: &'b Path,
    ) -> Result<Vec<Saved<'b>>, Error> {
        Saved::open_all(scene, &self.problem_of(scene), checkpoint, results)
    }

    /// The problem of `scene`, within this job's memory.
    fn problem_of(&self, scene: &Scene) -> Problem {
        match self.memory {
            Some(bytes) => scene.problem.clone().memory(bytes),
            None => scene.problem.clone(),
        }
    }

    fn leader(&self) -> Leader<'_> {
        Leader::new(self.scene, &self.problem_of(self.scene), &self.team)
    }

    fn outlook(&self, leader: &Leader) -> Result<Outlook, Error> {
        Outlook::new(self.scene, leader.forecast()?, leader.members(), self.memory)
    }
}

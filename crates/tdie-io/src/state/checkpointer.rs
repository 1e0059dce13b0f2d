//! Storing the steps of a solve as they come, and handing them back to resume it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tdie_solver::{Discretisation, Forecast, Observer, Purpose, Solution, Step, StoredStep};

use super::checkpoint::Checkpoint;
use super::density_file::{Appender, Densities, density_path};
use crate::error::Error;
use crate::folder::{Folder, STATE, create_folder};

pub struct Checkpointer<'a> {
    folder: &'a Folder,
    checkpoint: Checkpoint,
    interval: Duration,
    saved: Instant,
    /// The discretisations of the runs that were stored before.
    stored: Vec<Discretisation>,
    run: usize,
    replay: Option<Densities>,
    appender: Option<Appender>,
    failure: Option<Error>,
}

impl<'a> Checkpointer<'a> {
    /// Checks every step that `checkpoint` lists, before any work is spent on it.
    pub fn new(
        folder: &'a Folder,
        checkpoint: Checkpoint,
        interval: Duration,
    ) -> Result<Self, Error> {
        let verified = |run| {
            let mut densities = checkpoint.densities(folder.path(), run)?;
            let discretisation = densities.discretisation().clone();
            densities.by_ref().for_each(drop);
            densities.finish().map(|()| discretisation)
        };
        let stored = (0..checkpoint.runs.len()).map(verified).collect::<Result<_, _>>()?;
        let state = folder.path().join(STATE);
        create_folder(&state).map_err(Error::writing(&state))?;
        let saved = Instant::now();
        Ok(Self {
            folder,
            checkpoint,
            interval,
            saved,
            stored,
            run: 0,
            replay: None,
            appender: None,
            failure: None,
        })
    }

    /// The stored steps of each run.
    pub fn stored_steps(&self) -> Vec<usize> {
        self.checkpoint.runs.iter().map(|run| run.steps).collect()
    }

    /// Writes the last checkpoint, which names the runs that gave the `result`.
    pub fn finish(mut self, result: Option<&Solution>, grew: bool) -> Result<Checkpoint, Error> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        if let Some(solution) = result {
            (self.checkpoint.result, self.checkpoint.grew) = (Some(solution.run()), grew);
            self.checkpoint.lower = solution.lower_runs();
        }
        self.save()?;
        Ok(self.checkpoint)
    }

    /// Saves the run and closes its files.
    fn close(&mut self) -> Result<(), Error> {
        self.save()?;
        (self.appender, self.replay) = (None, None);
        Ok(())
    }

    fn save(&mut self) -> Result<(), Error> {
        if let Some(appender) = &mut self.appender {
            appender.sync().map_err(Error::writing(&density_path(self.folder.path(), self.run)))?;
            match self.checkpoint.runs.get_mut(self.run) {
                Some(stored) => *stored = appender.stored,
                None => self.checkpoint.runs.push(appender.stored),
            }
        }
        self.checkpoint.write(self.folder)?;
        self.saved = Instant::now();
        Ok(())
    }

    fn open(
        &mut self,
        run: usize,
        nodes: usize,
        discretisation: &Discretisation,
    ) -> Result<(), Error> {
        self.close()?;
        self.run = run;
        if run < self.stored.len() {
            self.replay = Some(self.checkpoint.densities(self.folder.path(), run)?);
        } else {
            let path = density_path(self.folder.path(), run);
            self.appender = Some(
                Appender::create(&path, nodes, discretisation).map_err(Error::writing(&path))?,
            );
        }
        Ok(())
    }

    fn keep(&mut self, step: &Step) -> Result<(), Error> {
        let path = density_path(self.folder.path(), self.run);
        if let Some(replayed) = self.replay.take() {
            let appender = Appender::after(&replayed);
            replayed.finish()?;
            self.appender = Some(appender.map_err(Error::writing(&path))?);
        }
        if let Some(appender) = &mut self.appender {
            appender.push(step.diagnostic.data_max, step.density).map_err(Error::writing(&path))?;
        }
        if self.saved.elapsed() >= self.interval { self.save() } else { Ok(()) }
    }

    fn continue_if_ok(&mut self, result: Result<(), Error>) -> ControlFlow<()> {
        self.failure = self.failure.take().or(result.err());
        if self.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Observer for Checkpointer<'_> {
    fn recall(&mut self, run: usize) -> Option<Discretisation> {
        self.stored.get(run).cloned()
    }

    fn begin(
        &mut self,
        run: usize,
        _: Purpose,
        forecast: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        let result = self.open(run, forecast.resolution.nodes, discretisation);
        self.continue_if_ok(result)
    }

    fn replay(&mut self) -> Option<StoredStep> {
        self.replay.as_mut()?.next()
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        let result = self.keep(step);
        self.continue_if_ok(result)
    }
}

/// The checkpointers of a job: one for each source of a sweep, or else one.
pub struct Checkpointers<'a> {
    pub list: Vec<Checkpointer<'a>>,
    selected: usize,
    batch: Vec<usize>,
}

impl<'a> Checkpointers<'a> {
    pub fn new(list: Vec<Checkpointer<'a>>) -> Self {
        Self { list, selected: 0, batch: Vec::new() }
    }
}

impl Observer for Checkpointers<'_> {
    fn batch(&mut self, sources: &[usize]) {
        for source in std::mem::replace(&mut self.batch, sources.to_vec()) {
            let result = self.list[source].close();
            // It stops the sweep when this source is next seen, and `finish` reports it.
            let _ = self.list[source].continue_if_ok(result);
        }
    }

    fn select(&mut self, source: usize) {
        self.selected = source;
    }

    fn recall(&mut self, run: usize) -> Option<Discretisation> {
        self.list[self.selected].recall(run)
    }

    fn begin(
        &mut self,
        run: usize,
        purpose: Purpose,
        forecast: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        self.list[self.selected].begin(run, purpose, forecast, discretisation)
    }

    fn replay(&mut self) -> Option<StoredStep> {
        self.list[self.selected].replay()
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        self.list[self.selected].step(step)
    }
}

use std::fs;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tdie::{Discretisation, Forecast, Observer, Purpose, Step, StoredStep};

use super::log::{Appender, Densities};
use super::{Checkpoint, STATE, log_path};
use crate::failure::Failure;
use crate::output::Folder;
use crate::progress::{Progress, say};
use crate::units;

/// Follows a solve: shows its progress and stores its steps.
pub struct Keeper<'a> {
    folder: &'a Folder,
    checkpoint: Checkpoint,
    interval: Duration,
    saved: Instant,
    /// The discretisations of the runs that were stored before.
    stored: Vec<Discretisation>,
    run: usize,
    replay: Option<Densities>,
    log: Option<Appender>,
    progress: Option<Progress>,
    failure: Option<Failure>,
}

impl<'a> Keeper<'a> {
    /// Checks every step that `checkpoint` lists, before any work is spent on it.
    pub fn new(
        folder: &'a Folder,
        checkpoint: Checkpoint,
        interval: Duration,
    ) -> Result<Self, Failure> {
        let verified = |run| {
            let mut densities = checkpoint.densities(folder.path(), run)?;
            let discretisation = densities.discretisation().clone();
            densities.by_ref().for_each(drop);
            densities.finish().map(|()| discretisation)
        };
        let stored = (0..checkpoint.runs.len()).map(verified).collect::<Result<_, _>>()?;
        let state = folder.path().join(STATE);
        fs::create_dir_all(&state).map_err(Failure::writing(&state))?;
        let saved = Instant::now();
        Ok(Self {
            folder,
            checkpoint,
            interval,
            saved,
            stored,
            run: 0,
            replay: None,
            log: None,
            progress: None,
            failure: None,
        })
    }

    /// Writes the last checkpoint, which names the run that gave the `result`.
    pub fn finish(mut self, result: Option<usize>, grew: bool) -> Result<Checkpoint, Failure> {
        self.progress = None;
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        if result.is_some() {
            (self.checkpoint.result, self.checkpoint.grew) = (result, grew);
        }
        self.save()?;
        Ok(self.checkpoint)
    }

    fn save(&mut self) -> Result<(), Failure> {
        if let Some(log) = &mut self.log {
            log.sync().map_err(Failure::writing(&log_path(self.folder.path(), self.run)))?;
            match self.checkpoint.runs.get_mut(self.run) {
                Some(stored) => *stored = log.stored,
                None => self.checkpoint.runs.push(log.stored),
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
    ) -> Result<(), Failure> {
        self.save()?;
        (self.run, self.log, self.replay) = (run, None, None);
        if run < self.stored.len() {
            self.replay = Some(self.checkpoint.densities(self.folder.path(), run)?);
        } else {
            let path = log_path(self.folder.path(), run);
            self.log = Some(
                Appender::create(&path, nodes, discretisation).map_err(Failure::writing(&path))?,
            );
        }
        Ok(())
    }

    fn keep(&mut self, step: &Step) -> Result<(), Failure> {
        let path = log_path(self.folder.path(), self.run);
        if let Some(replayed) = self.replay.take() {
            let log = Appender::after(&replayed);
            replayed.finish()?;
            self.log = Some(log.map_err(Failure::writing(&path))?);
        }
        if let Some(log) = &mut self.log {
            log.push(step.diagnostic.data_max, step.density).map_err(Failure::writing(&path))?;
        }
        if self.saved.elapsed() >= self.interval { self.save() } else { Ok(()) }
    }

    fn goes_on(&mut self, result: Result<(), Failure>) -> ControlFlow<()> {
        self.failure = result.err();
        if self.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Observer for Keeper<'_> {
    fn recall(&mut self, run: usize) -> Option<Discretisation> {
        self.stored.get(run).cloned()
    }

    fn begin(
        &mut self,
        run: usize,
        purpose: Purpose,
        forecast: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        self.progress = None;
        let what = match purpose {
            Purpose::Finer => "checking with",
            Purpose::Steadier => "that grew; solving again with",
            _ => "solving with",
        };
        let stored = self
            .checkpoint
            .runs
            .get(run)
            .map_or(String::new(), |run| format!(", of which {} are stored", run.steps));
        let (nodes, order) = (forecast.resolution.nodes, forecast.resolution.order);
        say(format_args!(
            "{what} {nodes} nodes of order {order}: {} steps{stored}, about {}",
            forecast.steps,
            units::duration(forecast.seconds)
        ));
        let result = self.open(run, nodes, discretisation);
        self.goes_on(result)
    }

    fn replay(&mut self) -> Option<StoredStep> {
        self.replay.as_mut()?.next()
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        self.progress
            .get_or_insert_with(|| Progress::start("step", step.done - 1))
            .update(step.done, step.total);
        let result = self.keep(step);
        self.goes_on(result)
    }
}

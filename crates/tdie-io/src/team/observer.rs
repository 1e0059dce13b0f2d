//! The observer of a solve that every member of a team runs.

use std::ops::ControlFlow;

use tdie_solver::{Discretisation, Forecast, Observer, Purpose, Step, StoredStep, Team};

use super::broadcast;
use crate::monitor::{Event, Monitor, RunStart};

/// Gives every member the answers of the leader's observer. That of the others is `()`.
pub struct TeamObserver<'a> {
    team: &'a dyn Team,
    observer: &'a mut dyn Observer,
    monitor: &'a mut dyn Monitor,
    /// The stored steps of each run, for each source.
    stored_steps: &'a [Vec<usize>],
    pub has_different_grids: bool,
    selected: usize,
    /// The sources that march together. The monitor sees them as one run.
    batch: Vec<usize>,
    shown_steps: usize,
}

impl<'a> TeamObserver<'a> {
    pub fn new(
        team: &'a dyn Team,
        observer: &'a mut dyn Observer,
        monitor: &'a mut dyn Monitor,
        stored_steps: &'a [Vec<usize>],
    ) -> Self {
        Self {
            team,
            observer,
            monitor,
            stored_steps,
            has_different_grids: false,
            selected: 0,
            batch: Vec::new(),
            shown_steps: 0,
        }
    }

    /// All members stop if one wants to.
    fn vote(&mut self, flow: ControlFlow<()>) -> ControlFlow<()> {
        let stops = flow.is_break() || self.monitor.should_stop();
        match broadcast::first(self.team, stops.then_some(true)) {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        }
    }
}

impl Observer for TeamObserver<'_> {
    fn accepts_pulse(&self) -> bool {
        true
    }

    fn batch(&mut self, sources: &[usize]) {
        self.batch = sources.to_vec();
        self.observer.batch(sources);
    }

    fn select(&mut self, source: usize) {
        self.selected = source;
        self.observer.select(source);
    }

    fn recall(&mut self, run: usize) -> Option<Discretisation> {
        broadcast::first(self.team, self.observer.recall(run))
    }

    fn begin(
        &mut self,
        run: usize,
        purpose: Purpose,
        forecast: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        // Machines may round the step differently, which is harmless, but not count differently.
        let sizes = [forecast.resolution.nodes, forecast.resolution.patches, forecast.steps];
        self.has_different_grids = !broadcast::are_equal(self.team, &sizes.map(|size| size as f64));
        if self.has_different_grids {
            return ControlFlow::Break(());
        }
        if self.batch.first().is_none_or(|&first| first == self.selected) {
            let stored_steps =
                self.stored_steps.get(self.selected).and_then(|runs| runs.get(run).copied());
            self.monitor.event(Event::Run(RunStart {
                purpose,
                forecast,
                stored_steps,
                sources: &self.batch,
            }));
            self.shown_steps = 0;
        }
        let flow = self.observer.begin(run, purpose, forecast, discretisation);
        self.vote(flow)
    }

    fn replay(&mut self) -> Option<StoredStep> {
        let numbers =
            self.observer.replay().map(|step| [step.density, vec![step.data_max]].concat());
        let mut density = broadcast::numbers(self.team, numbers)?;
        Some(StoredStep { data_max: density.pop()?, density })
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        if step.done > self.shown_steps {
            self.monitor.event(Event::Step { done: step.done, total: step.total });
            self.shown_steps = step.done;
        }
        let flow = self.observer.step(step);
        self.vote(flow)
    }
}

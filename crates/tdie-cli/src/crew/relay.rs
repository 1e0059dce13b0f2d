use std::ops::ControlFlow;

use tdie::{Discretisation, Forecast, Observer, Purpose, Step, StoredStep};

use super::Crew;
use crate::interrupts::Interrupts;

/// Gives every rank the answers of the leader's observer. That of the others is `()`.
pub struct Relay<'a> {
    pub crew: &'a Crew,
    pub observer: &'a mut dyn Observer,
    pub interrupts: &'a Interrupts,
    /// Whether the ranks chose different discretisations.
    pub is_split: bool,
}

impl Relay<'_> {
    /// All ranks stop if one wants to, or has had a signal.
    fn vote(&self, flow: ControlFlow<()>) -> ControlFlow<()> {
        let stops = flow.is_break() || self.interrupts.signal().is_some();
        let Some(signal) = self.crew.first(stops.then(|| self.interrupts.signal())) else {
            return ControlFlow::Continue(());
        };
        signal.into_iter().for_each(|signal| self.interrupts.raise(signal));
        ControlFlow::Break(())
    }
}

impl Observer for Relay<'_> {
    fn recall(&mut self, run: usize) -> Option<Discretisation> {
        self.crew.first(self.observer.recall(run))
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
        self.is_split =
            self.crew.count_alike(sizes.map(usize::to_le_bytes).as_flattened()) < self.crew.ranks();
        if self.is_split {
            return ControlFlow::Break(());
        }
        let flow = self.observer.begin(run, purpose, forecast, discretisation);
        self.vote(flow)
    }

    fn replay(&mut self) -> Option<StoredStep> {
        let numbers =
            self.observer.replay().map(|step| [step.density, vec![step.data_max]].concat());
        let mut density = self.crew.pass_on(numbers)?;
        Some(StoredStep { data_max: density.pop()?, density })
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        let flow = self.observer.step(step);
        self.vote(flow)
    }
}

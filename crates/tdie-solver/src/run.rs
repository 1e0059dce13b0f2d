//! One run of a plan, from rest to the end.

use std::time::Instant;

use marching::{Growth, GrowthWatch, History, March, largest};

use crate::drive::Drive;
use crate::excitation::fill_data;
use crate::flux::{Driven, Flux};
use crate::layout::Role;
use crate::recorder::Recorder;
use crate::schedule::Schedule;
use crate::{Diagnostic, Error, Observer, Plan, Solution, Step, Warning};

/// What a run keeps, whether its steps are solved or replayed.
struct Record<'a> {
    plan: &'a Plan,
    schedule: Schedule,
    recorder: Recorder<'a>,
    watch: GrowthWatch,
    growth: Growth,
    solution: Solution,
}

impl Record<'_> {
    fn done(&self) -> usize {
        self.solution.diagnostics.len()
    }

    fn goes_on(&self) -> bool {
        let is_lost = self.growth == Growth::Fatal;
        self.done() < self.schedule.last
            && (!is_lost || self.plan.layout.problem().settings.outlasts_growth)
    }

    /// Records the step that `history` ends with.
    fn add(
        &mut self,
        history: &History,
        density: &[f64],
        data_max: f64,
    ) -> Result<Diagnostic, Error> {
        let layout = &self.plan.layout;
        let weighted =
            layout.grid.nodes().iter().zip(density).map(|(node, value)| node.weight * value.abs());
        let diagnostic = Diagnostic {
            time: self.schedule.time(self.done() + 1),
            density_max: largest(density),
            density_mean: weighted.sum::<f64>() / layout.resolution.area,
            data_max,
        };
        self.solution.diagnostics.push(diagnostic);
        self.growth = self.watch.observe(data_max, diagnostic.density_max);
        self.recorder.follow(history, &mut |sample| self.solution.push(sample))?;
        Ok(diagnostic)
    }

    /// Solves the steps that are left after `history`, and returns the history then.
    fn solve(
        &mut self,
        drive: &Drive,
        history: History,
        observer: &mut dyn Observer,
    ) -> Result<History, Error> {
        let (layout, started) = (&self.plan.layout, Instant::now());
        let boundary = self.plan.boundary()?;
        let rows: Vec<_> =
            boundary.equations.iter().enumerate().map(|(node, e)| e.target(node)).collect();
        let driven = Driven::with_operator(layout, drive, Role::Equations, &rows)?;
        let mut flux = driven
            .as_ref()
            .map(|(driven, operator)| Flux::new(layout, drive, self.schedule, driven, operator));
        self.solution.seconds.setup += started.elapsed().as_secs_f64();

        let mut march = March::from_history(boundary.operator.start(), &boundary.solver, history);
        let mut data = vec![0.0; rows.len()];
        while self.goes_on() {
            let done = self.done() + 1;
            fill_data(
                layout,
                &boundary.equations,
                &drive.sources,
                self.schedule.time(done),
                &mut data,
            )?;
            if let Some(flux) = &mut flux {
                data.iter_mut().zip(flux.at(done)?).for_each(|(data, flux)| *data += flux);
            }
            let density = march.step(&data).to_vec();
            data.iter_mut()
                .zip(&boundary.equations)
                .for_each(|(data, equation)| *data = equation.density_for(*data));
            let diagnostic = self.add(march.history(), &density, largest(&data))?;
            if observer
                .step(&Step { done, total: self.schedule.last, diagnostic, density: &density })
                .is_break()
            {
                break;
            }
        }
        Ok(march.into_history())
    }
}

/// Runs for `other` sources, or for the problem's own.
pub(crate) fn run(
    plan: &Plan,
    other: Option<&Drive>,
    observer: &mut dyn Observer,
) -> Result<Solution, Error> {
    let (layout, started) = (&plan.layout, Instant::now());
    let lead =
        other.map(|drive| Schedule::lead(drive, layout.resolution.scheme, layout.resolution.step));
    let lead = lead.transpose()?.unwrap_or(layout.discretisation.lead);
    let (drive, schedule) = (
        other.unwrap_or(&layout.setup.drive),
        Schedule::new(layout, lead, &plan.receivers.lateness)?,
    );
    let driven = Driven::with_operator(layout, drive, Role::Signals, &plan.receivers.targets)?;
    let crossing = (layout.setup.geometry.diameter() / layout.step_length()).min(1e9) as usize
        + layout.degree.taps();
    let mut record = Record {
        plan,
        schedule,
        recorder: Recorder::new(
            layout,
            drive,
            schedule,
            &plan.receivers,
            &plan.field,
            driven.as_ref(),
        ),
        watch: GrowthWatch::new(crossing),
        growth: Growth::None,
        solution: Solution::empty(layout, drive),
    };
    // The equations of the walls may not be built yet, so their oldest lag is bounded from the crossing.
    let mut history = History::after_silence(
        layout.resolution.nodes,
        plan.field.depth().max(crossing + crossing / 2 + 24),
        1,
    );
    while let Some(stored) = record.goes_on().then(|| observer.replay()).flatten() {
        layout.check_density(&stored.density)?;
        history.push(&stored.density);
        record.add(&history, &stored.density, stored.data_max)?;
    }
    if record.goes_on() {
        history = record.solve(drive, history, observer)?;
    }
    let Record { mut recorder, mut solution, growth, .. } = record;
    recorder.catch_up(&history, &mut |sample| solution.push(sample))?;

    solution.method = plan.method();
    solution.seconds.stepping = started.elapsed().as_secs_f64() - solution.seconds.setup;
    if let Growth::Latent { share } = growth {
        solution.warnings.push(Warning::LatentGrowth { share });
    }
    let done = solution.diagnostics.len();
    if growth == Growth::Fatal {
        let steps_per_spacing = layout.step_length() / layout.resolution.spacing;
        Err(Error::Unstable {
            time: schedule.time(done),
            steps_per_spacing,
            partial: Box::new(solution),
        })
    } else if done < schedule.last {
        Err(Error::Stopped { partial: Box::new(solution) })
    } else {
        Ok(solution)
    }
}

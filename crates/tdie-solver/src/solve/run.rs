//! One run of a plan, from rest to the end.

use std::time::Instant;

use marching::{History, March, largest};

use super::ending::EndWatch;
use super::observer::{Observer, Step};
use super::plan::Plan;
use super::stability::{StabilityWatch, Verdict};
use crate::checks::CheckedSources;
use crate::faults::Warning;
use crate::fields::Recorder;
use crate::problem::Source;
use crate::resolution::{ErrorCheck, Schedule};
use crate::solution::{Diagnostic, Error, Response, Solution};
use crate::system::{Flux, FluxSupport, Targets, fill_data};

/// A bound on the steps that filters and the size of a cluster add to the longest delay.
const LONGEST_FILTERS: usize = 200;

/// What a run keeps, whether its steps are solved or replayed.
struct RunState<'a> {
    plan: &'a Plan,
    schedule: Schedule,
    recorder: Recorder<'a>,
    watch: StabilityWatch,
    end: EndWatch,
    response: Response,
    solution: Solution,
}

impl RunState<'_> {
    fn done(&self) -> usize {
        self.solution.diagnostics.len()
    }

    fn continues(&self) -> bool {
        !self.end.is_over
            && (!self.watch.has_blown_up() || self.plan.discrete.problem().settings.outlasts_growth)
    }

    /// Records the step that `history` ends with.
    fn add(
        &mut self,
        history: &History,
        density: &[f64],
        data_max: f64,
    ) -> Result<Diagnostic, Error> {
        let discrete = &self.plan.discrete;
        let weighted = discrete
            .grid
            .nodes()
            .iter()
            .zip(density)
            .map(|(node, value)| node.weight * value.abs());
        let diagnostic = Diagnostic {
            time: self.schedule.time(self.done() + 1),
            density_max: largest(density),
            density_mean: weighted.sum::<f64>() / discrete.resolution.area,
            data_max,
        };
        self.solution.diagnostics.push(diagnostic);
        self.watch.observe(&diagnostic, history);
        if self.done() < self.end.next {
            self.recorder.follow(history, &mut |values| self.response.push(values))?;
        } else {
            self.recorder.catch_up(history, &mut |values| self.response.push(values))?;
            self.end.judge(discrete, &self.response, &self.solution.diagnostics);
        }
        Ok(diagnostic)
    }

    /// Solves the steps that are left after `history`, and returns the history then.
    fn solve(
        &mut self,
        sources: &CheckedSources,
        history: History,
        observer: &mut dyn Observer,
    ) -> Result<History, Error> {
        let (discrete, started) = (&self.plan.discrete, Instant::now());
        let boundary = self.plan.boundary()?;
        let rows: Vec<_> =
            boundary.equations.iter().enumerate().map(|(node, e)| e.target(node)).collect();
        let support = FluxSupport::with_operator(discrete, sources, Targets::Nodes, &rows)?;
        let mut flux = support.as_ref().map(|(support, operator)| {
            Flux::new(discrete, sources, self.schedule, support, operator)
        });
        self.solution.seconds.setup += started.elapsed().as_secs_f64();

        let mut march = March::from_history(boundary.operator.start(), &boundary.solver, history);
        let mut lined = boundary.linings.as_ref().map(|operator| operator.start());
        let mut data = vec![0.0; rows.len()];
        while self.continues() {
            let done = self.done() + 1;
            fill_data(discrete, &boundary.equations, sources, self.schedule.time(done), &mut data)?;
            if let Some(flux) = &mut flux {
                data.iter_mut().zip(flux.at(done)?).for_each(|(data, flux)| *data += flux);
            }
            let sizes = data
                .iter()
                .zip(&boundary.equations)
                .map(|(&data, equation)| equation.density_for(data));
            let data_max = largest(&sizes.collect::<Vec<_>>());
            if let Some((system, linings)) = lined.as_mut().zip(self.recorder.linings()) {
                linings.subtract(system, &mut data);
            }
            let density = march.step(&data).to_vec();
            let diagnostic = self.add(march.history(), &density, data_max)?;
            let total =
                if self.end.is_over { done } else { self.end.next.max(self.schedule.expected) };
            if observer.step(&Step { done, total, diagnostic, density: &density }).is_break() {
                break;
            }
        }
        Ok(march.into_history())
    }
}

impl Plan {
    /// Solves for the problem's own sources.
    pub fn run(&self) -> Result<Solution, Error> {
        run_plan(self, &self.discrete.checked.sources, ErrorCheck::None, &mut ())
    }

    /// Solves for other sources. Those that move a wall build an operator of their own. If the
    /// grid is too coarse for them, the solution has a [warning](Solution::warnings).
    pub fn run_with(&self, sources: &[Source]) -> Result<Solution, Error> {
        self.run_observed(sources, &mut ())
    }

    /// Solves for `sources`, showing each step to `observer`, which may stop the run. A closure of
    /// a [`Step`] is an observer.
    pub fn run_observed(
        &self,
        sources: &[Source],
        observer: &mut impl Observer,
    ) -> Result<Solution, Error> {
        let checked = &self.discrete.checked;
        let sources = CheckedSources::new(&checked.problem, &checked.geometry, sources)?;
        run_plan(self, &sources, ErrorCheck::OtherSources, observer)
    }
}

pub(super) fn run_plan(
    plan: &Plan,
    sources: &CheckedSources,
    check: ErrorCheck,
    observer: &mut dyn Observer,
) -> Result<Solution, Error> {
    let (discrete, started) = (&plan.discrete, Instant::now());
    let time_shifts = &plan.receivers.time_shifts;
    let schedule = match check {
        ErrorCheck::OtherSources => Schedule::of(discrete, sources, time_shifts)?,
        _ => Schedule::own(discrete, time_shifts)?,
    };
    let marched = &schedule.marched(sources);
    let support =
        FluxSupport::with_operator(discrete, marched, Targets::Receivers, &plan.receivers.targets)?;
    let response = Response::new(discrete, sources, schedule, &plan.receivers);
    let crossing = (discrete.checked.geometry.diameter() / discrete.step_length()).min(1e9)
        as usize
        + discrete.degree.taps();
    let mut state = RunState {
        plan,
        schedule,
        recorder: Recorder::new(
            discrete,
            marched,
            schedule,
            &plan.receivers,
            &plan.field,
            support.as_ref(),
        ),
        watch: StabilityWatch::new(discrete, marched, crossing),
        end: EndWatch::new(discrete, &response)?,
        response,
        solution: Solution::empty(discrete, sources, check),
    };
    // The equations of the walls may not be built yet, so their oldest lag is bounded from the crossing.
    let depth =
        plan.field.density.depth().max(crossing + crossing.min(2 * LONGEST_FILTERS) / 2 + 40);
    let mut history = History::after_silence(discrete.resolution.nodes, depth, 1);
    state.recorder.linings().into_iter().for_each(|linings| linings.history.deepen(depth));
    while let Some(stored) = state.continues().then(|| observer.replay()).flatten() {
        discrete.check_density(&stored.density)?;
        history.push(&stored.density);
        state.add(&history, &stored.density, stored.data_max)?;
    }
    if state.continues() {
        history = state.solve(marched, history, observer)?;
    }
    let RunState { mut recorder, mut response, mut solution, watch, end, .. } = state;
    recorder.catch_up(&history, &mut |values| response.push(values))?;
    let verdict = watch.verdict(discrete, &response.record, &solution.diagnostics);
    solution.warnings.extend(end.warning);
    solution.record(response, discrete.problem().sample_step)?;

    solution.method = plan.method();
    solution.seconds.stepping = started.elapsed().as_secs_f64() - solution.seconds.setup;
    if let Verdict::Latent { share } = verdict {
        solution.warnings.push(Warning::LatentGrowth { share });
    }
    let done = solution.diagnostics.len();
    if matches!(verdict, Verdict::Spoiled) {
        let steps_per_spacing = discrete.step_length() / discrete.resolution.spacing;
        Err(Error::Unstable {
            time: schedule.time(done),
            steps_per_spacing,
            partial: Box::new(solution),
        })
    } else if !end.is_over {
        Err(Error::Stopped { partial: Box::new(solution) })
    } else {
        Ok(solution)
    }
}

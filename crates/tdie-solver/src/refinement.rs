//! Finer and finer runs, until one is known to meet the tolerance.
//!
//! A run's error is estimated by its difference from the next. So the result is the last run but
//! one, whose error is known closely, unless the tolerance is out of reach.

use std::sync::Arc;
use std::time::Instant;

use surface::Order;

use crate::choice::{Goal, MARGIN};
use crate::comparison::difference;
use crate::discretisation::Cover;
use crate::forecast::Work;
use crate::layout::Layout;
use crate::setup::Setup;
use crate::solution::Seconds;
use crate::{
    Counted, Discretisation, Error, Fault, Forecast, Limit, Observer, Plan, Purpose, Resolution,
    Scheme, Solution, Warning, run,
};

/// The least factor by which the spacing shrinks from one run to the next.
const LEAST_REFINEMENT: f64 = 1.19;
/// The share of a run's error that the next is taken to keep, on smooth walls.
const SMOOTH_SHARE: f64 = 0.4;
/// The order of convergence at a right-angled edge.
const EDGE_ORDER: f64 = 4.0 / 3.0;
/// Nominal seconds that one more run may take, unless the first took a twentieth of that.
const EFFORT: f64 = 600.0;
/// Nominal seconds of a first run, with smooth walls and with edges, above which it aims for fewer
/// digits. A few cheap runs then show whether the tolerance can be had.
const PILOT_SECONDS: [f64; 2] = [40.0, 5.0];
const MAX_RUNS: usize = 12;

/// A run that is ready to be made.
pub(crate) struct Rung {
    goal: Goal,
    pub layout: Layout,
    pub work: Work,
}

impl Rung {
    fn new(goal: Goal, layout: Layout) -> Result<Self, Error> {
        let work = Work::of(&layout)?;
        work.check_memory(&layout)?;
        Ok(Self { goal, layout, work })
    }

    pub fn first(setup: &Arc<Setup>) -> Result<Self, Error> {
        let goal = Goal::first(setup)?;
        Self::new(goal, goal.layout(setup)?)
    }

    /// The first run of [`solve`]. If the tolerance needs more memory than there is, it aims lower.
    pub fn first_within_reach(setup: &Arc<Setup>) -> Result<Self, Error> {
        let mut goal = Goal::first(setup)?;
        let can_aim_lower =
            setup.problem.tolerance().is_some() && setup.problem.settings.spacing.is_none();
        let (pilot, mut refusal) = (PILOT_SECONDS[usize::from(setup.geometry.has_edges())], None);
        loop {
            match goal.layout(setup).and_then(|layout| Self::new(goal, layout)) {
                Ok(rung)
                    if can_aim_lower
                        && goal.error < 1e-4
                        && rung.work.nominal_seconds() > pilot => {}
                // The finer run that checks this one must fit too.
                Ok(rung)
                    if can_aim_lower && rung.finer(setup, 1.0).is_err() && goal.error < 0.01 => {}
                Err(error) if can_aim_lower && is_too_large(&error) && goal.error < 0.01 => {
                    refusal = refusal.or(Some(error))
                }
                result => return result.map_err(|error| refusal.unwrap_or(error)),
            }
            goal = Goal::aiming(
                setup,
                Some(goal.error * 2_f64.powi(goal.order.get().max(4) as i32 / 2)),
            )?;
        }
    }

    pub fn finer(&self, setup: &Arc<Setup>, wanted: f64) -> Result<Self, Error> {
        Finished::outline(self).finer(setup, wanted)
    }
}

fn is_too_large(error: &Error) -> bool {
    matches!(
        error,
        Error::Refused {
            fault: Fault::Memory { .. } | Fault::Limit { things: Counted::Nodes, .. },
            ..
        }
    )
}

/// What is kept of a rung once its operators are gone.
struct Finished {
    goal: Goal,
    resolution: Resolution,
    covers: Vec<Cover>,
    nominal_seconds: f64,
}

impl Finished {
    fn outline(rung: &Rung) -> Self {
        let (resolution, covers) =
            (rung.layout.resolution.clone(), rung.layout.discretisation.covers.clone());
        Self { goal: rung.goal, resolution, covers, nominal_seconds: rung.work.nominal_seconds() }
    }

    /// A rung that is finer in space and in time, by about `wanted` if that is much.
    fn finer(&self, setup: &Arc<Setup>, wanted: f64) -> Result<Rung, Error> {
        let (settings, old) = (&setup.problem.settings, &self.resolution);
        // A higher order refines even the patches of a mesh that are small already.
        let higher = Order::new(old.order + if old.order == 2 { 1 } else { 2 }.min(old.order)).ok();
        if let Some(order) = higher.filter(|_| settings.order.is_none()) {
            let ratio = order.get() as f64 / old.order as f64;
            let finer =
                if settings.step.is_some() { self.goal.finer * ratio } else { self.goal.finer };
            let goal = Goal { order, error: self.goal.error * 0.05, finer, ..self.goal };
            return Rung::new(goal, goal.finish(setup, self.covers.clone(), old.step / ratio)?);
        }
        let factor = wanted.clamp(LEAST_REFINEMENT, 1.6);
        let error = self.goal.error / factor.powi(old.order as i32);
        let goal = Goal {
            error,
            mean: old.spacing / factor,
            longest: old.longest_spacing / factor.sqrt(),
            finer: self.goal.finer * factor,
            ..self.goal
        };
        let layout = goal.layout(setup)?;
        let shorter = old.step
            * (layout.resolution.longest_spacing / old.longest_spacing)
                .max(0.5)
                .min(1.0 / factor.sqrt());
        if layout.resolution.step > shorter {
            return Rung::new(goal, goal.finish(setup, layout.discretisation.covers, shorter)?);
        }
        Rung::new(goal, layout)
    }

    /// Whether the step and the panels that the user gave are in force.
    fn is_as_given(&self, setup: &Setup) -> bool {
        let given = |(obstacle, cover): (&crate::Obstacle, &Cover)| {
            obstacle.panels.is_none_or(|counts| *cover == Cover::Panels(counts))
        };
        setup.problem.settings.step.is_none_or(|step| step == self.resolution.step)
            && setup.problem.obstacles.iter().zip(&self.covers).all(given)
    }
}

struct Runner<'a> {
    setup: &'a Arc<Setup>,
    observer: &'a mut dyn Observer,
    runs: usize,
    seconds: Seconds,
}

impl Runner<'_> {
    /// Makes the run, and if it grows, steadier ones.
    fn run(&mut self, mut rung: Rung, mut purpose: Purpose) -> Result<(Finished, Solution), Error> {
        let settings = &self.setup.problem.settings;
        loop {
            if let Some(stored) = self.observer.recall(self.runs) {
                rung = self.restored(rung, stored)?;
            }
            let (finished, expected) =
                (Finished::outline(&rung), rung.layout.expected_error(&self.setup.drive));
            let result = self.run_once(rung, purpose);
            let spoils = |warning: &Warning| matches!(warning, Warning::LatentGrowth { share } if *share > 0.1 * expected);
            let grew = match &result {
                Ok(solution) => solution.warnings.iter().any(spoils),
                Err(error) => matches!(error, Error::Unstable { .. }),
            };
            let is_free = settings.scheme == Scheme::Auto
                && (settings.step.is_none() || settings.spline_degree.is_none());
            let Some(caution) = finished.goal.caution.raised().filter(|_| grew && is_free) else {
                return result.map(|solution| (finished, solution));
            };
            let goal = Goal { caution, ..finished.goal };
            let longer = if settings.step.is_some() { 1.0 } else { 1.5 };
            let layout = goal.finish(
                self.setup,
                finished.covers.clone(),
                finished.resolution.step * longer,
            )?;
            match Rung::new(goal, layout) {
                Ok(steadier) if steadier.layout.resolution != finished.resolution => {
                    (rung, purpose) = (steadier, Purpose::Steadier)
                }
                _ => return result.map(|solution| (finished, solution)),
            }
        }
    }

    fn restored(&self, rung: Rung, stored: Discretisation) -> Result<Rung, Error> {
        if stored == rung.layout.discretisation {
            return Ok(rung);
        }
        let layout = Layout::new(self.setup, stored)?;
        Rung::new(Goal { order: layout.grid.order(), ..rung.goal }, layout)
    }

    fn run_once(&mut self, rung: Rung, purpose: Purpose) -> Result<Solution, Error> {
        let (number, started) = (self.runs, Instant::now());
        self.runs += 1;
        let forecast = Forecast::new(&rung.layout, &rung.work)?;
        if self.observer.begin(number, purpose, &forecast, &rung.layout.discretisation).is_break() {
            return Err(Error::Stopped {
                partial: Box::new(Solution::empty(&rung.layout, &self.setup.drive)),
            });
        }
        let plan = Plan::new(rung.layout)?;
        self.seconds.setup += started.elapsed().as_secs_f64();
        let mut result = run::run(&plan, None, self.observer);
        if let Some(solution) = result.as_mut().map_or_else(Error::solution_mut, Some) {
            self.seconds.setup += solution.seconds.setup;
            self.seconds.stepping += solution.seconds.stepping;
            (solution.run, solution.seconds) = (number, self.seconds);
            solution.warnings.extend((purpose == Purpose::Steadier).then_some(Warning::Steadied));
        }
        result
    }
}

pub(crate) fn solve(setup: &Arc<Setup>, observer: &mut dyn Observer) -> Result<Solution, Error> {
    let mut runner = Runner { setup, observer, runs: 0, seconds: Seconds::default() };
    let (mut coarse, mut solution) =
        runner.run(Rung::first_within_reach(setup)?, Purpose::First)?;
    let Some(tolerance) = setup.problem.tolerance() else { return Ok(solution) };
    let effort = setup.problem.settings.effort.unwrap_or(EFFORT.max(20.0 * coarse.nominal_seconds));
    let has_edges = setup.geometry.has_edges();
    let (mut wanted, mut last_change) = (1.0, None::<f64>);
    let limit = loop {
        let rung = match coarse.finer(setup, wanted).or_else(|_| coarse.finer(setup, 1.0)) {
            Err(error) if is_too_large(&error) => break Limit::Memory,
            Ok(rung) if last_change.is_some() && rung.work.nominal_seconds() > effort => {
                break Limit::Effort;
            }
            rung => rung?,
        };
        let (fine, mut finer_solution) = runner.run(rung, Purpose::Finer)?;
        let change = difference(&solution, &finer_solution);
        let refined = coarse.resolution.spacing / fine.resolution.spacing;
        let observed = last_change.replace(change).map(|last| (change / last).min(0.9));
        let assumed = if has_edges { refined.powf(-EDGE_ORDER) } else { SMOOTH_SHARE };
        let kept = assumed.max(observed.unwrap_or(0.0));
        let estimate = change / (1.0 - kept);
        (solution.error_estimate, solution.seconds) = (Some(estimate), runner.seconds);
        if estimate <= tolerance {
            return Ok(solution);
        }
        if !fine.is_as_given(setup) {
            break Limit::Given;
        }
        finer_solution.error_estimate = Some(estimate * observed.unwrap_or(kept).max(0.2));
        // The order at which the error falls tells how much finer a run must be, and if that can be had.
        let order =
            observed.map_or(fine.resolution.order as f64, |share| -share.ln() / refined.ln());
        wanted =
            (estimate * observed.unwrap_or(0.1) / (1.5 * MARGIN * tolerance)).powf(1.0 / order);
        (coarse, solution) = (fine, finer_solution);
        if runner.runs >= MAX_RUNS
            || observed.is_some() && coarse.nominal_seconds * wanted.powi(4) > 10.0 * effort
        {
            break if has_edges { Limit::Edges } else { Limit::Effort };
        }
    };
    // The finest run is surely better than its difference from the one before.
    if limit != Limit::Given
        && last_change
            .zip(solution.error_estimate)
            .is_some_and(|(change, estimate)| change.max(estimate) <= tolerance)
    {
        return Ok(solution);
    }
    Err(Error::Inaccurate { tolerance, limit, best: Box::new(solution) })
}

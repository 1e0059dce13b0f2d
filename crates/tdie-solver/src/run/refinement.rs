//! Finer and finer runs, until each source's result is known to meet the tolerance.
//!
//! If only low frequencies miss it, they are solved again as a band of their own.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::compared::{Compared, PairResult};
use super::notice::Notice;
use super::observer::{Observer, Purpose};
use super::runner::{Excitations, Runner};
use crate::model::Model;
use crate::policy::{Next, Outcome, Pair, check_effort, outcome, refinement_effort};
use crate::solution::{Error, Limit, Solution};

/// The best solution of one source in one band, and how its refinement ended.
struct End {
    solution: Solution,
    outcome: Outcome,
}

/// The ends of some sources, by their indices.
type Ends = BTreeMap<usize, End>;

/// A refinement that ended in an error.
struct Cut {
    error: Error,
    /// The best solution that each source had by then, if it had any.
    finished: BTreeMap<usize, Solution>,
}

impl<E: Into<Error>> From<E> for Cut {
    fn from(error: E) -> Self {
        Self { error: error.into(), finished: BTreeMap::new() }
    }
}

impl Cut {
    /// The cut at which some sources have their `ends`, and the active ones these `solutions`.
    fn new(error: Error, ends: Ends, runner: &Runner, solutions: Vec<Solution>) -> Self {
        let ended = ends.into_iter().map(|(source, end)| (source, end.solution));
        let active = runner.active.iter().copied().zip(solutions);

        Self { error, finished: ended.chain(active).collect() }
    }

    /// The error. If the observer stopped the runs, and each of so many `sources` has a solution by
    /// now, it keeps those.
    fn into_error(self, sources: usize) -> Error {
        match self.error {
            Error::Stopped { partial, .. } if self.finished.len() == sources => {
                Error::Stopped { partial, finished: self.finished.into_values().collect() }
            }
            other => other,
        }
    }
}

/// Sources that share their grids, with the model that those are chosen for.
pub(super) struct Group {
    pub model: Arc<Model>,
    /// The indices of the sources. Their sum counts as source 0.
    pub sources: Vec<usize>,
}

/// The result of each of the `excitations`, which is an error if it missed the tolerance.
pub(super) fn solve_to_tolerance(
    groups: &[Group],
    excitations: Excitations,
    observer: &mut dyn Observer,
) -> Result<Vec<Result<Solution, Error>>, Error> {
    let mut runner = Runner::new(excitations, observer);
    let mut ends = Ends::new();

    for Group { model, sources } in groups {
        runner.active.clone_from(sources);
        match refine_all_bands(&mut runner, model) {
            Ok(own) => ends.extend(own),
            Err(mut cut) => {
                cut.finished.extend(ends.into_iter().map(|(source, end)| (source, end.solution)));
                return Err(cut.into_error(excitations.count()));
            }
        }
    }

    let result = |End { solution, outcome }| match (outcome, solution.tolerance) {
        (Outcome::Missed(limit), Some(tolerance)) => {
            Err(Error::Inaccurate { tolerance, limit, best: Box::new(solution) })
        }
        _ => Ok(solution),
    };
    Ok(ends.into_values().map(result).collect())
}

/// Refines the whole band for the runner's active sources, and then any lower ones that they need.
fn refine_all_bands(runner: &mut Runner, model: &Arc<Model>) -> Result<Ends, Cut> {
    let mut ends = refine(runner, model, Purpose::First)?;

    while let Some(highest) = highest_unmet(&ends) {
        let is_unmet = |end: &End| matches!(end.outcome, Outcome::MetAbove(_));
        let unmet = ends.iter().filter(|(_, end)| is_unmet(end));
        runner.active = unmet.map(|(&source, _)| source).collect();

        let errors =
            runner.active.iter().filter_map(|source| ends[source].solution.error_estimate());
        let error = errors.fold(0.0, f64::max);
        runner
            .notify(Notice::Missed { error, tolerance: model.problem.tolerance().unwrap_or(0.0) });

        let mut lower_problem = model.problem.clone();
        lower_problem.frequencies.retain(|&frequency| frequency <= highest);
        let lower_model = Model::new(&lower_problem)?;

        let lower_ends = match refine(runner, &lower_model, Purpose::Lower) {
            Ok(lower_ends) => lower_ends,
            // The whole band has a result already, whose errors show where it misses.
            Err(cut) => return Err(Cut::new(cut.error, ends, runner, Vec::new())),
        };
        for (source, lower) in lower_ends {
            if let Some(end) = ends.get_mut(&source) {
                end.solution.add_lower(lower.solution);
                end.outcome = lower.outcome;
            }
        }
    }

    Ok(ends)
}

/// The highest frequency that any source leaves to a lower band.
fn highest_unmet(ends: &Ends) -> Option<f64> {
    let unmet = |end: &End| match end.outcome {
        Outcome::MetAbove(frequency) => Some(frequency),
        Outcome::Met | Outcome::Missed(_) => None,
    };

    ends.values().filter_map(unmet).reduce(f64::max)
}

/// Refines one band, for the runner's active sources.
fn refine(runner: &mut Runner, model: &Arc<Model>, purpose: Purpose) -> Result<Ends, Cut> {
    let pair = Pair::first(model)?;
    check_effort(model, pair.seconds(), runner.active.len())?;
    let effort = refinement_effort(model, pair.seconds());

    let mut best = match Compared::of_pair(runner, pair, purpose, None)? {
        PairResult::Compared(compared) => *compared,
        PairResult::Alone(solutions) => {
            let outcome = match model.problem.tolerance() {
                Some(_) => Outcome::Missed(Limit::Memory),
                None => Outcome::Met,
            };
            return Ok(end_all(runner, solutions, outcome));
        }
        PairResult::Unchecked(solutions, error) => {
            return Err(Cut::new(error, Ends::new(), runner, solutions));
        }
    };

    let mut ends = Ends::new();
    let limit = loop {
        ends.extend(retire_finished(runner, &mut best, model));
        if runner.active.is_empty() {
            return Ok(ends);
        }

        best = match improve(runner, &best, effort) {
            Ok(Improvement::Found(finer)) => *finer,
            Ok(Improvement::Blocked(limit)) => break limit,
            Err(error) => return Err(Cut::new(error, ends, runner, best.result.solutions)),
        };
    };

    // An abrupt start is the cause of any miss that a given grid does not explain.
    let is_abrupt = model.sources.are_abrupt() && limit != Limit::Given;
    let outcome = Outcome::Missed(if is_abrupt { Limit::Abrupt } else { limit });
    ends.extend(end_all(runner, best.result.solutions, outcome));
    Ok(ends)
}

/// What came of the search for a finer result.
enum Improvement {
    Found(Box<Compared>),
    Blocked(Limit),
}

/// Makes the runs that follow the `best` result, which has missed the tolerance.
fn improve(runner: &mut Runner, best: &Compared, effort: f64) -> Result<Improvement, Error> {
    let candidate = &best.result.candidate;
    let error = best.error();
    let tolerance = candidate.discrete.problem().tolerance().unwrap_or(0.0);

    let next = Next::after(candidate, &best.progress, effort)?;
    if !matches!(next, Next::Stop(_)) {
        runner.notify(Notice::Missed { error, tolerance });
    }

    match next {
        Next::Order(higher) => Ok(Improvement::Found(Box::new(best.raised(runner, *higher)?))),
        Next::Patches(pair) => {
            match Compared::of_pair(runner, *pair, Purpose::Finer, Some(best))? {
                PairResult::Compared(finer) => Ok(Improvement::Found(finer)),
                PairResult::Alone(_) => Ok(Improvement::Blocked(Limit::Memory)),
                PairResult::Unchecked(_, error) => Err(error),
            }
        }
        Next::Stop(limit) => Ok(Improvement::Blocked(limit)),
    }
}

/// Takes the sources that need no finer run out of the `best` result, and out of further runs.
fn retire_finished(runner: &mut Runner, best: &mut Compared, model: &Model) -> Ends {
    let tolerance = model.problem.tolerance().unwrap_or(0.0);
    let mut ends = Ends::new();

    for index in (0..best.estimates.len()).rev() {
        if let Some(outcome) = outcome(model, best.estimates[index], tolerance) {
            best.estimates.remove(index);
            let solution = best.result.solutions.remove(index);
            ends.insert(runner.active.remove(index), End { solution, outcome });
        }
    }

    ends
}

/// Ends every active source with its one of the `solutions`.
fn end_all(runner: &Runner, solutions: Vec<Solution>, outcome: Outcome) -> Ends {
    let ends = solutions.into_iter().map(|solution| End { solution, outcome });
    runner.active.iter().copied().zip(ends).collect()
}

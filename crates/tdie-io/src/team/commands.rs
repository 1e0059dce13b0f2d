//! The work that all members share, as the leader asks for it and as the others join in.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tdie_solver::{Discretisation, Evaluator, Forecast, Observer, Point, Problem, Solution, Team};

use super::broadcast;
use super::observer::TeamObserver;
use crate::error::Error;
use crate::monitor::{Event, Monitor};
use crate::scene::Scene;

#[derive(Serialize, Deserialize)]
enum Command {
    Forecast,
    Solve,
    /// The field on the slice or box with this index, of one source of a sweep or of all.
    Field {
        lattice: usize,
        source: Option<usize>,
        discretisation: Box<Discretisation>,
    },
}

/// The result of each source of a sweep, or else the one result. An error of the whole has taken their place.
pub type Solved = Result<Vec<Result<Solution, tdie_solver::Error>>, tdie_solver::Error>;

/// One member's share of the work.
struct Member<'a> {
    scene: &'a Scene,
    team: &'a dyn Team,
    /// The problem, divided among the team.
    problem: Problem,
}

impl<'a> Member<'a> {
    fn new(scene: &'a Scene, problem: &Problem, team: &'a Arc<dyn Team>) -> Self {
        Self { scene, team: &**team, problem: problem.clone().team(team.clone()) }
    }

    fn solve(
        &self,
        observer: &mut dyn Observer,
        stored_steps: &[Vec<usize>],
        monitor: &mut dyn Monitor,
    ) -> Result<Solved, Error> {
        monitor.event(Event::Solving);
        let mut observer = TeamObserver::new(self.team, observer, monitor, stored_steps);
        let result = match self.scene.sweep(&self.problem) {
            Some(sweep) => sweep.solve_observed(&mut observer),
            None => Ok(vec![self.problem.solve_observed(&mut observer)]),
        };
        if observer.has_different_grids { Err(Error::DifferentGrids) } else { Ok(result) }
    }

    fn forecast(&self) -> Result<Vec<Forecast>, tdie_solver::Error> {
        self.scene
            .sweep(&self.problem)
            .map_or_else(|| self.problem.forecast(), |sweep| sweep.forecast())
    }

    fn evaluator(
        &self,
        source: Option<usize>,
        discretisation: Discretisation,
    ) -> Result<Evaluator, tdie_solver::Error> {
        let own = self
            .scene
            .sweep(&self.problem)
            .zip(source)
            .map(|(sweep, source)| sweep.problem(source));
        own.as_ref().unwrap_or(&self.problem).evaluator(discretisation)
    }

    fn points(&self, lattice: usize) -> Vec<Point> {
        self.scene.outputs.lattices[lattice].lattice.points()
    }

    /// The leader's `densities`, on every member.
    fn shared(
        &self,
        mut densities: impl Iterator<Item = Vec<f64>>,
    ) -> impl Iterator<Item = Vec<f64>> {
        std::iter::from_fn(move || broadcast::numbers(self.team, densities.next()))
    }
}

/// The first member. Dropping it dismisses the others, on every path.
pub struct Leader<'a>(Member<'a>);

impl<'a> Leader<'a> {
    pub fn new(scene: &'a Scene, problem: &Problem, team: &'a Arc<dyn Team>) -> Self {
        Self(Member::new(scene, problem, team))
    }

    pub fn members(&self) -> usize {
        self.0.team.members()
    }

    pub fn forecast(&self) -> Result<Vec<Forecast>, Error> {
        broadcast::first(self.0.team, Some(Command::Forecast));
        self.0.forecast().map_err(|error| self.0.scene.explain(error))
    }

    /// The outer error is the team's, and the inner one the solver's.
    pub fn solve(
        &self,
        observer: &mut dyn Observer,
        stored_steps: &[Vec<usize>],
        monitor: &mut dyn Monitor,
    ) -> Result<Solved, Error> {
        broadcast::first(self.0.team, Some(Command::Solve));
        self.0.solve(observer, stored_steps, monitor)
    }

    /// Shares `work`, which is one call for the field or the spectra at the points of a slice or box, for a source.
    /// `evaluator` is the leader's own, for `solution`.
    pub fn field<T>(
        &self,
        (lattice, source): (usize, Option<usize>),
        (evaluator, solution): (&Evaluator, &Solution),
        densities: impl Iterator<Item = Vec<f64>>,
        work: impl FnOnce(
            &Evaluator,
            &[Point],
            &mut dyn Iterator<Item = Vec<f64>>,
        ) -> Result<T, tdie_solver::Error>,
    ) -> Result<T, tdie_solver::Error> {
        let (points, densities) = (self.0.points(lattice), &mut self.0.shared(densities));
        if self.members() == 1 {
            return work(evaluator, &points, densities);
        }
        let discretisation = evaluator.discretisation().clone();
        broadcast::first(
            self.0.team,
            Some(Command::Field {
                lattice,
                source,
                discretisation: Box::new(discretisation.clone()),
            }),
        );
        work(&self.0.evaluator(source, discretisation)?.for_solution(solution), &points, densities)
    }
}

impl Drop for Leader<'_> {
    fn drop(&mut self) {
        broadcast::first(self.0.team, None::<Command>);
    }
}

/// Carries out the leader's commands until there are no more. The leader meets the same errors in
/// them, and reports those.
pub fn follow(scene: &Scene, problem: &Problem, team: &Arc<dyn Team>, monitor: &mut dyn Monitor) {
    let member = Member::new(scene, problem, team);
    while let Some(command) = broadcast::first(member.team, None) {
        match command {
            Command::Forecast => drop(member.forecast()),
            Command::Solve => drop(member.solve(&mut (), &[], monitor)),
            Command::Field { lattice, source, discretisation } => {
                let evaluator = member.evaluator(source, *discretisation);
                let densities = member.shared(std::iter::empty());
                let _ =
                    evaluator.and_then(|shared| shared.assist(&member.points(lattice), densities));
            }
        }
    }
}

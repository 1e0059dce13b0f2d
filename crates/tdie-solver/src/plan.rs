use std::sync::OnceLock;

use assembly::{BoundaryOperator, FieldOperator};
use marching::{Method, Solver};

use crate::drive::Drive;
use crate::equations::Equation;
use crate::layout::{Layout, Role};
use crate::receivers::Receivers;
use crate::{Error, Observer, Resolution, Scheme, Solution, Source, Subject, run};

/// A discretised problem with its operators: all the work that does not depend on the sources.
///
/// Its runs give no estimate of their error. [`Problem::solve`](crate::Problem::solve) does.
#[derive(Debug)]
pub struct Plan {
    pub(crate) layout: Layout,
    pub(crate) receivers: Receivers,
    pub(crate) field: FieldOperator,
    /// A run that only replays stored steps never needs these.
    boundary: OnceLock<Boundary>,
}

/// The equations on the walls.
#[derive(Debug)]
pub(crate) struct Boundary {
    pub equations: Vec<Equation>,
    pub operator: BoundaryOperator,
    pub solver: Solver,
}

impl Boundary {
    fn new(layout: &Layout) -> Result<Self, Error> {
        let equations = Equation::all(layout)?;
        let rows = equations.iter().enumerate().map(|(node, equation)| equation.row(node));
        let operator = layout
            .layers(Role::Equations)?
            .boundary(&rows.collect::<Vec<_>>())
            .map_err(Error::from_assembly)?;
        let system = operator.start();
        let method =
            layout.problem().settings.method.unwrap_or_else(|| match layout.resolution.scheme {
                Scheme::Published => Method::published(layout.degree),
                Scheme::Auto => Method::converging(&system, layout.degree),
            });
        let solver = Solver::new(&system, method).map_err(|error| Subject::Step.refuse(error))?;
        Ok(Self { equations, operator, solver })
    }
}

impl Plan {
    pub(crate) fn new(layout: Layout) -> Result<Self, Error> {
        let receivers = Receivers::new(&layout);
        let field = layout
            .layers(Role::Signals)?
            .field(&receivers.targets)
            .map_err(Error::from_assembly)?;
        Ok(Self { layout, receivers, field, boundary: OnceLock::new() })
    }

    pub(crate) fn boundary(&self) -> Result<&Boundary, Error> {
        if let Some(boundary) = self.boundary.get() {
            return Ok(boundary);
        }
        let boundary = Boundary::new(&self.layout)?;
        Ok(self.boundary.get_or_init(|| boundary))
    }

    pub(crate) fn method(&self) -> Option<Method> {
        self.boundary.get().map(|boundary| boundary.solver.method())
    }

    /// The grid, step and couplings in use.
    pub fn resolution(&self) -> &Resolution {
        &self.layout.resolution
    }

    /// The problem's own sources.
    pub fn sources(&self) -> &[Source] {
        &self.layout.problem().sources
    }

    /// Solves for the problem's own sources.
    pub fn run(&self) -> Result<Solution, Error> {
        run::run(self, None, &mut ())
    }

    /// Solves for other sources. Those that move a wall build an operator of their own.
    pub fn run_with(&self, sources: &[Source]) -> Result<Solution, Error> {
        self.run_observed(sources, &mut ())
    }

    /// Solves for `sources`, showing each step to `observer`, which may stop the run. A closure of
    /// a [`Step`](crate::Step) is an observer.
    pub fn run_observed(
        &self,
        sources: &[Source],
        observer: &mut impl Observer,
    ) -> Result<Solution, Error> {
        let setup = &self.layout.setup;
        run::run(self, Some(&Drive::new(&setup.problem, &setup.geometry, sources)?), observer)
    }
}

use std::ops::ControlFlow;

use assembly::{BoundaryOperator, FieldOperator};
use marching::{Method, Solver};

use crate::drive::Drive;
use crate::equations::Equation;
use crate::layout::Layout;
use crate::receivers::Receivers;
use crate::schedule::Schedule;
use crate::{Error, Resolution, Scheme, Solution, Source, Step, Subject, run};

/// A discretised problem with its operators: all the work that does not depend on the sources.
#[derive(Debug)]
pub struct Plan {
    pub(crate) layout: Layout,
    pub(crate) equations: Vec<Equation>,
    pub(crate) boundary: BoundaryOperator,
    pub(crate) solver: Solver,
    pub(crate) receivers: Receivers,
    pub(crate) field: FieldOperator,
}

impl Plan {
    pub(crate) fn new(layout: Layout) -> Result<Self, Error> {
        let (problem, resolution) = (&layout.problem, &layout.resolution);
        let receivers = Receivers::new(&layout, &problem.probes, &problem.far_field);
        Schedule::new(&layout, &layout.drive, &receivers.lateness)?;
        let refuse = |error| match error {
            assembly::Error::Target(index) => Subject::Probe(index).refuse(error),
            assembly::Error::Step(_) => Subject::Step.refuse(error),
            _ => Subject::Scheme.refuse(error),
        };
        let layers = layout.layers().map_err(refuse)?;
        let field = layers.field(&receivers.targets).map_err(refuse)?;
        let equations = Equation::all(&layout)?;
        let rows = equations
            .iter()
            .enumerate()
            .map(|(node, equation)| equation.row(node, resolution.damping));
        let boundary = layers.boundary(&rows.collect::<Vec<_>>()).map_err(refuse)?;
        drop(layers);
        let system = boundary.start();
        let method = problem.settings.method.unwrap_or_else(|| match resolution.scheme {
            Scheme::Published => Method::published(layout.degree),
            Scheme::Auto => Method::converging(&system, layout.degree),
        });
        let solver = Solver::new(&system, method).map_err(|error| Subject::Step.refuse(error))?;
        Ok(Self { layout, equations, boundary, solver, receivers, field })
    }

    /// The grid, step and couplings in use.
    pub fn resolution(&self) -> &Resolution {
        &self.layout.resolution
    }

    /// How each step is solved for.
    pub fn method(&self) -> Method {
        self.solver.method()
    }

    /// The problem's own sources.
    pub fn sources(&self) -> &[Source] {
        &self.layout.problem.sources
    }

    /// Solves for the problem's own sources.
    pub fn run(&self) -> Result<Solution, Error> {
        run::run(self, &self.layout.drive, &mut |_| ControlFlow::Continue(()))
    }

    /// Solves for other sources.
    pub fn run_with(&self, sources: &[Source]) -> Result<Solution, Error> {
        self.run_observed(sources, |_| ControlFlow::Continue(()))
    }

    /// Solves for `sources`, showing each step to `observe`, which may stop the run.
    pub fn run_observed(
        &self,
        sources: &[Source],
        mut observe: impl FnMut(&Step) -> ControlFlow<()>,
    ) -> Result<Solution, Error> {
        let drive = Drive::new(&self.layout.problem, &self.layout.geometry, sources)?;
        run::run(self, &drive, &mut observe)
    }
}

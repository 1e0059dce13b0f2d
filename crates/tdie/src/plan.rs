use std::ops::ControlFlow;

use assembly::{BoundaryOperator, FieldOperator, Layers, Target};
use marching::{Method, Solver};
use surface::vector::sub;

use crate::layout::Layout;
use crate::{Error, Resolution, Solution, Source, Step, Subject, run};

/// A discretised problem with its operators: all the work that does not depend on the sources.
#[derive(Debug)]
pub struct Plan {
    pub(crate) layout: Layout,
    pub(crate) boundary: BoundaryOperator,
    pub(crate) solver: Solver,
    pub(crate) probes: FieldOperator,
}

impl Plan {
    pub(crate) fn new(layout: Layout) -> Result<Self, Error> {
        let problem = &layout.problem;
        let refuse = |error| match error {
            assembly::Error::Target(index) => Subject::Probe(index).refuse(error),
            assembly::Error::Step(_) => Subject::Step.refuse(error),
            _ => Subject::Scheme.refuse(error),
        };
        let step = layout.resolution.step * problem.sound_speed;
        let layers = Layers::new(&layout.grid, step, layout.degree, layout.rule)
            .map_err(refuse)?
            .form(problem.settings.form)
            .coupling_by(|patch, node| {
                let coupling = layout.coupling(patch, node);
                assembly::Coupling::combined(coupling.a, coupling.b)
            });
        let probes = problem.probes.iter().map(|&probe| Target::point(sub(probe, layout.origin)));
        let probes = layers.field(&probes.collect::<Vec<_>>()).map_err(refuse)?;
        let equations = (0..layout.resolution.nodes).map(|node| Target::node(node).jump(0.5));
        let boundary = layers.boundary(&equations.collect::<Vec<_>>()).map_err(refuse)?;
        drop(layers);
        let method = problem.settings.method.unwrap_or(Method::published(layout.degree));
        let solver = Solver::new(&boundary.start(), method).map_err(|e| Subject::Step.refuse(e))?;
        Ok(Self { layout, boundary, solver, probes })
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
        self.run_with(self.sources())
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
        run::run(self, sources, &mut observe)
    }
}

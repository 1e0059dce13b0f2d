//! The layer potentials that represent the scattered field.

use assembly::{Layers, NearRule};
use dspline::Degree;
use surface::Torus;

use crate::faults::Refusal;
use crate::problem::{Coupling, Scheme};
use crate::resolution::DiscreteProblem;

/// Where a potential is evaluated. That decides its quadrature and its spline.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Targets {
    /// The collocation nodes.
    Nodes,
    /// Probes and far fields.
    Receivers,
    /// Many points, at any distance from the walls whatever the scheme.
    FieldPoints,
}

impl DiscreteProblem {
    /// The degree of the spline for fields. It cannot affect stability, so it is the highest, which
    /// keeps its error below that of the density.
    pub fn field_degree(&self) -> Degree {
        Degree::new(8)
            .ok()
            .filter(|_| self.resolution.scheme == Scheme::Auto)
            .unwrap_or(self.degree)
    }

    /// The potential of the unknown density.
    pub fn layers(&self, kind: Targets) -> Result<Layers<'_>, Refusal> {
        let plain_tori =
            self.checked.geometry.bodies.iter().all(|body| body.surface_as::<Torus>().is_some());
        let rule = match (self.resolution.scheme, kind) {
            (Scheme::Auto, _) | (_, Targets::FieldPoints) => NearRule::Adaptive,
            (Scheme::Published, _) => NearRule::Polar {
                radial: 2 * self.resolution.order + if plain_tori { 0 } else { 4 },
            },
        };
        let (degree, wide_start) = match kind {
            Targets::Nodes => (self.degree, self.discretisation.wide_start),
            Targets::Receivers => (self.field_degree(), 0),
            Targets::FieldPoints => (self.degree, 0),
        };
        let layers = Layers::new(&self.grid, self.step_length(), degree, rule)
            .and_then(|layers| layers.wide_start(wide_start))
            .map_err(Refusal::from_assembly)?;
        let layers =
            if self.resolution.scheme == Scheme::Auto { layers.low_pass() } else { layers };
        let layers = match self.discretisation.fast_sum {
            Some(fast) => layers.fast_sum(fast.checked().map_err(Refusal::from_assembly)?),
            None => layers,
        };
        let layers = layers
            .near_error(self.discretisation.near_error.unwrap_or(0.0))
            .wall_margin(self.resolution.geometric_deviation)
            .form(self.problem().settings.form)
            .team(self.problem().team.clone());
        Ok(layers.coupling_by(|patch, node| {
            let coupling = match self.condition(patch).admittance() {
                Some(admittance) => Coupling { a: -admittance, b: 0.0 },
                None => self.coupling(patch, node),
            };
            assembly::Coupling::combined(coupling.a, coupling.b)
        }))
    }
}

//! The sources at any points of a patch: from its polynomial if it has one, and else from the surface.

use std::sync::OnceLock;

use surface::Point;

use super::polynomial::PatchPolynomial;
use super::rules::NearRules;
use super::sources::{Samples, SourceOctet, Sources};
use crate::Layers;
use crate::potential::Causality;
use crate::simd::vectorized;

/// The relative error of the tangents under the best rules. It is below that of any grid.
const LEAST_ERROR: f64 = 1e-10;

pub(crate) struct Geometry<'a> {
    pub layers: &'a Layers<'a>,
    pub rules: NearRules<'a>,
    /// One for each patch. A field operator has none, since its targets may lie closer to a wall than any error.
    polynomials: Vec<OnceLock<Option<Box<PatchPolynomial>>>>,
}

/// A point of a patch at which the kernel is singular.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pole {
    pub at: quadrature::Point,
    pub position: Point,
}

impl<'a> Geometry<'a> {
    pub fn new(layers: &'a Layers, rules: NearRules<'a>, causality: Causality) -> Self {
        let patches = if causality == Causality::Causal { layers.grid.patches().len() } else { 0 };
        Self { layers, rules, polynomials: (0..patches).map(|_| OnceLock::new()).collect() }
    }

    /// Fills `sources` with those at the `samples` of a patch, which passes exactly through any `pole`.
    pub fn place(
        &self,
        patch: usize,
        samples: &Samples,
        pole: Option<Pole>,
        sources: &mut Sources,
    ) {
        let layers = self.layers;
        let fit = || {
            PatchPolynomial::new(
                layers,
                patch,
                self.rules.error(patch).unwrap_or(0.0).max(LEAST_ERROR),
            )
            .map(Box::new)
        };
        let Some(polynomial) =
            self.polynomials.get(patch).and_then(|cell| cell.get_or_init(fit).as_deref())
        else {
            let shape = &layers.grid.patches()[patch];
            return sources.refill(
                (0..samples.len).map(|k| layers.source_point(patch, &shape.node(samples.get(k)))),
            );
        };
        let origin = pole.map(|Pole { at, position }| polynomial.origin_through(at, position));
        sources.len = samples.len;
        sources.octets.resize(samples.octets.len(), SourceOctet::default());
        vectorized!(layers.instructions(), simd => for (samples, octet) in samples.octets.iter().zip(&mut sources.octets) {
            polynomial.sources(simd, layers, samples, origin, octet);
        });
    }
}

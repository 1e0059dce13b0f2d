//! The sources at any points of a patch: from its polynomial if it has one, or from the surface.

use std::sync::OnceLock;

use surface::Point;

use super::octets::{Samples, SourceOctet, Sources};
use super::polynomial::PatchPolynomial;
use super::rules::NearRules;
use crate::Layers;
use crate::far::OCTET;
use crate::near::block::Block;
use crate::potential::Causality;
use crate::simd::vectorized;

/// The relative error of a polynomial's tangents under the best rules. It is a free choice below
/// the error of any grid: a smaller one would take higher degrees, and fit fewer patches.
const LEAST_ERROR: f64 = 1e-10;

/// Places the points of rules on the patches of a grid.
pub(super) struct Geometry<'a> {
    pub layers: &'a Layers<'a>,
    pub rules: NearRules<'a>,
    /// For each patch, any polynomial that fits it, found when it is first needed. A field operator
    /// has an empty list, since its targets may lie closer to a wall than any fit's error.
    polynomials: Vec<OnceLock<Option<Box<PatchPolynomial>>>>,
}

/// A point of a patch at which the kernel is singular.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pole {
    /// Where it is on the reference shape.
    pub at: quadrature::Point,
    /// Where it is in space, in steps.
    pub position: Point,
}

impl<'a> Geometry<'a> {
    pub fn new(layers: &'a Layers, rules: NearRules<'a>, causality: Causality) -> Self {
        let polynomials = match causality {
            Causality::Causal => layers.grid.patches().iter().map(|_| OnceLock::new()).collect(),
            Causality::Known => Vec::new(),
        };
        Self { layers, rules, polynomials }
    }

    /// Fills `sources` with those at the `samples` of a patch. A polynomial is shifted to pass
    /// exactly through any `pole`, since the kernel would magnify the least gap there.
    pub fn place(
        &self,
        patch: usize,
        samples: &Samples,
        pole: Option<Pole>,
        sources: &mut Sources,
    ) {
        self.place_plainly(patch, samples, pole, sources);

        let Some(is_graded) = self.layers.singular_axes(patch) else { return };
        for (index, octet) in sources.octets.iter_mut().enumerate() {
            for lane in 0..OCTET {
                let from_edges = from_edges(is_graded, samples.get(OCTET * index + lane).at);
                octet.a.0[lane] /= from_edges;
                octet.b.0[lane] /= from_edges;
            }
        }
    }

    /// Makes the weights of a `block` act on the values at the nodes of a patch with a
    /// [singular](Layers::singular_on) density. The rules give them for its polynomial.
    pub fn restore_nodal_values(&self, patch: usize, block: &mut Block) {
        let Some(is_graded) = self.layers.singular_axes(patch) else { return };
        let nodes = self.layers.grid.element(patch).nodes();

        for (weight, node) in
            block.rows_mut(block.lags.clone()).iter_mut().zip(nodes.iter().cycle())
        {
            *weight *= from_edges(is_graded, node.at);
        }
    }

    fn place_plainly(
        &self,
        patch: usize,
        samples: &Samples,
        pole: Option<Pole>,
        sources: &mut Sources,
    ) {
        let layers = self.layers;
        let Some(polynomial) = self.polynomial(patch) else {
            let shape = &layers.grid.patches()[patch];
            let source = |index| layers.source_point(patch, &shape.node(samples.get(index)));
            return sources.refill((0..samples.len).map(source));
        };

        let origin = match pole {
            Some(Pole { at, position }) => polynomial.origin_through(at, position),
            None => polynomial.origin,
        };
        sources.len = samples.len;
        sources.octets.resize(samples.octets.len(), SourceOctet::default());
        vectorized!(layers.instructions(), simd => {
            for (samples, octet) in samples.octets.iter().zip(&mut sources.octets) {
                polynomial.write_sources(simd, layers, samples, origin, octet);
            }
        });
    }

    fn polynomial(&self, patch: usize) -> Option<&PatchPolynomial> {
        let fit = || {
            let error = self.rules.error(patch).map_or(LEAST_ERROR, |error| error.max(LEAST_ERROR));
            PatchPolynomial::new(self.layers, patch, error).map(Box::new)
        };
        self.polynomials.get(patch)?.get_or_init(fit).as_deref()
    }
}

/// The product of the coordinates of a point, from the edges that its patch is graded towards.
fn from_edges(is_graded: [bool; 2], at: quadrature::Point) -> f64 {
    (0..2).filter(|&axis| is_graded[axis]).map(|axis| at[axis] + 1.0).product()
}

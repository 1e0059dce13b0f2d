//! A quadrature rule on part of a patch: its points as sources, and the patch's basis at them.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use quadrature::{Cell, Sample, Shape};

use super::geometry::{Geometry, Pole};
use super::product_rule::ProductRule;
use super::sources::{Samples, Sources};
use crate::far::{OCTET, Octet};
use crate::simd::vectorized;

#[derive(Debug)]
pub(crate) enum PatchBasis {
    /// One row of points for each node, in whole octets.
    Dense(Vec<f64>),
    /// The points are a grid with u running fastest, and so are the nodes. For each line of that grid, these are
    /// the `order` polynomials across it.
    Product { order: usize, along: [Vec<Octet<f64>>; 2] },
}

#[derive(Debug)]
pub(crate) struct PatchQuadrature {
    pub sources: Sources,
    pub basis: PatchBasis,
}

impl Default for PatchQuadrature {
    fn default() -> Self {
        Self { sources: Sources::default(), basis: PatchBasis::Dense(Vec::new()) }
    }
}

impl PatchQuadrature {
    /// The `rule` on a `cell` of the patch, which is a rectangle if the patch is a quadrilateral.
    pub fn on_cell(geometry: &Geometry, patch: usize, cell: &Cell, rule: &ProductRule) -> Self {
        let samples: Vec<Sample> = rule.samples.iter().map(|&at| cell.sample(at)).collect();
        let (samples, mut points) = (Samples::new(&samples), Self::default());
        if geometry.layers.grid.patches()[patch].shape() == Shape::Triangle {
            points.refill(geometry, patch, &samples, None);
            return points;
        }
        geometry.place(patch, &samples, None, &mut points.sources);
        let (nodes, mut along) = (
            geometry.rules.of_nodes(patch),
            [(); 2].map(|()| vec![Octet::default(); rule.line.len()]),
        );
        vectorized!(geometry.layers.instructions(), simd => for (axis, along) in along.iter_mut().enumerate() {
            for (line, along) in rule.line.chunks(OCTET).zip(along.chunks_mut(OCTET)) {
                let at = f64x8::from_fn(simd, #[inline(always)] |k| cell.map([line[k.min(line.len() - 1)]; 2]).at[axis]);
                for (node, values) in nodes.basis(simd, at).iter().enumerate().take(nodes.line.len()) {
                    along.iter_mut().zip(values.as_slice()).for_each(|(across, &value)| across.0[node] = value);
                }
            }
        });
        Self { basis: PatchBasis::Product { order: nodes.line.len(), along }, ..points }
    }

    /// Becomes the rule with any `samples`.
    pub fn refill(
        &mut self,
        geometry: &Geometry,
        patch: usize,
        samples: &Samples,
        pole: Option<Pole>,
    ) {
        geometry.place(patch, samples, pole, &mut self.sources);
        let (layers, mut basis) = (geometry.layers, Vec::new());
        if let PatchBasis::Dense(old) = &mut self.basis {
            basis = std::mem::take(old);
        }
        let (element, stride) = (layers.grid.element(patch), OCTET * samples.octets.len());
        let nodes = element.nodes().len();
        basis.resize(basis.len().max(stride * nodes), 0.0);
        if let Some(transform) = element.modes_to_nodes() {
            let mut modes = vec![0.0; samples.len * nodes];
            for (point, row) in modes.chunks_exact_mut(nodes).enumerate() {
                element.modes(samples.get(point).at, row);
            }
            matmul(
                MatMut::from_column_major_slice_mut(&mut basis[..stride * nodes], stride, nodes)
                    .subrows_mut(0, samples.len),
                Accum::Replace,
                MatRef::from_row_major_slice(&modes, samples.len, nodes),
                MatRef::from_row_major_slice(transform, nodes, nodes),
                1.0,
                Par::Seq,
            );
        } else {
            let line = geometry.rules.of_nodes(patch);
            let order = line.line.len();
            vectorized!(layers.instructions(), simd => for (index, octet) in samples.octets.iter().enumerate() {
                let (along_u, along_v) = (line.basis(simd, octet.at[0].load(simd)), line.basis(simd, octet.at[1].load(simd)));
                for (j, &across) in along_v[..order].iter().enumerate() {
                    for (i, &along) in along_u[..order].iter().enumerate() {
                        (along * across).store_slice(&mut basis[(j * order + i) * stride + index * OCTET..][..OCTET]);
                    }
                }
            });
        }
        self.basis = PatchBasis::Dense(basis);
    }
}

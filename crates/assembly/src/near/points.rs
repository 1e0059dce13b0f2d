//! A quadrature rule on part of a patch: its points as sources, and the patch's basis at them.

use faer::{MatMut, MatRef};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use quadrature::{Cell, Shape};

use super::geometry::{Geometry, Pole};
use super::product_rule::ProductRule;
use super::sources::{Samples, Sources};
use crate::far::{OCTET, Octet};
use crate::simd::{Real, vectorized};

pub(crate) enum PatchBasis<'a, T: Real> {
    /// One row of points for each node, in whole octets.
    Dense(&'a [T]),
    /// The points are a grid with u running fastest, and so are the nodes. For each line of that grid, these are
    /// the `order` polynomials across it.
    Product { order: usize, along: [&'a [Octet<T>]; 2] },
}

/// It keeps its memory when it becomes another rule.
#[derive(Debug, Default)]
pub(crate) struct PatchQuadrature<T: Real> {
    pub sources: Sources,
    /// The order of the patch, if the basis is a product.
    order: Option<usize>,
    along: Vec<Octet<T>>,
    dense: Vec<T>,
}

impl<T: Real> PatchQuadrature<T> {
    pub fn basis(&self) -> PatchBasis<'_, T> {
        let along = self.along.split_at(self.along.len() / 2).into();
        self.order
            .map_or(PatchBasis::Dense(&self.dense), |order| PatchBasis::Product { order, along })
    }

    /// Becomes the `rule` on a `cell` of the patch, which is a rectangle if the patch is a quadrilateral. It overwrites `samples`.
    pub fn refill_on_cell(
        &mut self,
        geometry: &Geometry,
        patch: usize,
        (cell, rule): (&Cell, &ProductRule),
        samples: &mut Samples,
    ) {
        samples.refill(rule.samples.iter().map(|&at| cell.sample(at)));
        if geometry.layers.grid.patches()[patch].shape() == Shape::Triangle {
            return self.refill(geometry, patch, samples, None);
        }
        geometry.place(patch, samples, None, &mut self.sources);
        let nodes = geometry.rules.of_nodes(patch);
        self.order = Some(nodes.line.len());
        self.along.resize(2 * rule.line.len(), Octet::default());
        vectorized!(geometry.layers.instructions(), simd => for (axis, along) in self.along.chunks_exact_mut(rule.line.len()).enumerate() {
            let [from, to] = [-1.0, 1.0].map(|end| cell.map([end; 2]).at[axis]);
            for (line, along) in rule.line.chunks(OCTET).zip(along.chunks_mut(OCTET)) {
                let at = f64x8::from_fn(simd, #[inline(always)] |k| line[k.min(line.len() - 1)]);
                let at = at.mul_add(0.5 * (to - from), 0.5 * (to + from));
                let mut values = [T::narrowed(simd, at); _];
                nodes.basis::<T, _>(simd, at, &mut values);
                for (node, values) in values.iter().enumerate().take(nodes.line.len()) {
                    along.iter_mut().zip(values.as_slice()).for_each(|(across, &value)| across.0[node] = value);
                }
            }
        });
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
        let (layers, basis) = (geometry.layers, &mut self.dense);
        let (element, stride) = (layers.grid.element(patch), OCTET * samples.octets.len());
        let nodes = element.nodes().len();
        self.order = None;
        basis.resize(basis.len().max(stride * nodes), T::new(0.0));
        if let Some(transform) = element.modes_to_nodes() {
            let (mut modes, mut values) =
                (vec![0.0; samples.len * nodes], vec![0.0; stride * nodes]);
            for (point, row) in modes.chunks_exact_mut(nodes).enumerate() {
                element.modes(samples.get(point).at, row);
            }
            f64::add_product(
                MatMut::from_column_major_slice_mut(&mut values, stride, nodes)
                    .subrows_mut(0, samples.len),
                MatRef::from_row_major_slice(&modes, samples.len, nodes),
                MatRef::from_row_major_slice(transform, nodes, nodes),
            );
            basis.iter_mut().zip(values).for_each(|(slot, value)| *slot = T::new(value));
        } else {
            let line = geometry.rules.of_nodes(patch);
            let order = line.line.len();
            vectorized!(layers.instructions(), simd => {
                let [mut along_u, mut along_v] = [[Octet::<T>::default().load(simd); _]; 2];
                for (index, octet) in samples.octets.iter().enumerate() {
                    line.basis::<T, _>(simd, octet.at[0].load(simd), &mut along_u);
                    line.basis::<T, _>(simd, octet.at[1].load(simd), &mut along_v);
                    let mut first = index * OCTET;
                    for &across in &along_v[..order] {
                        for &along in &along_u[..order] {
                            (along * across).store_slice(&mut basis[first..first + OCTET]);
                            first += stride;
                        }
                    }
                }
            });
        }
    }
}

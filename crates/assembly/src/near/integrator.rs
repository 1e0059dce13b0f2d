//! From the taps of a rule's points to the weights of a patch's nodes.

use std::mem::take;
use std::ops::Range;

use faer::{MatMut, MatRef};
use fearless_simd::prelude::*;

use super::block::Block;
use super::points::{PatchBasis, PatchQuadrature};
use super::sources::Sources;
use super::spline::{SplineTable, Taps};
use crate::InstructionSet;
use crate::far::{OCTET, Octet};
use crate::potential::{Receiver, SourcePoint};
use crate::simd::{Real, vectorized};

/// Lags that a product rule sums together.
const WIDTH: usize = 4;

/// Adds quadrature rules to blocks. Their taps are summed in the precision `T`.
pub(crate) struct Integrator<'a, T: Real> {
    instructions: InstructionSet,
    pub spline: &'a SplineTable<T>,
    taps: Taps<T>,
    nodes: Sources,
    /// For each line of a product rule, a vector of lags for each polynomial along it.
    lines: Vec<[Octet<T>; WIDTH]>,
    /// What product rules have added since [`Integrator::finish`]: for each lag from 0, the rows of the patch's nodes.
    products: Vec<Octet<T>>,
    /// The same of other rules: for each lag, all the nodes.
    dense: Vec<T>,
    /// The lags that either kind has touched.
    lags: [Option<Range<usize>>; 2],
    /// The sum of all that, but for its rounding.
    total: f64,
}

fn hull(old: Option<Range<usize>>, new: Range<usize>) -> Option<Range<usize>> {
    Some(old.map_or(new.clone(), |old| old.start.min(new.start)..old.end.max(new.end)))
}

impl<'a, T: Real> Integrator<'a, T> {
    pub fn new(instructions: InstructionSet, spline: &'a SplineTable<T>) -> Self {
        Self {
            instructions,
            spline,
            taps: Taps::default(),
            nodes: Sources::default(),
            lines: Vec::new(),
            products: Vec::new(),
            dense: Vec::new(),
            lags: [None, None],
            total: 0.0,
        }
    }

    /// Adds to `block` the contribution of `points` at `receivers`.
    pub fn add(&mut self, points: &PatchQuadrature<T>, receivers: &[Receiver], block: &mut Block) {
        let (count, nodes) = (points.sources.len, block.nodes.len());
        if count == 0 {
            return;
        }
        fill(self.instructions, self.spline, &points.sources, receivers, &mut self.taps);
        block.solid_angle += self.taps.solid_angle;
        self.total += self.taps.total;
        let Self { taps, lines, products, dense, lags: [of_products, of_dense], .. } = self;
        let lags = taps.lags.clone();
        match points.basis() {
            PatchBasis::Dense(basis) => {
                *of_dense = hull(of_dense.take(), lags.clone());
                dense.resize(dense.len().max(lags.end * nodes), T::new(0.0));
                let sums = &mut dense[lags.start * nodes..lags.end * nodes];
                T::add_product(
                    MatMut::from_column_major_slice_mut(sums, nodes, lags.len()),
                    MatRef::from_row_major_slice_with_stride(
                        basis,
                        nodes,
                        count,
                        count.next_multiple_of(OCTET),
                    ),
                    MatRef::from_column_major_slice(&taps.rows, taps.stride, count)
                        .subrows(0, lags.len())
                        .transpose(),
                );
            }
            PatchBasis::Product { order, along } => {
                *of_products = hull(of_products.take(), lags.clone());
                let end = (lags.start + lags.len().next_multiple_of(WIDTH)) * order;
                products.resize(products.len().max(end), Octet::default());
                let sums = &mut products[lags.start * order..end];
                vectorized!(self.instructions, simd => match order {
                    ..=4 => add_product::<T, _, T::Quartet<_>>(simd, taps, along, order, lines, sums),
                    _ => add_product::<T, _, T::Octet<_>>(simd, taps, along, order, lines, sums),
                });
            }
        }
    }

    /// Completes `block`, after the last of its rules.
    pub fn finish(&mut self, block: &mut Block) {
        let ([of_products, of_dense], total) = (take(&mut self.lags), take(&mut self.total));
        let both = of_products.iter().chain(&of_dense).cloned();
        let Some(all) = both.fold(None, hull) else { return };
        let (nodes, order) = (block.nodes.len(), block.nodes.len().isqrt());
        block.rows_mut(all.clone());
        if let Some(lags) = of_products {
            let sums = &mut self.products[lags.start * order..lags.end * order];
            for (weights, sums) in block.rows_mut(lags).chunks_exact_mut(order).zip(sums) {
                weights
                    .iter_mut()
                    .zip(take(sums).0)
                    .for_each(|(weight, sum)| *weight += sum.into());
            }
        }
        if let Some(lags) = of_dense {
            let sums = &mut self.dense[lags.start * nodes..lags.end * nodes];
            let weights = block.rows_mut(lags).iter_mut();
            weights.zip(sums).for_each(|(weight, sum)| *weight += take(sum).into());
        }
        if T::IS_NARROW {
            // A constant pressure in a room depends on the sum of a row.
            let weights = block.rows_mut(all);
            let defect = (total - sum(weights)) / weights.len() as f64;
            weights.iter_mut().for_each(|weight| *weight += defect);
        }
    }

    /// Adds to `block` the contribution of the patch's own nodes at `receivers`.
    pub fn add_plain(
        &mut self,
        sources: &[SourcePoint],
        receivers: &[Receiver],
        block: &mut Block,
    ) {
        self.nodes.refill(sources.iter().copied());
        fill(self.instructions, self.spline, &self.nodes, receivers, &mut self.taps);
        block.solid_angle += self.taps.solid_angle;
        let Taps { lags, stride, rows, .. } = &self.taps;
        let end = if block.holds_past { lags.end } else { lags.start.max(1) };
        for (lag, row) in
            block.rows_mut(lags.start..end).chunks_exact_mut(sources.len()).enumerate()
        {
            row.iter_mut()
                .zip(rows[lag..].iter().step_by(*stride))
                .for_each(|(w, t)| *w += (*t).into());
        }
    }
}

/// Partial sums let the compiler use vectors.
fn sum(values: &[f64]) -> f64 {
    let ((octets, rest), mut sums) = (values.as_chunks::<OCTET>(), [0.0; OCTET]);
    for octet in octets {
        sums.iter_mut().zip(octet).for_each(|(sum, value)| *sum += value);
    }
    sums.iter().chain(rest).sum()
}

fn fill<T: Real>(
    instructions: InstructionSet,
    spline: &SplineTable<T>,
    sources: &Sources,
    receivers: &[Receiver],
    taps: &mut Taps<T>,
) {
    vectorized!(instructions, simd => spline.fill(simd, sources, receivers, taps));
}

/// Sums along u and then along v, which takes 1/p of the products of a dense basis. `V` holds `order` numbers.
#[inline(always)]
fn add_product<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
    simd: S,
    taps: &Taps<T>,
    [along_u, along_v]: [&[Octet<T>]; 2],
    order: usize,
    lines: &mut Vec<[Octet<T>; WIDTH]>,
    weights: &mut [Octet<T>],
) {
    let zero = V::splat(simd, T::new(0.0));
    let load = |octet: &Octet<T>| V::from_slice(simd, &octet.0[..V::LEN]);
    if lines.len() < along_v.len() {
        lines.resize(along_v.len(), [Octet::default(); WIDTH]);
    }
    for (group, weights) in weights.chunks_exact_mut(WIDTH * order).enumerate() {
        for (rows, line) in taps.rows.chunks_exact(taps.stride * along_u.len()).zip(&mut *lines) {
            let mut sums = [zero; WIDTH];
            for (point, basis) in along_u.iter().enumerate() {
                let taps = &rows[point * taps.stride + group * WIDTH..][..WIDTH];
                for lag in 0..WIDTH {
                    sums[lag] = load(basis).mul_add(taps[lag], sums[lag]);
                }
            }
            for lag in 0..WIDTH {
                sums[lag].store_slice(&mut line[lag].0[..V::LEN]);
            }
        }
        for across in 0..order {
            let mut sums = [zero; WIDTH];
            for (line, basis) in lines.iter().zip(along_v) {
                for lag in 0..WIDTH {
                    sums[lag] = load(&line[lag]).mul_add(basis.0[across], sums[lag]);
                }
            }
            for lag in 0..WIDTH {
                let slots = &mut weights[lag * order + across];
                (load(slots) + sums[lag]).store_slice(&mut slots.0[..V::LEN]);
            }
        }
    }
}

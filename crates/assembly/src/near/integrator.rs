//! From the taps of a rule's points to the weights of a patch's nodes.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use fearless_simd::prelude::*;
use fearless_simd::{f64x4, f64x8};

use super::block::Block;
use super::points::{PatchBasis, PatchQuadrature};
use super::sources::Sources;
use super::spline::{SplineTable, Taps};
use crate::InstructionSet;
use crate::far::{OCTET, Octet};
use crate::potential::{Receiver, SourcePoint};
use crate::simd::vectorized;

/// Lags that a product rule sums together.
const WIDTH: usize = 4;

/// Adds quadrature rules to blocks.
pub(crate) struct Integrator<'a> {
    instructions: InstructionSet,
    pub spline: &'a SplineTable,
    taps: Taps,
    nodes: Sources,
    /// For each line of a product rule, a vector of lags for each polynomial along it.
    lines: Vec<[Octet<f64>; WIDTH]>,
    /// What product rules have added since [`Integrator::finish`]: for each lag from 0, the rows of the patch's nodes.
    products: Vec<Octet<f64>>,
    /// The lags that they have touched.
    lags: Option<Range<usize>>,
}

impl<'a> Integrator<'a> {
    pub fn new(instructions: InstructionSet, spline: &'a SplineTable) -> Self {
        Self {
            instructions,
            spline,
            taps: Taps::default(),
            nodes: Sources::default(),
            lines: Vec::new(),
            products: Vec::new(),
            lags: None,
        }
    }

    /// Adds to `block` the contribution of `points` at `receivers`.
    pub fn add(&mut self, points: &PatchQuadrature, receivers: &[Receiver], block: &mut Block) {
        let (count, nodes) = (points.sources.len, block.nodes.len());
        if count == 0 {
            return;
        }
        fill(self.instructions, self.spline, &points.sources, receivers, &mut self.taps);
        block.solid_angle += self.taps.solid_angle;
        let Self { taps, lines, products, .. } = self;
        match &points.basis {
            PatchBasis::Dense(basis) => matmul(
                MatMut::from_column_major_slice_mut(
                    block.rows_mut(taps.lags.clone()),
                    nodes,
                    taps.lags.len(),
                ),
                Accum::Add,
                MatRef::from_row_major_slice_with_stride(
                    basis,
                    nodes,
                    count,
                    count.next_multiple_of(OCTET),
                ),
                MatRef::from_column_major_slice(&taps.rows, taps.stride, count)
                    .subrows(0, taps.lags.len())
                    .transpose(),
                1.0,
                Par::Seq,
            ),
            &PatchBasis::Product { order, ref along } => {
                let (old, new) = (self.lags.take().unwrap_or(taps.lags.clone()), &taps.lags);
                self.lags = Some(old.start.min(new.start)..old.end.max(new.end));
                let end = (new.start + new.len().next_multiple_of(WIDTH)) * order;
                products.resize(products.len().max(end), Octet::default());
                let sums = &mut products[new.start * order..end];
                vectorized!(self.instructions, simd => match order {
                    ..=4 => add_product::<_, f64x4<_>>(simd, taps, along, order, lines, sums),
                    _ => add_product::<_, f64x8<_>>(simd, taps, along, order, lines, sums),
                });
            }
        }
    }

    /// Completes `block`, after the last of its rules.
    pub fn finish(&mut self, block: &mut Block) {
        let (Some(lags), order) = (self.lags.take(), block.nodes.len().isqrt()) else { return };
        let sums = &mut self.products[lags.start * order..lags.end * order];
        for (weights, sums) in block.rows_mut(lags).chunks_exact_mut(order).zip(sums) {
            weights.iter_mut().zip(&sums.0).for_each(|(weight, sum)| *weight += sum);
            *sums = Octet::default();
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
            row.iter_mut().zip(rows[lag..].iter().step_by(*stride)).for_each(|(w, t)| *w += t);
        }
    }
}

fn fill(
    instructions: InstructionSet,
    spline: &SplineTable,
    sources: &Sources,
    receivers: &[Receiver],
    taps: &mut Taps,
) {
    vectorized!(instructions, simd => spline.fill(simd, sources, receivers, taps));
}

/// Sums along u and then along v, which takes 1/p of the products of a dense basis. `V` holds `order` numbers.
#[inline(always)]
fn add_product<S: Simd, V: SimdFloat<S, Element = f64>>(
    simd: S,
    taps: &Taps,
    [along_u, along_v]: &[Vec<Octet<f64>>; 2],
    order: usize,
    lines: &mut Vec<[Octet<f64>; WIDTH]>,
    weights: &mut [Octet<f64>],
) {
    let zero = V::splat(simd, 0.0);
    let load = |octet: &Octet<f64>| V::from_slice(simd, &octet.0[..V::LEN]);
    lines.resize(along_v.len(), [Octet::default(); WIDTH]);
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

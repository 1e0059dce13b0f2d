//! From the taps of a rule's points to the weights of a patch's nodes.

use std::mem::take;
use std::ops::Range;

use faer::{MatMut, MatRef};
use fearless_simd::prelude::*;
use surface::Point;

use super::octets::Sources;
use super::points::{PatchBasis, PatchQuadrature, TensorBasis};
use super::taps::{LAG_GROUP, SplineTable, Taps};
use crate::InstructionSet;
use crate::far::{OCTET, Octet};
use crate::near::block::Block;
use crate::potential::{Receiver, SourcePoint};
use crate::ranges::hull;
use crate::simd::{Real, vectorized};

/// Adds quadrature rules to one block after another.
///
/// The rules of a block are summed here in the precision `T`, and reach the block when it is
/// [finished](Integrator::finish).
pub(super) struct Integrator<'a, T: Real> {
    instructions: InstructionSet,
    /// The spline of the block's target.
    pub spline: &'a SplineTable<T>,
    /// The direction along which the block's target is a derivative, if it is one.
    pub direction: Option<Point>,
    /// The taps of the latest rule.
    taps: Taps<T>,
    /// The nodes of a patch that takes the plain rule.
    nodes: Sources,
    /// The halfway sums of a tensor rule: for each v of its points and a group of lags, the sum
    /// over u against each polynomial in u.
    lines: Vec<[Octet<T>; LAG_GROUP]>,
    /// The sums of the rules with a tensor basis: for each lag from 0, each row of the nodes.
    tensor_sums: Vec<Octet<T>>,
    /// The lags at which the tensor sums may not be zero.
    tensor_lags: Option<Range<usize>>,
    /// The sums of the rules with a dense basis: for each lag from 0, all the nodes.
    dense_sums: Vec<T>,
    /// The lags at which the dense sums may not be zero.
    dense_lags: Option<Range<usize>>,
    /// What both kinds of sums add up to, but for their rounding.
    total: f64,
}

impl<'a, T: Real> Integrator<'a, T> {
    pub fn new(instructions: InstructionSet, spline: &'a SplineTable<T>) -> Self {
        Self {
            instructions,
            spline,
            direction: None,
            taps: Taps::default(),
            nodes: Sources::default(),
            lines: Vec::new(),
            tensor_sums: Vec::new(),
            tensor_lags: None,
            dense_sums: Vec::new(),
            dense_lags: None,
            total: 0.0,
        }
    }

    /// Adds the contribution of `points` at `receivers` to the sums for `block`.
    pub fn add(&mut self, points: &PatchQuadrature<T>, receivers: &[Receiver], block: &mut Block) {
        if points.sources.len == 0 {
            return;
        }

        self.spline.fill(
            self.instructions,
            &points.sources,
            receivers,
            self.direction,
            &mut self.taps,
        );
        block.solid_angle += self.taps.solid_angle;
        self.total += self.taps.total;

        match points.basis() {
            PatchBasis::Dense(basis) => {
                self.add_dense(basis, block.nodes.len(), points.sources.len)
            }
            PatchBasis::Tensor(basis) => self.add_tensor(basis),
        }
    }

    /// Adds the matrix product of the `basis` (nodes by points) and the taps (points by lags).
    fn add_dense(&mut self, basis: &[T], nodes: usize, points: usize) {
        let Taps { lags, stride, rows, .. } = &self.taps;
        self.dense_lags = hull(self.dense_lags.take().into_iter().chain([lags.clone()]));
        if self.dense_sums.len() < lags.end * nodes {
            self.dense_sums.resize(lags.end * nodes, T::new(0.0));
        }

        let sums = &mut self.dense_sums[lags.start * nodes..lags.end * nodes];
        let padded_points = points.next_multiple_of(OCTET);
        T::add_product(
            MatMut::from_column_major_slice_mut(sums, nodes, lags.len()),
            MatRef::from_row_major_slice_with_stride(basis, nodes, points, padded_points),
            MatRef::from_column_major_slice(rows, *stride, points)
                .subrows(0, lags.len())
                .transpose(),
        );
    }

    fn add_tensor(&mut self, basis: TensorBasis<T>) {
        let Self { taps, lines, tensor_sums, tensor_lags, .. } = self;
        *tensor_lags = hull(tensor_lags.take().into_iter().chain([taps.lags.clone()]));

        let padded_end = taps.lags.start + taps.lags.len().next_multiple_of(LAG_GROUP);
        if tensor_sums.len() < padded_end * basis.order {
            tensor_sums.resize(padded_end * basis.order, Octet::default());
        }
        if lines.len() < basis.along_v.len() {
            lines.resize(basis.along_v.len(), [Octet::default(); LAG_GROUP]);
        }

        let sums = &mut tensor_sums[taps.lags.start * basis.order..padded_end * basis.order];
        vectorized!(self.instructions, simd => match basis.order {
            ..=4 => sum_along_each_axis::<T, _, T::Quartet<_>>(simd, taps, basis, lines, sums),
            _ => sum_along_each_axis::<T, _, T::Octet<_>>(simd, taps, basis, lines, sums),
        });
    }

    /// Moves the sums into `block`, after the last of its rules, and leaves them zero.
    pub fn finish(&mut self, block: &mut Block) {
        let tensor_lags = self.tensor_lags.take();
        let dense_lags = self.dense_lags.take();
        let total = take(&mut self.total);
        let Some(all_lags) = hull(tensor_lags.iter().chain(&dense_lags).cloned()) else { return };

        // Widening the block once spares it a second allocation.
        block.rows_mut(all_lags.clone());
        let nodes = block.nodes.len();

        if let Some(lags) = tensor_lags {
            let order = nodes.isqrt();
            let rows_of_sums = &mut self.tensor_sums[lags.start * order..lags.end * order];
            for (weights, sums) in block.rows_mut(lags).chunks_exact_mut(order).zip(rows_of_sums) {
                for (weight, sum) in weights.iter_mut().zip(take(sums).0) {
                    *weight += sum.into();
                }
            }
        }

        if let Some(lags) = dense_lags {
            let sums = &mut self.dense_sums[lags.start * nodes..lags.end * nodes];
            for (weight, sum) in block.rows_mut(lags).iter_mut().zip(sums) {
                *weight += take(sum).into();
            }
        }

        if T::IS_NARROW {
            restore_sum(block.rows_mut(all_lags), total);
        }
    }

    /// Adds to `block` the contribution of the patch's own nodes at `receivers`. Each node's
    /// polynomial is 1 at that node and 0 at the others, so the taps are the weights.
    pub fn add_plain(&mut self, nodes: &[SourcePoint], receivers: &[Receiver], block: &mut Block) {
        self.nodes.refill(nodes.iter().copied());
        self.spline.fill(self.instructions, &self.nodes, receivers, self.direction, &mut self.taps);
        block.solid_angle += self.taps.solid_angle;

        let Taps { lags, stride, rows, .. } = &self.taps;
        let end = if block.holds_past { lags.end } else { lags.start.max(1) };
        let by_lag = block.rows_mut(lags.start..end).chunks_exact_mut(nodes.len());
        for (lag, weights) in by_lag.enumerate() {
            for (weight, &tap) in weights.iter_mut().zip(rows[lag..].iter().step_by(*stride)) {
                *weight += tap.into();
            }
        }
    }
}

/// Shifts all `weights` alike so that they add up to `total`. A constant pressure in a room depends
/// on that sum more finely than single precision holds it.
fn restore_sum(weights: &mut [f64], total: f64) {
    // Partial sums let the compiler use vectors.
    let (octets, remainder) = weights.as_chunks::<OCTET>();
    let mut partial = [0.0; OCTET];
    for octet in octets {
        for (sum, weight) in partial.iter_mut().zip(octet) {
            *sum += weight;
        }
    }
    let found: f64 = partial.iter().chain(remainder).sum();

    let shift = (total - found) / weights.len() as f64;
    for weight in weights {
        *weight += shift;
    }
}

/// Adds the `taps` against a tensor `basis` to `sums`, along u and then along v. That takes 1/p of
/// the products of a dense basis. A vector `V` holds a row of the patch's nodes.
#[inline(always)]
fn sum_along_each_axis<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
    simd: S,
    taps: &Taps<T>,
    TensorBasis { order, along_u, along_v }: TensorBasis<T>,
    lines: &mut [[Octet<T>; LAG_GROUP]],
    sums: &mut [Octet<T>],
) {
    let zero = V::splat(simd, T::new(0.0));
    let load = |octet: &Octet<T>| V::from_slice(simd, &octet.0[..V::LEN]);

    for (group, sums) in sums.chunks_exact_mut(LAG_GROUP * order).enumerate() {
        let taps_by_line = taps.rows.chunks_exact(taps.stride * along_u.len());
        for (rows, line) in taps_by_line.zip(&mut *lines) {
            let mut over_u = [zero; LAG_GROUP];
            for (point, polynomials) in along_u.iter().enumerate() {
                let own_taps = &rows[point * taps.stride + group * LAG_GROUP..][..LAG_GROUP];
                for lag in 0..LAG_GROUP {
                    over_u[lag] = load(polynomials).mul_add(own_taps[lag], over_u[lag]);
                }
            }
            for lag in 0..LAG_GROUP {
                over_u[lag].store_slice(&mut line[lag].0[..V::LEN]);
            }
        }

        for node_row in 0..order {
            let mut over_v = [zero; LAG_GROUP];
            for (line, polynomials) in lines.iter().zip(along_v) {
                for lag in 0..LAG_GROUP {
                    over_v[lag] = load(&line[lag]).mul_add(polynomials.0[node_row], over_v[lag]);
                }
            }
            for lag in 0..LAG_GROUP {
                let slots = &mut sums[lag * order + node_row];
                (load(slots) + over_v[lag]).store_slice(&mut slots.0[..V::LEN]);
            }
        }
    }
}

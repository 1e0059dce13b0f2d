//! The weights of the current step, which every sweep of a corrector reads.
//!
//! They are stored by octets, groups of eight neighbouring sources. Those are compact, so few of
//! their weights are zero, however large or small the patches are.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::Block;
use crate::far::{Clusters, OCTET, Octet};
use crate::simd::Real;

/// The rows of A⁰ for a chunk of targets.
#[derive(Debug, Default)]
pub(crate) struct CurrentStepWeights<T: Real> {
    /// Where each row ends.
    ends: Vec<usize>,
    /// Indices into [`Clusters::by_octets`].
    octets: Vec<u32>,
    weights: Vec<Octet<T>>,
}

impl<T: Real> CurrentStepWeights<T> {
    /// Lag 0 of each target's `blocks`.
    pub fn new<F: Real>(blocks: &[Vec<Block>], clusters: &Clusters<F>) -> Self {
        let mut rows = Self::default();
        // For each octet, one more than the index of its latest weights.
        let mut latest = vec![0; clusters.octets()];
        for blocks in blocks {
            let start = rows.weights.len();
            let blocks = blocks.iter().filter(|block| block.lags.contains(&0));
            let weights = blocks.flat_map(|block| block.nodes.clone().zip(block.row(0)));
            for (node, &weight) in weights.filter(|(_, weight)| **weight != 0.0) {
                let place = clusters.addresses[node].place();
                let latest = &mut latest[place / OCTET];
                if *latest <= start {
                    rows.octets.push((place / OCTET) as u32);
                    rows.weights.push(Octet::default());
                    *latest = rows.weights.len();
                }
                rows.weights[*latest - 1].0[place % OCTET] = T::new(weight);
            }
            rows.ends.push(rows.weights.len());
        }
        rows.octets.shrink_to_fit();
        rows.weights.shrink_to_fit();
        rows
    }

    fn rows(&self) -> impl Iterator<Item = (&[u32], &[Octet<T>])> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(|(start, &end)| (&self.octets[start..end], &self.weights[start..end]))
    }

    /// Each row times a `state` from [`Clusters::by_octets`].
    #[inline(always)]
    pub fn times<S: Simd>(&self, simd: S, state: &[Octet<f64>]) -> Vec<f64> {
        let mut products = Vec::with_capacity(self.ends.len());
        for (octets, weights) in self.rows() {
            // Three sums take turns, which hides the latency of a multiply-add.
            let [mut a, mut b, mut c] = [f64x8::splat(simd, 0.0); 3];
            for (&octet, weights) in octets.iter().zip(weights) {
                let sum = weights.widened(simd).mul_add(state[octet as usize].load(simd), a);
                (a, b, c) = (b, c, sum);
            }
            products.push((a + b + c).reduce_sum());
        }
        products
    }

    /// Calls `visit` with the row, node and value of each weight that is not zero.
    pub fn entries<F: Real>(
        &self,
        clusters: &Clusters<F>,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        for (row, (octets, weights)) in self.rows().enumerate() {
            for (&octet, weights) in octets.iter().zip(weights) {
                let lanes = clusters.nodes_of(octet as usize).iter().zip(weights.0.map(T::into));
                for (&node, weight) in lanes.filter(|(_, weight): &(_, f64)| *weight != 0.0) {
                    visit(row, node as usize, weight);
                }
            }
        }
    }
}

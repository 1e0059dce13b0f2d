//! Applying a cluster's filters to a block of steps.
//!
//! A vector holds steps that lie `phases` apart. The vector that one tap needs for one phase is
//! then the vector that the next tap needs for the next phase, so P phases and T taps take
//! P + T − 1 loads for P · T multiply-adds.

use fearless_simd::prelude::*;
use marching::History;

use super::cluster::{CLUSTER, Cluster, Mask, lanes_in};
use super::schedule::Job;
use super::taps::Filters;

/// The part of a cluster's history that one job reads, as aligned vectors.
pub(crate) struct Window<S: Simd> {
    /// For each source in turn: vector v holds the steps oldest + v + phases · lane.
    vectors: Vec<S::f64s>,
    stride: usize,
    most: u32,
    /// For each source in turn, its steps sorted by phase.
    by_phase: Vec<f64>,
}

/// The shape of the filters that a window serves.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub phases: usize,
    pub taps: usize,
    pub half_width: usize,
}

impl<S: Simd> Window<S> {
    pub fn new() -> Self {
        Self { vectors: Vec::new(), stride: 0, most: 0, by_phase: Vec::new() }
    }

    /// Gathers what `job` needs for the block that starts at `step`.
    #[inline(always)]
    pub fn fill(
        &mut self,
        simd: S,
        history: &History,
        step: usize,
        cluster: &Cluster,
        job: &Job,
        Reach { phases, taps, half_width }: Reach,
    ) {
        let lanes = S::f64s::LEN;
        let rows = job.most - job.least + phases + taps - 1;
        let oldest = (step + half_width) as isize - (job.most + taps - 1) as isize;
        let columns = rows.div_ceil(phases) + lanes - 1;
        let span = columns * phases;
        // An odd stride spreads the sources over the sets of the cache.
        (self.stride, self.most) = (rows | 1, job.most as u32);
        if self.vectors.len() < CLUSTER * self.stride {
            self.vectors.resize(CLUSTER * self.stride, S::f64s::splat(simd, 0.0));
        }
        self.by_phase.resize(CLUSTER * span, 0.0);
        for phase in 0..phases {
            for column in 0..columns {
                let slots = self.by_phase[phase * columns + column..].iter_mut().step_by(span);
                match history.get(oldest + (column * phases + phase) as isize) {
                    Some(state) => slots.zip(cluster.nodes).for_each(|(slot, node)| {
                        *slot = state[node as usize];
                    }),
                    None => slots.for_each(|slot| *slot = 0.0),
                }
            }
        }
        let sources = self.by_phase.chunks_exact(span).zip(self.vectors.chunks_mut(self.stride));
        for (steps, vectors) in sources {
            for (phase, steps) in steps.chunks_exact(columns).enumerate() {
                for (vector, run) in
                    vectors[phase..rows].iter_mut().step_by(phases).zip(steps.windows(lanes))
                {
                    *vector = S::f64s::from_slice(simd, run);
                }
            }
        }
    }
}

pub(crate) type FilterKernel<S> = fn(S, &Window<S>, &Filters, Mask, &mut [f64]);

pub(crate) fn filter_kernel<S: Simd>(reach: Reach) -> FilterKernel<S> {
    fn with_taps<S: Simd, const T: usize>(phases: usize) -> FilterKernel<S> {
        // The last number is that of independent sums, which hide the latency of a multiply-add.
        match phases {
            1 => apply::<S, T, 1, 4>,
            2 => apply::<S, T, 2, 3>,
            4 => apply::<S, T, 4, 2>,
            _ => apply::<S, T, 8, 1>,
        }
    }
    match reach.taps {
        4 => with_taps::<S, 4>(reach.phases),
        6 => with_taps::<S, 6>(reach.phases),
        8 => with_taps::<S, 8>(reach.phases),
        _ => with_taps::<S, 10>(reach.phases),
    }
}

/// Adds the filtered history of `sources` to the `P` vectors of `sums`.
fn apply<S: Simd, const T: usize, const P: usize, const SETS: usize>(
    simd: S,
    window: &Window<S>,
    filters: &Filters,
    sources: Mask,
    sums: &mut [f64],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut partial = [[S::f64s::splat(simd, 0.0); P]; SETS];
            let (vectors, stride, most) = (&window.vectors[..], window.stride, window.most);
            for lane in lanes_in(sources) {
                let first = lane * stride + most.wrapping_sub(filters.whole(lane)) as usize;
                let steps = &vectors[first..first + P + T - 1];
                for age in 0..T {
                    let tap = S::f64s::splat(simd, filters.taps[T - 1 - age].0[lane]);
                    for (phase, sum) in partial[age % SETS].iter_mut().enumerate() {
                        *sum = tap.mul_add(steps[age + phase], *sum);
                    }
                }
            }
            for (phase, slots) in sums.chunks_exact_mut(S::f64s::LEN).enumerate().take(P) {
                let mut total = S::f64s::from_slice(simd, slots);
                for set in &partial {
                    total += set[phase];
                }
                total.store_slice(slots);
            }
        },
    );
}

//! The history, laid out for the filter kernel.
//!
//! A job sorts the steps of each source by phase (the step's index modulo a stride), and copies them into aligned
//! vectors, which its targets read many times over.

use fearless_simd::prelude::*;

use super::cluster::CLUSTER;
use super::jobs::Job;
use super::series::ClusterSeries;
use crate::simd::Real;

/// Columns that are sorted together.
const COLUMNS: usize = 8;

/// The filters of a block, as far as they decide which steps are read.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Footprint {
    pub phases: usize,
    pub taps: usize,
    pub half_width: usize,
}

/// The steps that one job reads.
pub(crate) struct Window<T, V> {
    /// For each source in turn: vector v holds the steps oldest + v + phases · lane.
    pub vectors: Vec<V>,
    pub stride: usize,
    /// The low bits of the whole delay whose oldest tap reads vector 0.
    pub most: u32,
    /// The steps of each source in turn: a row for each phase.
    sorted: Vec<T>,
    /// Those of one source in order, with zeros for any that are not held.
    padded: Vec<T>,
}

impl<T: Real, V> Window<T, V> {
    pub fn new() -> Self {
        Self { vectors: Vec::new(), stride: 0, most: 0, sorted: Vec::new(), padded: Vec::new() }
    }

    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        series: &ClusterSeries<T>,
        step: usize,
        job: &Job,
        Footprint { phases, taps, half_width }: Footprint,
    ) where
        V: SimdFloat<S, Element = T>,
    {
        let rows = job.most - job.least + phases + taps - 1;
        // An odd stride spreads the sources over the sets of the cache.
        (self.stride, self.most) = (rows | 1, job.most as u32);
        if self.vectors.len() < CLUSTER * self.stride {
            self.vectors.resize(CLUSTER * self.stride, V::splat(simd, T::new(0.0)));
        }
        let oldest = (step + half_width) as isize - (job.most + taps - 1) as isize;
        let columns = (rows.div_ceil(phases) + V::LEN - 1).next_multiple_of(COLUMNS);
        self.sorted.resize(CLUSTER * phases * columns, T::new(0.0));
        for (lane, sorted) in self.sorted.chunks_exact_mut(phases * columns).enumerate() {
            let (before, samples) = series.within(lane, oldest..oldest + sorted.len() as isize);
            self.padded.clear();
            self.padded.resize(before, T::new(0.0));
            self.padded.extend_from_slice(samples);
            self.padded.resize(sorted.len(), T::new(0.0));
            match phases {
                1 => sorted.copy_from_slice(&self.padded),
                2 => sort::<T, 2>(&self.padded, sorted),
                3 => sort::<T, 3>(&self.padded, sorted),
                4 => sort::<T, 4>(&self.padded, sorted),
                6 => sort::<T, 6>(&self.padded, sorted),
                _ => sort::<T, 8>(&self.padded, sorted),
            }
        }
        for (sorted, vectors) in self
            .sorted
            .chunks_exact(phases * columns)
            .zip(self.vectors.chunks_exact_mut(self.stride))
        {
            for (column, vectors) in vectors[..rows].chunks_mut(phases).enumerate() {
                for (phase, vector) in vectors.iter_mut().enumerate() {
                    *vector = V::from_slice(simd, &sorted[phase * columns + column..][..V::LEN]);
                }
            }
        }
    }
}

/// Sorts `steps` into a row for each of `P` phases. Sizes that the compiler knows let it shuffle whole vectors.
#[inline(always)]
fn sort<T: Copy, const P: usize>(steps: &[T], sorted: &mut [T]) {
    let columns = steps.len() / P;
    for (part, steps) in steps.as_chunks::<P>().0.as_chunks::<COLUMNS>().0.iter().enumerate() {
        for phase in 0..P {
            let mut row = [steps[0][0]; COLUMNS];
            (0..COLUMNS).for_each(
                #[inline(always)]
                |column| row[column] = steps[column][phase],
            );
            sorted[phase * columns + part * COLUMNS..][..COLUMNS].copy_from_slice(&row);
        }
    }
}

//! The history, laid out for the filter kernel.
//!
//! A job sorts the steps of each source by phase (the step's index modulo a stride), and copies them into aligned
//! vectors, which its targets read many times over.

use fearless_simd::prelude::*;

use super::cluster::{CLUSTER, Mask, lanes_in};
use super::jobs::Job;
use super::pairs::Origins;
use super::series::ClusterSeries;
use crate::simd::Real;

/// Columns that are sorted together.
const COLUMNS: usize = 8;

/// The filters of a block, as far as they decide which steps are read.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Footprint {
    pub phases: usize,
    /// The steps of the block before its last part.
    pub ahead: usize,
    pub taps: usize,
    /// The steps by which a filter may start after the longest whole delay of its job.
    pub late: usize,
    pub half_width: usize,
}

impl Footprint {
    /// The vectors of each source.
    fn rows(self, job: &Job) -> usize {
        let rows = job.most + self.late - job.least + self.ahead + self.phases + self.taps - 1;
        rows.next_multiple_of(self.phases)
    }

    /// Those in the window of a `job`. The oldest tap of its longest delay reads a source's first vector.
    pub fn origins(self, job: &Job) -> Origins {
        // An odd stride spreads the sources over the sets of the cache.
        Origins { first: (job.most + self.late) as u32, stride: self.rows(job) as u32 | 1 }
    }
}

/// The steps that one job reads.
pub(crate) struct Window<T, V> {
    /// For each source in turn: vector v holds the steps oldest + v + phases · lane.
    pub vectors: Vec<V>,
    /// The steps of each source in turn: a row for each phase.
    sorted: Vec<T>,
    /// Those of one source in order, with zeros for any that are not held.
    padded: Vec<T>,
}

impl<T: Real, V> Window<T, V> {
    pub fn new() -> Self {
        Self { vectors: Vec::new(), sorted: Vec::new(), padded: Vec::new() }
    }

    /// Only the vectors of the `sources` are written.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        series: &ClusterSeries<T>,
        step: usize,
        job: &Job,
        sources: Mask,
        footprint @ Footprint { phases, taps, late, half_width, .. }: Footprint,
    ) where
        V: SimdFloat<S, Element = T>,
    {
        let rows = footprint.rows(job);
        if self.vectors.len() < CLUSTER * (rows | 1) {
            self.vectors.resize(CLUSTER * (rows | 1), V::splat(simd, T::new(0.0)));
        }
        let oldest = (step + half_width) as isize - (job.most + late + taps - 1) as isize;
        match phases {
            1 => self.copy::<S, 1>(simd, series, oldest, rows, sources),
            2 => self.copy::<S, 2>(simd, series, oldest, rows, sources),
            3 => self.copy::<S, 3>(simd, series, oldest, rows, sources),
            4 => self.copy::<S, 4>(simd, series, oldest, rows, sources),
            6 => self.copy::<S, 6>(simd, series, oldest, rows, sources),
            _ => self.copy::<S, 8>(simd, series, oldest, rows, sources),
        }
    }

    #[inline(always)]
    fn copy<S: Simd, const P: usize>(
        &mut self,
        simd: S,
        series: &ClusterSeries<T>,
        oldest: isize,
        rows: usize,
        sources: Mask,
    ) where
        V: SimdFloat<S, Element = T>,
    {
        let columns = (rows / P + V::LEN - 1).next_multiple_of(COLUMNS);
        let len = P * columns;
        if self.sorted.len() < CLUSTER * len {
            self.sorted.resize(CLUSTER * len, T::new(0.0));
        }
        for lane in lanes_in(sources) {
            let steps = series.stretch(lane, oldest, len).unwrap_or_else(|| {
                let (before, samples) = series.within(lane, oldest..oldest + len as isize);
                self.padded.clear();
                self.padded.resize(before, T::new(0.0));
                self.padded.extend_from_slice(samples);
                self.padded.resize(len, T::new(0.0));
                &self.padded
            });
            sort::<T, P>(steps, &mut self.sorted[lane * len..][..len]);
        }
        for lane in lanes_in(sources) {
            let sorted = &self.sorted[lane * len..][..len];
            let vectors = self.vectors[lane * (rows | 1)..][..rows].as_chunks_mut::<P>().0;
            for (column, vectors) in vectors.iter_mut().enumerate() {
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

//! The far sum for one block of steps, over the interactions that have that block length.

use fearless_simd::prelude::*;

use super::arrivals::{TargetArrivals, compute_arrivals};
use super::basis::Basis;
use super::cluster::Clusters;
use super::direct::{Pair, direct_kernel};
use super::expansion::Expansions;
use super::filter::{filter_kernel, phases_of};
use super::gather::{self, Lookups, Reading, gather_kernel};
use super::jobs::{Job, Jobs};
use super::level::{FarLevel, Kernel};
use super::pairs::{Origins, Row, RowFilters, TapKernel, TargetPairs};
use super::series::Series;
use super::taps::{for_shape, tap_count};
use super::target_groups::TargetGroups;
use super::window::{Footprint, Window};
use crate::InstructionSet;
use crate::potential::CheckedTarget;
use crate::simd::{Real, Vector, Wide, vectorized};

/// The work of one level for a chunk of targets of one kind.
#[derive(Clone, Copy)]
pub(crate) struct FarSum<'a, T> {
    pub instructions: InstructionSet,
    pub clusters: &'a Clusters<T>,
    pub basis: &'a Basis<T>,
    pub level: FarLevel,
    pub targets: &'a [CheckedTarget],
    /// If there are any, they are the rows of the jobs, but for the direct kernel.
    pub groups: &'a TargetGroups<T>,
    pub jobs: &'a Jobs,
}

/// One density's part in it.
pub(crate) struct Share<'a, T> {
    pub series: &'a Series<'a, T>,
    /// The index in the series of the block's first step.
    pub step: usize,
    /// A block for each target.
    pub sums: &'a mut [f64],
}

impl<T: Real> FarSum<'_, T> {
    /// Writes the sums of several densities. Each pair's delay is computed once.
    pub fn write(&self, shares: &mut [Share<T>]) {
        if shares.is_empty() {
            return;
        }
        vectorized!(self.instructions, simd => self.by_fastest_kernel(simd, shares));
    }

    #[inline(always)]
    fn by_fastest_kernel<S: Simd>(&self, simd: S, shares: &mut [Share<T>]) {
        let FarLevel { block, kernel, .. } = self.level;
        if kernel == Kernel::Direct {
            self.directly(simd, shares);
        } else if !self.groups.list.is_empty() && gather::is_fastest::<T, S>(block) {
            self.by_groups(simd, shares);
        } else if const { Wide::<T, S>::LEN > Vector::<T, S>::LEN }
            && block.is_multiple_of(Wide::<T, S>::LEN)
        {
            self.by_filters::<S, Wide<T, S>>(simd, shares);
        } else {
            self.by_filters::<S, Vector<T, S>>(simd, shares);
        }
    }

    /// Whether `job` reads any step after the leading zeros of a share's history.
    fn reads_nonzero_steps(&self, share: &Share<T>, job: &Job) -> bool {
        share.step + self.level.block > share.series.steps.start + self.basis.lags(job.least).start
    }

    /// Lists the `shares` for which it does.
    fn find_awake(&self, shares: &[Share<T>], job: &Job, awake: &mut Vec<usize>) {
        awake.clear();
        awake.extend((0..shares.len()).filter(|&k| self.reads_nonzero_steps(&shares[k], job)));
    }

    #[inline(always)]
    fn directly<S: Simd>(&self, simd: S, shares: &mut [Share<T>]) {
        // A lone density keeps the arrivals at one target, which stay in the first cache.
        let last = if shares.len() == 1 { 0 } else { self.targets.len() - 1 };
        let (block, basis) = (self.level.block, self.basis);
        let (add, length) = (direct_kernel::<T, S>(basis, block), block * self.targets.len());
        let mut partials = vec![Vector::<T, S>::splat(simd, T::new(0.0)); length * shares.len()];
        let mut received: Vec<_> = (0..=last).map(|_| TargetArrivals::default()).collect();
        let mut expansions = Expansions::default();
        for job in &self.jobs.list {
            let cluster = &self.clusters.list[job.cluster as usize];
            let each = shares.iter().zip(partials.chunks_exact_mut(length));
            for (turn, (share, partial)) in
                each.filter(|(share, _)| self.reads_nonzero_steps(share, job)).enumerate()
            {
                let series = &share.series.list[job.cluster as usize];
                expansions.fill(
                    simd,
                    series,
                    share.step,
                    basis,
                    job.least + 1 - block..job.most + 1,
                );
                for interaction in self.jobs.interactions_of(job) {
                    for row in interaction.rows() {
                        let (target, received) = (&self.targets[row], &mut received[row.min(last)]);
                        if turn == 0 {
                            compute_arrivals(simd, cluster, target, received);
                        }
                        let pair = Pair { basis, expansions: &expansions, interaction, target };
                        add(simd, &pair, received, &mut partial[row * block..][..block]);
                    }
                }
            }
        }
        for (share, partial) in shares.iter_mut().zip(partials.chunks_exact(length)) {
            for (sum, lanes) in share.sums.iter_mut().zip(partial) {
                *sum = lanes.reduce_sum().into() / share.series.scale;
            }
        }
    }

    #[inline(always)]
    fn by_groups<S: Simd>(&self, simd: S, shares: &mut [Share<T>]) {
        let Self { basis, targets, groups, level: FarLevel { block, .. }, .. } = *self;
        let compute_taps: TapKernel<T, S> = for_shape(basis, targets[0].kind);
        let taps = tap_count(basis, targets[0].kind);
        let ((apply, part), zero) =
            (gather_kernel::<T, S>(taps, block), Wide::<T, S>::splat(simd, T::new(0.0)));
        let length = block * groups.list.len();
        let (mut partials, mut filters) =
            (vec![zero; length * shares.len()], RowFilters::new::<S>(groups));
        let (mut awake, mut lookups) = (Vec::new(), Lookups::new(zero));
        for job in &self.jobs.list {
            let cluster = &self.clusters.list[job.cluster as usize];
            self.find_awake(shares, job, &mut awake);
            for interaction in
                self.jobs.interactions_of(job).iter().take_while(|_| !awake.is_empty())
            {
                let (sources, origins) = (interaction.sources & cluster.all, Origins::LANES);
                for index in interaction.rows() {
                    let row = Row { basis, cluster, sources, origins, targets, groups, index };
                    compute_taps(simd, &row, &mut filters);
                    lookups.fill(simd, &filters, interaction.targets);
                    let (filters, lookups) = (&filters, &lookups);
                    for &k in &awake {
                        let series = &shares[k].series.list[job.cluster as usize];
                        let mut first =
                            (shares[k].step + basis.half_width + 1) as isize - taps as isize;
                        let mut sums = &mut partials[k * length + index * block..][..block];
                        while let Some(own) = sums.split_off_mut(..part) {
                            apply(simd, Reading { series, first, filters, lookups }, own);
                            first += part as isize;
                        }
                    }
                }
            }
        }
        for (share, partial) in shares.iter_mut().zip(partials.chunks_exact(length)) {
            let factor = 1.0 / share.series.scale;
            for (group, partial) in groups.list.iter().zip(partial.chunks_exact(block)) {
                for (lane, row) in group.rows.clone().enumerate() {
                    for (sum, vector) in share.sums[row * block..].iter_mut().zip(partial) {
                        *sum = factor * vector.as_slice()[lane].into();
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn by_filters<S: Simd, V: SimdFloat<S, Element = T>>(&self, simd: S, shares: &mut [Share<T>]) {
        let Self { basis, targets, groups, level: FarLevel { block, .. }, .. } = *self;
        let (phases, taps) = (phases_of::<S, V>(block), tap_count(basis, targets[0].kind));
        // The sums of any steps past the block are not kept.
        let (part, half_width) = (phases * V::LEN, basis.half_width);
        let padded = block.next_multiple_of(part);
        // A Lagrange polynomial has no extra tap, but may start a step later.
        let late = 2 * half_width + 2 + targets[0].extra_taps() - taps;
        let footprint = Footprint { phases, ahead: padded - part, taps, late, half_width };
        let compute_taps: TapKernel<T, S> = for_shape(basis, targets[0].kind);
        let (apply, length) = (filter_kernel::<T, S, V>(footprint), padded * targets.len());
        let mut partials = vec![T::new(0.0); length * shares.len()];
        let mut windows: Vec<_> = shares.iter().map(|_| Window::new()).collect();
        let (mut awake, mut filters) = (Vec::new(), RowFilters::new::<S>(groups));
        for job in &self.jobs.list {
            let (cluster, interactions) =
                (&self.clusters.list[job.cluster as usize], self.jobs.interactions_of(job));
            let read = cluster.all & interactions.iter().fold(0, |all, one| all | one.sources);
            let origins = footprint.origins(job);
            self.find_awake(shares, job, &mut awake);
            for &k in &awake {
                let series = &shares[k].series.list[job.cluster as usize];
                windows[k].fill(simd, series, shares[k].step, job, read, footprint);
            }
            for interaction in interactions.iter().take_while(|_| !awake.is_empty()) {
                let sources = interaction.sources & cluster.all;
                for index in interaction.rows() {
                    let row = Row { basis, cluster, sources, origins, targets, groups, index };
                    compute_taps(simd, &row, &mut filters);
                    for &k in &awake {
                        for TargetPairs { target, pairs } in
                            row.each_target::<S>(interaction.targets)
                        {
                            let mut sums = &mut partials[k * length + target * padded..][..padded];
                            let mut vectors = &windows[k].vectors[..];
                            while let Some(own) = sums.split_off_mut(..part) {
                                apply(simd, vectors, &filters, pairs, own);
                                vectors = vectors.get(part..).unwrap_or_default();
                            }
                        }
                    }
                }
            }
        }
        // Within a part, step b is lane b / `phases` of vector b mod `phases`.
        let places: Vec<usize> = (0..block)
            .map(|step| step / part * part + step % phases * V::LEN + step % part / phases)
            .collect();
        for (share, partial) in shares.iter_mut().zip(partials.chunks_exact(length)) {
            let factor = 1.0 / share.series.scale;
            for (sums, partial) in
                share.sums.chunks_exact_mut(block).zip(partial.chunks_exact(padded))
            {
                for (sum, &place) in sums.iter_mut().zip(&places) {
                    *sum = factor * partial[place].into();
                }
            }
        }
    }
}

//! The far sum for one block of steps, over the interactions that have that block length.

use fearless_simd::prelude::*;

use super::arrivals::{TargetArrivals, compute_arrivals};
use super::basis::Basis;
use super::cluster::Clusters;
use super::direct::{Pair, direct_kernel};
use super::expansion::Expansions;
use super::filter::{Filters, TapKernel, filter_kernel};
use super::gather::{GroupFilters, GroupPairs, GroupTapKernel, Reading, gather_kernel};
use super::jobs::{Job, Jobs};
use super::level::{FarLevel, Kernel};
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
    /// If there are any, the gather kernel also serves in place of the filter kernel.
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
        if self.jobs.list.is_empty() || shares.is_empty() {
            return shares.iter_mut().for_each(|share| share.sums.fill(0.0));
        }
        vectorized!(self.instructions, simd => match self.level.kernel {
            Kernel::Direct => self.directly(simd, shares),
            Kernel::Filter { phases } if self.groups.list.is_empty() => self.by_widest_filters(simd, phases, shares),
            Kernel::Gather | Kernel::Filter { .. } => self.by_groups(simd, shares),
        });
    }

    /// Whether `job` reads any step after the leading zeros of a share's history.
    fn reads_nonzero_steps(&self, share: &Share<T>, job: &Job) -> bool {
        share.step + self.level.block > share.series.steps.start + self.basis.lags(job.least).start
    }

    /// Targets whose delays and taps are kept at once. A lone density keeps one, which stays in the first cache.
    fn kept(&self, shares: &[Share<T>]) -> usize {
        if shares.len() == 1 { 1 } else { self.targets.len() }
    }

    #[inline(always)]
    fn directly<S: Simd>(&self, simd: S, shares: &mut [Share<T>]) {
        let (block, basis, last) = (self.level.block, self.basis, self.kept(shares) - 1);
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
        let compute_taps: GroupTapKernel<T, S, Wide<T, S>> = for_shape(basis, targets[0].kind);
        let taps = tap_count(basis, targets[0].kind);
        let ((apply, part), zero) =
            (gather_kernel::<T, S>(taps, block), Wide::<T, S>::splat(simd, T::new(0.0)));
        let length = block * groups.list.len();
        let (mut partials, mut filters) =
            (vec![zero; length * shares.len()], GroupFilters::new(zero));
        let mut awake = Vec::new();
        for job in &self.jobs.list {
            let cluster = &self.clusters.list[job.cluster as usize];
            awake.clear();
            awake.extend((0..shares.len()).filter(|&k| self.reads_nonzero_steps(&shares[k], job)));
            for interaction in
                self.jobs.interactions_of(job).iter().take_while(|_| !awake.is_empty())
            {
                for group in interaction.rows() {
                    compute_taps(
                        simd,
                        &GroupPairs { basis, cluster, targets, groups, interaction, group },
                        &mut filters,
                    );
                    for &k in &awake {
                        let series = &shares[k].series.list[job.cluster as usize];
                        let mut first =
                            (shares[k].step + basis.half_width + 1) as isize - taps as isize;
                        let mut sums = &mut partials[k * length + group * block..][..block];
                        while let Some(own) = sums.split_off_mut(..part) {
                            apply(simd, Reading { series, first, interaction }, &filters, own);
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
    fn by_widest_filters<S: Simd>(&self, simd: S, phases: usize, shares: &mut [Share<T>]) {
        if const { Wide::<T, S>::LEN > Vector::<T, S>::LEN }
            && self.level.block == phases * Wide::<T, S>::LEN
        {
            self.by_filters::<S, Wide<T, S>>(simd, phases, shares);
        } else {
            self.by_filters::<S, Vector<T, S>>(simd, phases, shares);
        }
    }

    #[inline(always)]
    fn by_filters<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        simd: S,
        phases: usize,
        shares: &mut [Share<T>],
    ) {
        let (block, half_width, first) =
            (self.level.block, self.basis.half_width, &self.targets[0]);
        let footprint =
            Footprint { phases, taps: 2 * half_width + 2 + first.extra_taps(), half_width };
        let compute_taps: TapKernel<T, S> = for_shape(self.basis, first.kind);
        // A Lagrange polynomial has no extra tap, but may start a step later.
        let taps = tap_count(self.basis, first.kind);
        let apply = filter_kernel::<T, S, V>(Footprint { taps, ..footprint });
        let (length, last) = (block * self.targets.len(), self.kept(shares) - 1);
        let (mut partials, mut window) = (vec![T::new(0.0); length * shares.len()], Window::new());
        let mut filters: Vec<_> = (0..=last).map(|_| Filters::default()).collect();
        for job in &self.jobs.list {
            let cluster = &self.clusters.list[job.cluster as usize];
            let each = shares.iter().zip(partials.chunks_exact_mut(length));
            for (turn, (share, partial)) in
                each.filter(|(share, _)| self.reads_nonzero_steps(share, job)).enumerate()
            {
                window.fill(
                    simd,
                    &share.series.list[job.cluster as usize],
                    share.step,
                    job,
                    footprint,
                );
                window.most += (footprint.taps - taps) as u32;
                for interaction in self.jobs.interactions_of(job) {
                    for row in interaction.rows() {
                        let filters = &mut filters[row.min(last)];
                        if turn == 0 {
                            compute_taps(simd, self.basis, cluster, &self.targets[row], filters);
                        }
                        let partial = &mut partial[row * block..][..block];
                        apply(simd, &window, filters, interaction.sources & cluster.all, partial);
                    }
                }
            }
        }
        for (share, partial) in shares.iter_mut().zip(partials.chunks_exact(length)) {
            let (lanes, factor) = (block / phases, 1.0 / share.series.scale);
            for (sums, partial) in
                share.sums.chunks_exact_mut(block).zip(partial.chunks_exact(block))
            {
                for (phase, vector) in partial.chunks_exact(lanes).enumerate() {
                    for (sum, &value) in sums[phase..].iter_mut().step_by(phases).zip(vector) {
                        *sum = factor * value.into();
                    }
                }
            }
        }
    }
}

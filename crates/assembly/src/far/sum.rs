//! The far sum for one block of steps, over the interactions that have that block length.

use fearless_simd::prelude::*;
use marching::History;
use rayon::prelude::*;

use super::arrivals::{TargetArrivals, compute_arrivals};
use super::basis::Basis;
use super::cluster::Clusters;
use super::direct::direct_kernel;
use super::expansion::Expansions;
use super::filter::filter_kernel;
use super::level::{FarLevel, Kernel};
use super::schedule::{DelayBounds, Job, Jobs};
use super::taps::{Filters, tap_kernel};
use super::window::{Footprint, Polyphase, Window};
use crate::InstructionSet;
use crate::potential::CheckedTarget;
use crate::simd::vectorized;

/// The history of one cluster, in the form that a level's kernel reads.
#[derive(Debug, Default, Clone)]
pub(crate) struct StagedHistory {
    expansions: Expansions,
    polyphase: Polyphase,
}

/// The block of one level that starts at `step`.
pub(crate) struct FarSum<'a> {
    pub instructions: InstructionSet,
    pub clusters: &'a Clusters,
    pub basis: &'a Basis,
    pub level: FarLevel,
    pub history: &'a History,
    pub step: usize,
}

/// The work of one chunk of targets.
struct Work<'a> {
    targets: &'a [CheckedTarget],
    jobs: &'a Jobs,
    staged: &'a [StagedHistory],
}

impl FarSum<'_> {
    /// Gathers all that each cluster's jobs can read.
    pub fn stage(&self, delay_bounds: &[Option<DelayBounds>], staged: &mut [StagedHistory]) {
        let Self { history, step, basis, .. } = *self;
        let clusters = staged.par_iter_mut().zip(&self.clusters.list).zip(delay_bounds);
        clusters.with_min_len(16).for_each(|((staged, cluster), bounds)| {
            let Some(bounds) = *bounds else { return };
            match self.level.kernel {
                Kernel::Direct => {
                    let intervals = bounds.least + 1 - self.level.block..bounds.most + 1;
                    vectorized!(self.instructions, simd => {
                        staged.expansions.fill(simd, history, step, cluster, basis, intervals)
                    });
                }
                Kernel::Filter { phases } => {
                    staged.polyphase.fill(
                        history,
                        step,
                        cluster,
                        bounds,
                        self.footprint(phases, 1),
                    );
                }
            }
        });
    }

    /// Writes the sums of each of `targets`, which are of one kind.
    pub fn sum(
        &self,
        targets: &[CheckedTarget],
        jobs: &Jobs,
        staged: &[StagedHistory],
        sums: &mut [f64],
    ) {
        let work = Work { targets, jobs, staged };
        sums.fill(0.0);
        if jobs.list.is_empty() {
            return;
        }
        vectorized!(self.instructions, simd => match self.level.kernel {
            Kernel::Direct => self.directly(simd, &work, sums),
            Kernel::Filter { phases } => self.by_filters(simd, phases, &work, sums),
        });
    }

    fn footprint(&self, phases: usize, extra_taps: usize) -> Footprint {
        let half_width = self.basis.half_width;
        Footprint {
            block: self.level.block,
            phases,
            taps: 2 * half_width + 2 + extra_taps,
            half_width,
        }
    }

    /// Whether `job` reads any step after the leading zeros of the history.
    fn reads_nonzero_steps(&self, job: &Job) -> bool {
        self.step + self.level.block > self.history.held().start + self.basis.lags(job.least).start
    }

    #[inline(always)]
    fn directly<S: Simd>(&self, simd: S, work: &Work, sums: &mut [f64]) {
        let (block, basis) = (self.level.block, self.basis);
        let add = direct_kernel::<S>(basis.half_width, block);
        let mut partial = vec![S::f64s::splat(simd, 0.0); sums.len()];
        let mut received = TargetArrivals::default();
        for job in work.jobs.list.iter().filter(|job| self.reads_nonzero_steps(job)) {
            let cluster = &self.clusters.list[job.cluster as usize];
            let expansions = &work.staged[job.cluster as usize].expansions;
            for interaction in work.jobs.interactions_of(job) {
                let target = &work.targets[interaction.row()];
                compute_arrivals(simd, cluster, target, &mut received);
                let partial = &mut partial[interaction.row() * block..][..block];
                for arrivals in &received[..=target.extra_taps()] {
                    add(simd, basis, expansions, interaction, arrivals, partial);
                }
            }
        }
        for (sum, lanes) in sums.iter_mut().zip(partial) {
            *sum = lanes.reduce_sum();
        }
    }

    #[inline(always)]
    fn by_filters<S: Simd>(&self, simd: S, phases: usize, work: &Work, sums: &mut [f64]) {
        let (block, footprint) =
            (self.level.block, self.footprint(phases, work.targets[0].extra_taps()));
        let compute_taps = tap_kernel::<S>(footprint.half_width, work.targets[0].kind);
        let apply = filter_kernel::<S>(footprint);
        let (mut window, mut filters) = (Window::new(), Filters::default());
        for job in work.jobs.list.iter().filter(|job| self.reads_nonzero_steps(job)) {
            let cluster = &self.clusters.list[job.cluster as usize];
            window.fill(
                simd,
                &work.staged[job.cluster as usize].polyphase,
                self.step,
                job,
                footprint,
            );
            for interaction in work.jobs.interactions_of(job) {
                compute_taps(
                    simd,
                    self.basis,
                    cluster,
                    &work.targets[interaction.row()],
                    &mut filters,
                );
                let sums = &mut sums[interaction.row() * block..][..block];
                apply(simd, &window, &filters, interaction.sources & cluster.all, sums);
            }
        }
    }
}

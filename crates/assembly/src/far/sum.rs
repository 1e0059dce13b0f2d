//! One level's sum for one block of steps.

use fearless_simd::prelude::*;
use marching::History;
use rayon::prelude::*;

use super::arrivals::{Hearing, hear};
use super::basis::Basis;
use super::cluster::Clusters;
use super::direct::direct_kernel;
use super::expansion::Expansions;
use super::filter::filter_kernel;
use super::level::{FarLevel, Kernel};
use super::schedule::{Demand, Job, Jobs};
use super::taps::{Filters, tap_kernel};
use super::window::{Phased, Reach, Window};
use crate::InstructionSet;
use crate::instructions::vectorized;
use crate::matrix_free::MatrixFree;
use crate::target::Aim;

/// The history of one cluster, in the form that a level's kernel reads.
#[derive(Debug, Default, Clone)]
pub(crate) struct Staged {
    expansions: Expansions,
    phased: Phased,
}

/// The block of one level that starts at `step`.
pub(crate) struct FarSum<'a> {
    instructions: InstructionSet,
    clusters: &'a Clusters,
    basis: &'a Basis,
    level: FarLevel,
    history: &'a History,
    step: usize,
}

/// The work of one chunk of targets.
struct Work<'a> {
    aims: &'a [Aim],
    jobs: &'a Jobs,
    staged: &'a [Staged],
}

impl<'a> FarSum<'a> {
    pub fn new(weights: &'a MatrixFree, level: usize, history: &'a History, step: usize) -> Self {
        let MatrixFree { instructions, ref clusters, ref basis, .. } = *weights;
        Self { instructions, clusters, basis, level: weights.far_levels[level], history, step }
    }

    /// Gathers all that each cluster's jobs can read.
    pub fn stage(&self, demands: &[Option<Demand>], staged: &mut [Staged]) {
        let Self { history, step, basis, .. } = *self;
        let clusters = staged.par_iter_mut().zip(&self.clusters.list).zip(demands);
        clusters.with_min_len(16).for_each(|((staged, cluster), demand)| {
            let Some(demand) = *demand else { return };
            match self.level.kernel {
                Kernel::Direct => {
                    let intervals = demand.least + 1 - self.level.block..demand.most + 1;
                    vectorized!(self.instructions, simd => {
                        staged.expansions.fill(simd, history, step, cluster, basis, intervals)
                    });
                }
                Kernel::Filter { phases } => {
                    staged.phased.fill(history, step, cluster, demand, self.reach(phases, 1));
                }
            }
        });
    }

    /// Writes the sums of each of `aims`, which are of one kind.
    pub fn sum(&self, aims: &[Aim], jobs: &Jobs, staged: &[Staged], sums: &mut [f64]) {
        let work = Work { aims, jobs, staged };
        sums.fill(0.0);
        if jobs.list.is_empty() {
            return;
        }
        vectorized!(self.instructions, simd => match self.level.kernel {
            Kernel::Direct => self.directly(simd, &work, sums),
            Kernel::Filter { phases } => self.by_filters(simd, phases, &work, sums),
        });
    }

    fn reach(&self, phases: usize, extra_taps: usize) -> Reach {
        let half_width = self.basis.half_width;
        Reach { block: self.level.block, phases, taps: 2 * half_width + 2 + extra_taps, half_width }
    }

    /// Whether `job` would read more than the silence before the wave.
    fn is_audible(&self, job: &Job) -> bool {
        self.step + self.level.block + self.basis.half_width > self.history.held().start + job.least
    }

    #[inline(always)]
    fn directly<S: Simd>(&self, simd: S, work: &Work, sums: &mut [f64]) {
        let (block, basis) = (self.level.block, self.basis);
        let add = direct_kernel::<S>(basis.half_width, block);
        let mut partial = vec![S::f64s::splat(simd, 0.0); sums.len()];
        let mut hearing = Hearing::default();
        for job in work.jobs.list.iter().filter(|job| self.is_audible(job)) {
            let cluster = &self.clusters.list[job.cluster as usize];
            let expansions = &work.staged[job.cluster as usize].expansions;
            for visit in work.jobs.visits_of(job) {
                let aim = &work.aims[visit.target()];
                hear(simd, cluster, aim, &mut hearing);
                let partial = &mut partial[visit.target() * block..][..block];
                for arrivals in &hearing[..=aim.extra_taps()] {
                    add(simd, basis, expansions, visit, arrivals, partial);
                }
            }
        }
        for (sum, lanes) in sums.iter_mut().zip(partial) {
            *sum = lanes.reduce_sum();
        }
    }

    #[inline(always)]
    fn by_filters<S: Simd>(&self, simd: S, phases: usize, work: &Work, sums: &mut [f64]) {
        let (block, reach) = (self.level.block, self.reach(phases, work.aims[0].extra_taps()));
        let compute_taps = tap_kernel::<S>(reach.half_width, work.aims[0].kind);
        let apply = filter_kernel::<S>(reach);
        let (mut window, mut filters) = (Window::new(), Filters::default());
        for job in work.jobs.list.iter().filter(|job| self.is_audible(job)) {
            let cluster = &self.clusters.list[job.cluster as usize];
            window.fill(simd, &work.staged[job.cluster as usize].phased, self.step, job, reach);
            for visit in work.jobs.visits_of(job) {
                compute_taps(simd, self.basis, cluster, &work.aims[visit.target()], &mut filters);
                let sums = &mut sums[visit.target() * block..][..block];
                apply(simd, &window, &filters, visit.sources & cluster.all, sums);
            }
        }
    }
}

//! The far sum for one block of steps, over the interactions that have that block length.

use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::arrivals::TargetArrivals;
use super::basis::Basis;
use super::cluster::Clusters;
use super::direct::{Pair, direct_kernel};
use super::expansion::Expansions;
use super::filter::filter_kernel;
use super::level::{FarLevel, Kernel};
use super::scaling::ScaledHistory;
use super::schedule::{DelayBounds, Job, Jobs};
use super::taps::{Filters, tap_kernel};
use super::window::{Footprint, Polyphase, Window};
use crate::InstructionSet;
use crate::potential::CheckedTarget;
use crate::simd::{Real, Vector, Wide, vectorized};

/// The history of one cluster, in the form that a level's kernel reads.
#[derive(Debug, Default, Clone)]
pub(crate) struct StagedHistory<T> {
    expansions: Expansions<T>,
    polyphase: Polyphase<T>,
}

/// The block of one level that starts at `step`.
pub(crate) struct FarSum<'a, T> {
    pub instructions: InstructionSet,
    pub clusters: &'a Clusters<T>,
    pub basis: &'a Basis<T>,
    pub level: FarLevel,
    pub history: ScaledHistory<'a>,
    pub step: usize,
}

/// The work of one chunk of targets.
struct Work<'a, T> {
    targets: &'a [CheckedTarget],
    jobs: &'a Jobs,
    staged: &'a [StagedHistory<T>],
}

impl<T: Real> FarSum<'_, T> {
    /// Gathers all that each cluster's jobs can read.
    pub fn stage(&self, delay_bounds: &[Option<DelayBounds>], staged: &mut [StagedHistory<T>]) {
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

    /// Writes a block of sums for each of `targets`, which are of one kind. If nothing is `staged`, a filter
    /// kernel gathers what each job reads.
    pub fn sum(
        &self,
        targets: &[CheckedTarget],
        jobs: &Jobs,
        staged: &[StagedHistory<T>],
        sums: &mut [f64],
    ) {
        let work = Work { targets, jobs, staged };
        sums.fill(0.0);
        if jobs.list.is_empty() {
            return;
        }
        vectorized!(self.instructions, simd => match self.level.kernel {
            Kernel::Direct => self.directly(simd, &work, sums),
            Kernel::Filter { phases } => self.by_widest_filters(simd, phases, &work, sums),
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
        self.step + self.level.block
            > self.history.steps.held().start + self.basis.lags(job.least).start
    }

    #[inline(always)]
    fn directly<S: Simd>(&self, simd: S, work: &Work<T>, sums: &mut [f64]) {
        let (block, basis) = (self.level.block, self.basis);
        let add = direct_kernel::<T, S>(basis, block, work.targets[0].kind);
        let mut partial = vec![Vector::<T, S>::splat(simd, T::new(0.0)); sums.len()];
        let mut received = TargetArrivals::default();
        for job in work.jobs.list.iter().filter(|job| self.reads_nonzero_steps(job)) {
            let cluster = &self.clusters.list[job.cluster as usize];
            let expansions = &work.staged[job.cluster as usize].expansions;
            for interaction in work.jobs.interactions_of(job) {
                for row in interaction.rows() {
                    let pair = Pair {
                        basis,
                        cluster,
                        expansions,
                        interaction,
                        target: &work.targets[row],
                    };
                    add(simd, &pair, &mut received, &mut partial[row * block..][..block]);
                }
            }
        }
        for (sum, lanes) in sums.iter_mut().zip(partial) {
            *sum = lanes.reduce_sum().into() / self.history.scale;
        }
    }

    #[inline(always)]
    fn by_widest_filters<S: Simd>(&self, simd: S, phases: usize, work: &Work<T>, sums: &mut [f64]) {
        if const { Wide::<T, S>::LEN > Vector::<T, S>::LEN }
            && self.level.block == phases * Wide::<T, S>::LEN
        {
            self.by_filters::<S, Wide<T, S>>(simd, phases, work, sums);
        } else {
            self.by_filters::<S, Vector<T, S>>(simd, phases, work, sums);
        }
    }

    #[inline(always)]
    fn by_filters<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        simd: S,
        phases: usize,
        work: &Work<T>,
        sums: &mut [f64],
    ) {
        let (block, footprint) =
            (self.level.block, self.footprint(phases, work.targets[0].extra_taps()));
        let compute_taps = tap_kernel::<T, S>(self.basis, work.targets[0].kind);
        // A Lagrange polynomial has no extra tap, but may start a step later.
        let later = if self.basis.is_lagrange { work.targets[0].extra_taps() } else { 0 };
        let apply =
            filter_kernel::<T, S, V>(Footprint { taps: footprint.taps - later, ..footprint });
        let mut partial = vec![T::new(0.0); sums.len()];
        let mut own = Polyphase::default();
        let (mut window, mut filters) = (Window::new(), Filters::default());
        for job in work.jobs.list.iter().filter(|job| self.reads_nonzero_steps(job)) {
            let cluster = &self.clusters.list[job.cluster as usize];
            let polyphase = match work.staged.get(job.cluster as usize) {
                Some(staged) => &staged.polyphase,
                None => {
                    own.fill(
                        self.history,
                        self.step,
                        cluster,
                        DelayBounds::including(None, job),
                        self.footprint(phases, 1),
                    );
                    &own
                }
            };
            window.fill(simd, polyphase, self.step, job, footprint);
            window.most += later as u32;
            for interaction in work.jobs.interactions_of(job) {
                for row in interaction.rows() {
                    compute_taps(simd, self.basis, cluster, &work.targets[row], &mut filters);
                    let partial = &mut partial[row * block..][..block];
                    apply(simd, &window, &filters, interaction.sources & cluster.all, partial);
                }
            }
        }
        let (lanes, factor) = (block / phases, 1.0 / self.history.scale);
        for (sums, partial) in sums.chunks_exact_mut(block).zip(partial.chunks_exact(block)) {
            for (phase, vector) in partial.chunks_exact(lanes).enumerate() {
                for (sum, &value) in sums[phase..].iter_mut().step_by(phases).zip(vector) {
                    *sum = factor * value.into();
                }
            }
        }
    }
}

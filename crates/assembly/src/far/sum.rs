//! The far sum for one block of steps, over the interactions that have that block length.

use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::arrivals::{TargetArrivals, compute_arrivals};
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
#[derive(Clone, Copy)]
pub(crate) struct FarSum<'a, T> {
    pub instructions: InstructionSet,
    pub clusters: &'a Clusters<T>,
    pub basis: &'a Basis<T>,
    pub level: FarLevel,
    pub history: ScaledHistory<'a>,
    pub step: usize,
}

/// One density's part in the sums of a chunk of targets.
pub(crate) struct Share<'a, T> {
    pub far: FarSum<'a, T>,
    /// If it is empty, a filter kernel gathers what each job reads.
    pub staged: &'a [StagedHistory<T>],
    /// A block for each target.
    pub sums: &'a mut [f64],
}

/// The work of one chunk of targets.
struct Work<'a, 'b, T> {
    targets: &'a [CheckedTarget],
    jobs: &'a Jobs,
    shares: &'a mut [Share<'b, T>],
}

impl<T> Work<'_, '_, T> {
    /// Targets whose delays and taps are kept at once. A lone density keeps one, which stays in the first cache.
    fn kept(&self) -> usize {
        if self.shares.len() == 1 { 1 } else { self.targets.len() }
    }
}

/// Writes the sums of several densities on one level, at `targets` of one kind. Each pair's delay is computed once.
pub(crate) fn sum_far<T: Real>(targets: &[CheckedTarget], jobs: &Jobs, shares: &mut [Share<T>]) {
    shares.iter_mut().for_each(|share| share.sums.fill(0.0));
    let Some(far) = shares.first().map(|share| share.far).filter(|_| !jobs.list.is_empty()) else {
        return;
    };
    let work = &mut Work { targets, jobs, shares };
    vectorized!(far.instructions, simd => match far.level.kernel {
        Kernel::Direct => far.directly(simd, work),
        Kernel::Filter { phases } => far.by_widest_filters(simd, phases, work),
    });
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
    fn directly<S: Simd>(&self, simd: S, work: &mut Work<T>) {
        let (block, basis, last) = (self.level.block, self.basis, work.kept() - 1);
        let add = direct_kernel::<T, S>(basis, block, work.targets[0].kind);
        let length = block * work.targets.len();
        let mut partials =
            vec![Vector::<T, S>::splat(simd, T::new(0.0)); length * work.shares.len()];
        let mut received: Vec<_> = (0..=last).map(|_| TargetArrivals::default()).collect();
        for job in &work.jobs.list {
            let cluster = &self.clusters.list[job.cluster as usize];
            let shares = work.shares.iter().zip(partials.chunks_exact_mut(length));
            for (turn, (share, partial)) in
                shares.filter(|(share, _)| share.far.reads_nonzero_steps(job)).enumerate()
            {
                let expansions = &share.staged[job.cluster as usize].expansions;
                for interaction in work.jobs.interactions_of(job) {
                    for row in interaction.rows() {
                        let (target, received) = (&work.targets[row], &mut received[row.min(last)]);
                        if turn == 0 {
                            compute_arrivals(simd, cluster, target, received);
                        }
                        let pair = Pair { basis, expansions, interaction, target };
                        add(simd, &pair, received, &mut partial[row * block..][..block]);
                    }
                }
            }
        }
        for (share, partial) in work.shares.iter_mut().zip(partials.chunks_exact(length)) {
            for (sum, lanes) in share.sums.iter_mut().zip(partial) {
                *sum = lanes.reduce_sum().into() / share.far.history.scale;
            }
        }
    }

    #[inline(always)]
    fn by_widest_filters<S: Simd>(&self, simd: S, phases: usize, work: &mut Work<T>) {
        if const { Wide::<T, S>::LEN > Vector::<T, S>::LEN }
            && self.level.block == phases * Wide::<T, S>::LEN
        {
            self.by_filters::<S, Wide<T, S>>(simd, phases, work);
        } else {
            self.by_filters::<S, Vector<T, S>>(simd, phases, work);
        }
    }

    #[inline(always)]
    fn by_filters<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        simd: S,
        phases: usize,
        work: &mut Work<T>,
    ) {
        let (block, footprint) =
            (self.level.block, self.footprint(phases, work.targets[0].extra_taps()));
        let compute_taps = tap_kernel::<T, S>(self.basis, work.targets[0].kind);
        // A Lagrange polynomial has no extra tap, but may start a step later.
        let later = if self.basis.is_lagrange { work.targets[0].extra_taps() } else { 0 };
        let apply =
            filter_kernel::<T, S, V>(Footprint { taps: footprint.taps - later, ..footprint });
        let (length, last) = (block * work.targets.len(), work.kept() - 1);
        let mut partials = vec![T::new(0.0); length * work.shares.len()];
        let (mut own, mut window) = (Polyphase::default(), Window::new());
        let mut filters: Vec<_> = (0..=last).map(|_| Filters::default()).collect();
        for job in &work.jobs.list {
            let cluster = &self.clusters.list[job.cluster as usize];
            let shares = work.shares.iter().zip(partials.chunks_exact_mut(length));
            for (turn, (share, partial)) in
                shares.filter(|(share, _)| share.far.reads_nonzero_steps(job)).enumerate()
            {
                let FarSum { history, step, .. } = share.far;
                let polyphase = match share.staged.get(job.cluster as usize) {
                    Some(staged) => &staged.polyphase,
                    None => {
                        own.fill(
                            history,
                            step,
                            cluster,
                            DelayBounds::including(None, job),
                            self.footprint(phases, 1),
                        );
                        &own
                    }
                };
                window.fill(simd, polyphase, step, job, footprint);
                window.most += later as u32;
                for interaction in work.jobs.interactions_of(job) {
                    for row in interaction.rows() {
                        let filters = &mut filters[row.min(last)];
                        if turn == 0 {
                            compute_taps(simd, self.basis, cluster, &work.targets[row], filters);
                        }
                        let partial = &mut partial[row * block..][..block];
                        apply(simd, &window, filters, interaction.sources & cluster.all, partial);
                    }
                }
            }
        }
        for (share, partial) in work.shares.iter_mut().zip(partials.chunks_exact(length)) {
            let (lanes, factor) = (block / phases, 1.0 / share.far.history.scale);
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

//! The history as the far kernels read it: source by source, in their precision, and only as far back as they do.
//!
//! A process holds the clusters that its own jobs read, and nothing of the rest.

use std::ops::Range;

use rayon::prelude::*;

use super::basis::Basis;
use super::cluster::{CLUSTER, Clusters};
use super::jobs::Jobs;
use crate::limits::LONGEST_BLOCK;
use crate::simd::Real;

/// The samples from one that a kernel may load at once. Those past the latest step are not used.
pub(crate) const READ_AHEAD: usize = 44;
/// A block of a field may reach past the latest step, with sums that are not used.
const PADDING: usize = READ_AHEAD + LONGEST_BLOCK;
/// In single precision, values below this fraction of the largest are held as zero. Their products
/// with small weights would be subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-18;
/// A series with more steps than this grows as they come, since a run may end before they do.
const EAGER_STEPS: usize = 1024;
/// Steps that are added together when a series catches up.
const BATCH: usize = 32;

/// The steps that the jobs of a cluster need held.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Reach {
    /// Before the next one. It is zero if there are no jobs.
    depth: usize,
    /// Before the first that is not zero. A job that reads nothing later is skipped.
    silence: usize,
}

impl Reach {
    /// Widens those of all clusters for the `jobs` of a `block`. The series ends at least `lead` steps before the block starts.
    pub fn include<T: Real>(
        reaches: &mut [Self],
        jobs: &Jobs,
        basis: &Basis<T>,
        block: usize,
        lead: isize,
    ) {
        let tail = basis.tail();
        for job in &jobs.list {
            let depth = (job.most + tail).saturating_add_signed(-lead).max(1);
            let reach = &mut reaches[job.cluster as usize];
            reach.depth = reach.depth.max(depth);
            reach.silence = reach.silence.max(depth.min(job.most - job.least + block + 2 * tail));
        }
    }

    /// The most steps that any of `reaches` needs.
    pub fn deepest(reaches: &[Self]) -> usize {
        reaches.iter().map(|reach| reach.depth).max().unwrap_or(0)
    }
}

#[derive(Debug)]
pub(crate) struct Series<'a, T> {
    clusters: &'a Clusters<T>,
    reaches: &'a [Reach],
    /// The [deepest](Reach::deepest) of them.
    pub depth: usize,
    pub list: Vec<ClusterSeries<T>>,
    /// From the first step that may not be zero, to the next one.
    pub steps: Range<usize>,
    /// The factor on every value.
    pub scale: f64,
}

/// For each source in turn, `stride` places for the steps from `oldest`.
#[derive(Debug, Clone, Default)]
pub(crate) struct ClusterSeries<T> {
    oldest: isize,
    len: usize,
    stride: usize,
    values: Vec<T>,
}

impl<'a, T: Real> Series<'a, T> {
    pub fn new(clusters: &'a Clusters<T>, reaches: &'a [Reach]) -> Self {
        let depth = Reach::deepest(reaches);
        Self { clusters, reaches, depth, list: Vec::new(), steps: 0..0, scale: 1.0 }
    }

    /// Brings in the `wanted` steps that it lacks, as far back as they are read. Earlier ones are zero.
    pub fn follow<R: AsRef<[f64]> + Sync>(
        &mut self,
        wanted: Range<usize>,
        scale: f64,
        state: impl Fn(usize) -> R,
    ) {
        self.rescale(scale);
        if self.list.is_empty() || !(wanted.start..=wanted.end).contains(&self.steps.end) {
            let first = wanted.start.max(wanted.end.saturating_sub(self.depth)).min(wanted.end);
            if self.list.is_empty() || !self.steps.is_empty() {
                self.list.clear();
                self.list
                    .par_extend(self.reaches.par_iter().map(|&reach| ClusterSeries::silent(reach)));
            }
            self.list
                .iter_mut()
                .for_each(|series| series.oldest = first as isize - series.len as isize);
            self.steps = first..first;
        }
        while self.steps.end < wanted.end {
            let states: Vec<R> = (self.steps.end..wanted.end).take(BATCH).map(&state).collect();
            let clusters = self.list.par_iter_mut().zip(&self.clusters.list).zip(self.reaches);
            clusters.with_min_len(128 / states.len()).for_each(|((series, cluster), reach)| {
                series.push(&states, &cluster.nodes, reach.depth, scale);
            });
            self.steps.end += states.len();
        }
    }

    /// Forgets all steps.
    pub fn clear(&mut self) {
        self.list.clear();
    }

    fn rescale(&mut self, scale: f64) {
        let old = std::mem::replace(&mut self.scale, scale);
        if old != scale {
            self.list.par_iter_mut().flat_map_iter(|series| &mut series.values).for_each(|value| {
                *value = scaled((*value).into() / old, scale);
            });
        }
    }
}

#[inline(always)]
fn scaled<T: Real>(value: f64, scale: f64) -> T {
    let value = value * scale;
    T::new(if T::IS_NARROW && value.abs() < NEGLIGIBLE { 0.0 } else { value })
}

impl<T: Real> ClusterSeries<T> {
    fn silent(reach: Reach) -> Self {
        let mut series = Self::default();
        if reach.depth > 0 {
            series.make_room(reach.silence, reach.depth);
            series.len = reach.silence;
        }
        series
    }

    fn push(
        &mut self,
        states: &[impl AsRef<[f64]>],
        nodes: &[u32; CLUSTER],
        depth: usize,
        scale: f64,
    ) {
        if depth == 0 {
            return;
        }
        if self.len + states.len() > self.stride {
            self.make_room(states.len(), depth);
        }
        for (row, &node) in self.values.chunks_exact_mut(self.stride).zip(nodes) {
            for (slot, state) in row[self.len..].iter_mut().zip(states) {
                *slot = scaled(state.as_ref()[node as usize], scale);
            }
        }
        self.len += states.len();
    }

    /// Drops the steps that `more` will make too old, and widens the rows if they are still too short.
    fn make_room(&mut self, more: usize, depth: usize) {
        let kept = self.len.min(depth.saturating_sub(more));
        let (dropped, old) = (self.len - kept, self.stride);
        // The spare eighth bounds how often a value is moved. An odd stride spreads the rows over the sets of the cache.
        let full = depth + (depth / 8).max(8);
        let stride = full.min(EAGER_STEPS.max(2 * (kept + more))).max(kept + more).max(old) | 1;
        if stride == old {
            self.values
                .chunks_exact_mut(stride)
                .take(CLUSTER)
                .for_each(|row| row.copy_within(dropped..dropped + kept, 0));
        } else {
            let mut values = vec![T::new(0.0); CLUSTER * stride + PADDING];
            for lane in 0..CLUSTER {
                values[lane * stride..][..kept]
                    .copy_from_slice(&self.values[lane * old + dropped..][..kept]);
            }
            self.values = values;
        }
        (self.oldest, self.len, self.stride) = (self.oldest + dropped as isize, kept, stride);
    }

    /// The samples of a source from `step`, which must be held.
    #[inline(always)]
    pub fn from(&self, lane: usize, step: isize) -> &[T; READ_AHEAD] {
        let rest = &self.values[lane * self.stride + (step - self.oldest) as usize..];
        rest.first_chunk().expect("the last row is padded")
    }

    /// So many samples of a source from `step`, if it is held. Those past the latest step are not to be used.
    #[inline(always)]
    pub fn stretch(&self, lane: usize, step: isize, len: usize) -> Option<&[T]> {
        let first = usize::try_from(step - self.oldest).ok()?;
        self.values.get(lane * self.stride + first..)?.get(..len)
    }

    /// The samples of a source at those of some `steps` that are held, and the number of steps before them.
    #[inline(always)]
    pub fn within(&self, lane: usize, steps: Range<isize>) -> (usize, &[T]) {
        let place = |step: isize| (step - self.oldest).clamp(0, self.len as isize) as usize;
        let before = (self.oldest - steps.start).clamp(0, steps.end - steps.start) as usize;
        (before, &self.values[lane * self.stride..][place(steps.start)..place(steps.end)])
    }
}

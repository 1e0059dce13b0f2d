//! The history as the far kernels read it: a time series for each source, in their precision.
//!
//! Each cluster is held only as far back as its jobs read. So a process holds nothing of the
//! clusters that only other members of its team sum.

use std::borrow::Cow;
use std::mem;
use std::ops::Range;

use super::cluster::{CLUSTER, Clusters};
use super::reach::Reach;
use crate::limits::LONGEST_BLOCK;
use crate::parallel;
use crate::simd::{RUN, Real, TABLE};

/// The samples that the kernel with targets in its vectors may load at once. Derived: the last of
/// its seven runs starts after six others, and loads a whole table.
pub(super) const READ_AHEAD: usize = 6 * RUN + TABLE;

/// The spare places after the last source of a cluster. A block of a field may reach past the
/// latest step, with sums that are not used.
const PADDING: usize = READ_AHEAD + LONGEST_BLOCK;

/// In single precision, scaled values below this are held as zero. Derived: it is about the root of
/// the least normal number, so a product with a weight as small is not subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-18;

/// A series with more steps than this grows as they come, since a run may end before they do. A
/// free choice, between unused memory and the copies that growing takes.
const EAGER_STEPS: usize = 1024;

/// A full series has spare room for one step in this many, and for at least so many steps. A free
/// choice: that is how often each value is moved, and one over it is the memory wasted.
const SPARE_RATIO: usize = 8;

/// The steps that are added together when a series catches up. A free choice: more of them write
/// longer stretches, and fewer take less memory for their states.
const BATCH: usize = 32;

/// The clusters times the steps that one parallel task adds. A free choice, between the cost of a
/// task and the balance of the threads.
const TASK_SIZE: usize = 128;

/// The state at a step, either borrowed from a history or computed from it.
type States<'a> = dyn Fn(usize) -> Cow<'a, [f64]> + 'a;

/// The series of all sources.
#[derive(Debug)]
pub(crate) struct Series<'a, T> {
    clusters: &'a Clusters<T>,
    /// One for each cluster.
    reaches: &'a [Reach],
    /// The most steps that any cluster needs. It is zero if no job reads this series.
    pub depth: usize,
    /// One for each cluster, or none before the first step.
    pub list: Vec<ClusterSeries<T>>,
    /// The steps from the first that may not be zero, up to the next one to come.
    pub steps: Range<usize>,
    /// The factor on every value.
    pub scale: f64,
}

impl<'a, T: Real> Series<'a, T> {
    pub fn new(clusters: &'a Clusters<T>, reaches: &'a [Reach]) -> Self {
        let depth = Reach::deepest(reaches);
        Self { clusters, reaches, depth, list: Vec::new(), steps: 0..0, scale: 1.0 }
    }

    /// Brings in those of the `available` steps that it lacks, as far back as they are read. Steps
    /// before the available ones are zero, unless they are held already.
    pub fn follow(&mut self, available: Range<usize>, scale: f64, state: &States) {
        self.rescale(scale);

        let can_continue = (available.start..=available.end).contains(&self.steps.end);
        if self.list.is_empty() || !can_continue {
            let first_read = available.end.saturating_sub(self.depth);
            self.restart(available.start.max(first_read).min(available.end));
        }

        while self.steps.end < available.end {
            let batch: Vec<_> = (self.steps.end..available.end).take(BATCH).map(state).collect();
            self.push(&batch.iter().map(Cow::as_ref).collect::<Vec<_>>());
        }
    }

    /// Forgets all steps.
    pub fn clear(&mut self) {
        self.list.clear();
    }

    /// Makes it a series whose steps before the `first` are zero.
    pub fn restart(&mut self, first: usize) {
        let is_silent = !self.list.is_empty() && self.steps.is_empty();
        if !is_silent {
            // The old series are freed first, so that both are never held at once.
            self.list.clear();
            self.list = parallel::map(self.reaches, |&reach| ClusterSeries::silent(reach));
        }

        for series in &mut self.list {
            series.oldest = first as isize - series.len as isize;
        }
        self.steps = first..first;
    }

    /// Appends the `states` of the next steps.
    fn push(&mut self, states: &[&[f64]]) {
        let per_task = TASK_SIZE / states.len();
        parallel::for_each(self.list.chunks_mut(per_task).enumerate(), |(task, list)| {
            for (index, series) in (task * per_task..).zip(list) {
                let columns = &self.clusters.list[index].columns;
                series.push(states, columns, self.reaches[index].depth, self.scale);
            }
        });
        self.steps.end += states.len();
    }

    fn rescale(&mut self, scale: f64) {
        let old_scale = mem::replace(&mut self.scale, scale);
        if old_scale == scale {
            return;
        }

        parallel::for_each(&mut self.list, |series| {
            for value in &mut series.values {
                *value = scaled((*value).into() / old_scale, scale);
            }
        });
    }
}

#[inline(always)]
fn scaled<T: Real>(value: f64, scale: f64) -> T {
    let value = value * scale;
    T::new(if T::IS_NARROW && value.abs() < NEGLIGIBLE { 0.0 } else { value })
}

/// The series of one cluster's sources, each of which lies in one stretch of memory.
#[derive(Debug, Clone, Default)]
pub(crate) struct ClusterSeries<T> {
    /// The first step that is held. Those before step 0 are zero.
    oldest: isize,
    /// The number of steps that are held.
    len: usize,
    /// The places for each source.
    stride: usize,
    values: Vec<T>,
}

/// The samples that a series holds among some steps.
pub(super) struct HeldSamples<'a, T> {
    /// The number of steps that come before the first sample.
    pub skipped: usize,
    pub samples: &'a [T],
}

impl<T: Real> ClusterSeries<T> {
    /// The series that holds only the leading zeros of a `reach`.
    fn silent(reach: Reach) -> Self {
        let mut series = Self::default();
        if reach.depth > 0 {
            series.make_room(reach.silence, reach.depth);
            series.len = reach.silence;
        }
        series
    }

    /// Appends the `columns` of some `states`, and keeps at least the latest `depth` steps.
    fn push(&mut self, states: &[&[f64]], columns: &[u32; CLUSTER], depth: usize, scale: f64) {
        if depth == 0 {
            return;
        }
        if self.len + states.len() > self.stride {
            self.make_room(states.len(), depth);
        }

        for (row, &column) in self.values.chunks_exact_mut(self.stride).zip(columns) {
            for (sample, state) in row[self.len..].iter_mut().zip(states) {
                *sample = scaled(state[column as usize], scale);
            }
        }
        self.len += states.len();
    }

    /// Drops the steps that so many `more` will make too old, and widens the rows if need be.
    fn make_room(&mut self, more: usize, depth: usize) {
        let kept = self.len.min(depth.saturating_sub(more));
        let dropped = self.len - kept;

        let needed = kept + more;
        let full = depth + (depth / SPARE_RATIO).max(SPARE_RATIO);
        let wanted = full.min(EAGER_STEPS.max(2 * needed));
        // An odd stride spreads the rows over the sets of the cache.
        let stride = wanted.max(needed).max(self.stride) | 1;

        if stride == self.stride {
            for row in self.values.chunks_exact_mut(stride).take(CLUSTER) {
                row.copy_within(dropped..dropped + kept, 0);
            }
        } else {
            let mut values = vec![T::new(0.0); CLUSTER * stride + PADDING];
            for lane in 0..CLUSTER {
                let samples = &self.values[lane * self.stride + dropped..][..kept];
                values[lane * stride..][..kept].copy_from_slice(samples);
            }
            self.values = values;
        }

        self.oldest += dropped as isize;
        self.len = kept;
        self.stride = stride;
    }

    /// The samples of the source in one `lane` from `step`, which must be held. Those past the
    /// latest step are arbitrary.
    #[inline(always)]
    pub(super) fn samples_from(&self, lane: usize, step: isize) -> &[T; READ_AHEAD] {
        let rest = &self.values[lane * self.stride + (step - self.oldest) as usize..];
        rest.first_chunk().expect("the last row is padded")
    }

    /// So many samples of the source in one `lane` from `step`, unless that step is no longer held
    /// or they pass the end of the memory. Those past the latest step are arbitrary.
    #[inline(always)]
    pub(super) fn stretch(&self, lane: usize, step: isize, len: usize) -> Option<&[T]> {
        let first = usize::try_from(step - self.oldest).ok()?;
        self.values.get(lane * self.stride + first..)?.get(..len)
    }

    /// The samples of the source in one `lane`, at those of some `steps` that are held.
    #[inline(always)]
    pub(super) fn held_among(&self, lane: usize, steps: Range<isize>) -> HeldSamples<'_, T> {
        let place = |step: isize| (step - self.oldest).clamp(0, self.len as isize) as usize;
        HeldSamples {
            skipped: (self.oldest - steps.start).clamp(0, steps.end - steps.start) as usize,
            samples: &self.values[lane * self.stride..][place(steps.start)..place(steps.end)],
        }
    }
}

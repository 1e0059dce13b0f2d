//! The kernel whose vectors hold steps. It takes one pair at a time.
//!
//! This is a polyphase filter. A part of a block is P vectors of sums, and the lanes of a vector
//! hold steps that lie P apart:
//!
//! ```text
//! phase 0:  0  P    2P    …
//! phase 1:  1  P+1  2P+1  …
//! ```
//!
//! The vector of samples that one tap needs for one phase is then the vector that the next tap
//! needs for the next phase. So P phases and T taps take P + T − 1 loads for P · T multiply-adds.

use fearless_simd::prelude::*;

use super::cluster::{Mask, lanes_in};
use super::filter_sum::{ActiveJob, FilterKernel};
use super::row_filters::{FilterBank, Origins, Row};
use super::series::ClusterSeries;
use super::taps::tap_count;
use super::target_groups::GroupMask;
use super::task::{Density, FarTask};
use super::window::{Extent, Window};
use crate::simd::{Real, Vector, with_constant};

/// The sums of a task, with the steps of each target sorted by phase.
pub(super) struct StepKernel<T: Real, S: Simd> {
    inner_loop: InnerLoop<T, S>,
    /// The block, rounded up to whole parts. The sums of any steps past the block are not kept.
    padded_block: usize,
    taps: usize,
    /// The steps by which a filter may start after the longest whole delay of its job.
    late_start: usize,
    /// One for each density.
    windows: Vec<Window<T, Vector<T, S>>>,
    /// A padded block for each density and each target.
    sums: Vec<T>,
}

impl<T: Real, S: Simd> FilterKernel<T, S> for StepKernel<T, S> {
    #[inline(always)]
    fn new(_: S, task: &FarTask<T>, densities: usize) -> Self {
        let target = &task.targets[0];
        let taps = tap_count(task.basis, target.kind);
        let inner_loop = InnerLoop::new(taps, task.tier.block);
        let padded_block = task.tier.block.next_multiple_of(inner_loop.steps());

        // Where the spline has an extra tap, a polynomial may start a step later instead.
        let late_start = 2 * task.basis.half_width + 2 + target.extra_taps() - taps;
        Self {
            inner_loop,
            padded_block,
            taps,
            late_start,
            windows: (0..densities).map(|_| Window::new()).collect(),
            sums: vec![T::new(0.0); densities * task.targets.len() * padded_block],
        }
    }

    /// Copies the steps that the job reads into the window of each density.
    #[inline(always)]
    fn start_job(&mut self, simd: S, task: &FarTask<T>, active: &ActiveJob<T>) -> Origins {
        let job = active.job;
        let interactions = task.jobs.interactions_of(job);
        let read = interactions.iter().fold(0, |read, interaction| read | interaction.sources);
        let sources = read & task.clusters.list[job.cluster as usize].all;

        // The oldest tap of the longest delay reads a source's first vector. Each step less of
        // delay, and each step ahead in the block, moves on by one vector.
        let longest = job.most_whole + self.late_start;
        let oldest_lag = longest + self.taps - 1 - task.basis.half_width;
        let phases = self.inner_loop.phases;
        let last_part = self.padded_block - self.inner_loop.steps();
        let vectors = longest - job.least_whole + last_part + phases + self.taps - 1;
        let mut extent = Extent { oldest: 0, vectors: vectors.next_multiple_of(phases), sources };

        for &index in active.audible {
            let density = &active.densities[index];
            extent.oldest = density.step as isize - oldest_lag as isize;
            (self.inner_loop.fill)(simd, &mut self.windows[index], density.series_of(job), extent);
        }
        Origins { first: longest as u32, stride: extent.stride() as u32 }
    }

    #[inline(always)]
    fn add_row(
        &mut self,
        simd: S,
        active: &ActiveJob<T>,
        row: &Row<T>,
        wanted: GroupMask,
        filters: &[FilterBank<T>],
    ) {
        let steps = self.inner_loop.steps();
        let RowTargets { first, lanes, first_pairs } = RowTargets::new::<T, S>(row, wanted);

        for &index in active.audible {
            for lane in lanes_in(lanes) {
                let place = (index * row.targets.len() + first + lane) * self.padded_block;
                let mut sums = &mut self.sums[place..][..self.padded_block];
                let mut window = &self.windows[index].vectors[..];
                while let Some(part) = sums.split_off_mut(..steps) {
                    (self.inner_loop.add)(simd, window, filters, first_pairs << lane, part);
                    window = window.get(steps..).unwrap_or_default();
                }
            }
        }
    }

    #[inline(always)]
    fn finish(self, task: &FarTask<T>, densities: &mut [Density<T>]) {
        let block = task.tier.block;
        let places: Vec<usize> = (0..block).map(|step| self.inner_loop.place_of(step)).collect();
        let of_densities = self.sums.chunks_exact(task.targets.len() * self.padded_block);

        for (density, of_targets) in densities.iter_mut().zip(of_densities) {
            let unscale = 1.0 / density.series.scale;
            let of_targets = of_targets.chunks_exact(self.padded_block);
            for (sums, by_phase) in density.sums.chunks_exact_mut(block).zip(of_targets) {
                for (sum, &place) in sums.iter_mut().zip(&places) {
                    *sum = unscale * by_phase[place].into();
                }
            }
        }
    }
}

/// The targets of a row that take its filters, and where they find theirs in each bank.
struct RowTargets {
    /// The index in the chunk of the row's first target.
    first: usize,
    /// The targets, counted from the first.
    lanes: Mask,
    /// The pairs of the first target. Those of the k-th lie k places further.
    first_pairs: Mask,
}

impl RowTargets {
    #[inline(always)]
    fn new<T: Real, S: Simd>(row: &Row<T>, wanted: GroupMask) -> Self {
        match row.groups.list.get(row.index) {
            Some(group) => Self {
                first: group.targets.start,
                lanes: (wanted & group.all()).into(),
                // This quotient has the lowest bit of every vector set.
                first_pairs: Mask::MAX / ((1 << Vector::<T, S>::LEN) - 1),
            },
            None => Self { first: row.index, lanes: 1, first_pairs: Mask::MAX },
        }
    }
}

/// Copies an extent of a series into a window.
type FillWindow<T, S> = fn(S, &mut Window<T, Vector<T, S>>, &ClusterSeries<T>, Extent);

/// Applies the filters of some pairs to the vectors of a window, and adds to a part of a block.
type AddFilters<T, S> = fn(S, &[Vector<T, S>], &[FilterBank<T>], Mask, &mut [T]);

/// The loop over the pairs of a target, compiled for a number of taps and of phases, with the
/// function that lays out the history for it.
#[derive(Clone, Copy)]
struct InnerLoop<T: Real, S: Simd> {
    phases: usize,
    fill: FillWindow<T, S>,
    add: AddFilters<T, S>,
}

impl<T: Real, S: Simd> InnerLoop<T, S> {
    fn new(taps: usize, block: usize) -> Self {
        with_constant!(TAPS = taps, [4, 5, 6, 7, 8, 9, 10, 11] => Self::for_block::<TAPS>(block))
    }

    /// The loop with the most phases that divide the vectors of a `block`, up to the eight sums
    /// that take half of AVX2's registers. Any choice would be correct, since the block is padded.
    /// The guards keep an instruction set from compiling loops that it never runs.
    fn for_block<const TAPS: usize>(block: usize) -> Self {
        match block.div_ceil(Vector::<T, S>::LEN) {
            1 if const { Vector::<T, S>::LEN > 8 } => Self::of::<TAPS, 1, 4>(),
            2 => Self::of::<TAPS, 2, 3>(),
            3 => Self::of::<TAPS, 3, 3>(),
            6 if const { Vector::<T, S>::LEN <= 8 } => Self::of::<TAPS, 6, 1>(),
            8 | 16 if const { Vector::<T, S>::LEN <= 8 } => Self::of::<TAPS, 8, 1>(),
            _ => Self::of::<TAPS, 4, 2>(),
        }
    }

    fn of<const TAPS: usize, const PHASES: usize, const SETS: usize>() -> Self {
        Self {
            phases: PHASES,
            fill: fill_window::<T, S, PHASES>,
            add: add_filters::<T, S, TAPS, PHASES, SETS>,
        }
    }

    /// The steps in the part of a block that one call sums.
    #[inline(always)]
    fn steps(&self) -> usize {
        self.phases * Vector::<T, S>::LEN
    }

    /// Where the sum of a `step` lies in a padded block.
    fn place_of(&self, step: usize) -> usize {
        let within_part = step % self.steps();
        let phase = within_part % self.phases;
        let lane = within_part / self.phases;
        step - within_part + phase * Vector::<T, S>::LEN + lane
    }
}

fn fill_window<T: Real, S: Simd, const PHASES: usize>(
    simd: S,
    window: &mut Window<T, Vector<T, S>>,
    series: &ClusterSeries<T>,
    extent: Extent,
) {
    simd.vectorize(
        #[inline(always)]
        || window.fill::<S, PHASES>(simd, series, extent),
    );
}

/// The inner loop, over some `pairs` of each bank of `filters`. The taps take turns among `SETS`
/// independent sets of sums, which hides the latency of a multiply-add when there are few `PHASES`.
fn add_filters<T: Real, S: Simd, const TAPS: usize, const PHASES: usize, const SETS: usize>(
    simd: S,
    window: &[Vector<T, S>],
    filters: &[FilterBank<T>],
    pairs: Mask,
    sums: &mut [T],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut sets = [[Vector::<T, S>::splat(simd, T::new(0.0)); PHASES]; SETS];
            for bank in filters {
                for pair in lanes_in(pairs & bank.live) {
                    let whole = bank.arrivals[0].whole(pair);
                    let oldest = bank.origins[pair].wrapping_sub(whole) as usize;
                    let samples = &window[oldest..oldest + PHASES + TAPS - 1];

                    // The m-th oldest tap meets vector m + phase in the sum of that phase.
                    for m in 0..TAPS {
                        let tap = Vector::<T, S>::splat(simd, bank.taps[TAPS - 1 - m].0[pair]);
                        for (phase, sum) in sets[m % SETS].iter_mut().enumerate() {
                            *sum = tap.mul_add(samples[m + phase], *sum);
                        }
                    }
                }
            }

            let of_phases = sums.chunks_exact_mut(Vector::<T, S>::LEN);
            for (phase, sums) in of_phases.enumerate().take(PHASES) {
                let mut total = Vector::<T, S>::from_slice(simd, sums);
                for set in &sets {
                    total += set[phase];
                }
                total.store_slice(sums);
            }
        },
    );
}

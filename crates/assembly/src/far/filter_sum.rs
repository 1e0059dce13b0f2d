//! The loop over jobs and rows that the two kernels with taps share.

use fearless_simd::prelude::*;

use super::jobs::Job;
use super::row_filters::{FilterBank, Origins, Row, RowFilters};
use super::target_groups::GroupMask;
use super::task::{Density, FarTask};
use crate::simd::Real;

/// A job, with the densities that it is run for.
pub(super) struct ActiveJob<'a, 'd, T: Real> {
    pub job: &'a Job,
    pub densities: &'a [Density<'d, T>],
    /// The indices of those densities of which the job reads more than zeros.
    pub audible: &'a [usize],
}

/// A way to apply filters to a history. A kernel holds the partial sums, in a layout of its own.
pub(super) trait FilterKernel<T: Real, S: Simd> {
    /// A kernel whose sums are zero, for so many `densities`.
    fn new(simd: S, task: &FarTask<T>, densities: usize) -> Self;

    /// Prepares the histories that a job reads, and tells where each source's samples then lie.
    fn start_job(&mut self, simd: S, task: &FarTask<T>, active: &ActiveJob<T>) -> Origins;

    /// Applies the `filters` of a `row`. If that is a group, only the `wanted` targets take them.
    fn add_row(
        &mut self,
        simd: S,
        active: &ActiveJob<T>,
        row: &Row<T>,
        wanted: GroupMask,
        filters: &[FilterBank<T>],
    );

    /// Writes the sums of each of the `densities`.
    fn finish(self, task: &FarTask<T>, densities: &mut [Density<T>]);
}

/// Computes the filters of every row of a `task`, and applies them by the kernel `K`.
#[inline(always)]
pub(super) fn sum_filters<T: Real, S: Simd, K: FilterKernel<T, S>>(
    simd: S,
    task: &FarTask<T>,
    densities: &mut [Density<T>],
) {
    let FarTask { clusters, basis, targets, groups, jobs, .. } = *task;
    let mut kernel = K::new(simd, task, densities.len());
    let mut filters = RowFilters::new(basis, targets[0].kind, groups);
    let mut audible = Vec::new();

    for job in &jobs.list {
        task.find_audible(densities, job, &mut audible);
        if audible.is_empty() {
            continue;
        }

        let cluster = &clusters.list[job.cluster as usize];
        let active = ActiveJob { job, densities, audible: &audible };
        let origins = kernel.start_job(simd, task, &active);
        for interaction in jobs.interactions_of(job) {
            let sources = interaction.sources & cluster.all;
            for index in interaction.rows() {
                let row = Row { cluster, sources, origins, targets, groups, index };
                let filters = filters.compute(simd, &row);
                kernel.add_row(simd, &active, &row, interaction.targets, filters);
            }
        }
    }

    kernel.finish(task, densities);
}

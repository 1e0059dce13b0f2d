//! What a far kernel is given: the jobs of one tier at one chunk, and the densities to sum.

use super::basis::Basis;
use super::cluster::Clusters;
use super::expansion::Expansion;
use super::jobs::{Job, Jobs};
use super::series::{ClusterSeries, Series};
use super::target_groups::TargetGroups;
use super::tier::FarTier;
use crate::InstructionSet;
use crate::potential::CheckedTarget;
use crate::simd::Real;

/// The work of one tier for a chunk of targets, which are all of one kind.
#[derive(Clone, Copy)]
pub(crate) struct FarTask<'a, T> {
    pub instructions: InstructionSet,
    pub clusters: &'a Clusters<T>,
    pub basis: &'a Basis<T>,
    pub tier: FarTier,
    pub targets: &'a [CheckedTarget],
    /// If there are groups, they are the rows of the jobs in every tier that computes taps.
    pub groups: &'a TargetGroups<T>,
    pub jobs: &'a Jobs,
}

/// One density that a task is run for, and the place for its sums.
pub(crate) struct Density<'a, T: Real> {
    pub series: &'a Series<'a, T>,
    /// The splines of each cluster, if the tier evaluates them.
    pub expansions: &'a [Expansion<T>],
    /// The index in the series of the block's first step.
    pub step: usize,
    /// A block of sums for each target in turn.
    pub sums: &'a mut [f64],
}

impl<T: Real> Density<'_, T> {
    /// The history of the cluster that a `job` reads.
    #[inline(always)]
    pub(super) fn series_of(&self, job: &Job) -> &ClusterSeries<T> {
        &self.series.list[job.cluster as usize]
    }
}

impl<T: Real> FarTask<'_, T> {
    /// Lists in `audible` the indices of those `densities` of which `job` reads more than the
    /// leading zeros. Early in a run, sound has not yet come from most sources.
    pub(super) fn find_audible(
        &self,
        densities: &[Density<T>],
        job: &Job,
        audible: &mut Vec<usize>,
    ) {
        let least_lag = self.basis.lags(job.least_whole).start;

        audible.clear();
        for (index, density) in densities.iter().enumerate() {
            if density.step + self.tier.block > density.series.steps.start + least_lag {
                audible.push(index);
            }
        }
    }
}

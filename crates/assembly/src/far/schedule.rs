//! Listing the jobs of a chunk of targets.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use super::cluster::{Cluster, Clusters, Mask, lanes_in};
use super::delays::{least_lag, whole_above, whole_below, wholes_between};
use super::division::{Divider, Meeting};
use super::jobs::{Interaction, Jobs};
use super::level::{FarLevel, Input};
use super::target_groups::TargetGroup;
use crate::potential::CheckedTarget;
use crate::simd::Real;

pub(crate) struct Scheduler<'a, T> {
    pub clusters: &'a Clusters<T>,
    pub divider: Divider<'a>,
}

impl<T: Real> Scheduler<'_, T> {
    /// The jobs of each level for a chunk of `targets` and some `clusters`. `near` lists, for each target,
    /// the nodes that are summed elsewhere. Only a boundary operator has `groups`.
    pub fn jobs(
        &self,
        targets: &[CheckedTarget],
        groups: &[TargetGroup],
        clusters: &[Range<usize>],
        near: &[Vec<Range<usize>>],
    ) -> Vec<Jobs> {
        let mut excluded: BTreeMap<u32, Vec<Mask>> = BTreeMap::new();
        for (row, nodes) in near.iter().enumerate() {
            for addresses in nodes.iter().map(|nodes| &self.clusters.addresses[nodes.clone()]) {
                for alike in addresses.chunk_by(|a, b| a.cluster == b.cluster) {
                    let masks =
                        excluded.entry(alike[0].cluster).or_insert_with(|| vec![0; targets.len()]);
                    alike.iter().for_each(|address| masks[row] |= address.bit);
                }
            }
        }
        let last = self.divider.levels.len() - 1;
        let rows = rows(targets, groups);
        let mut levels: Vec<Jobs> =
            (0..=last).map(|level| Jobs::new(if level == last { rows } else { 0 })).collect();
        let (chunk, mut parts) = (CheckedTarget::ball(targets), Vec::new());
        for (index, cluster) in self.clusters.each(clusters) {
            let excluded = excluded.get(&index);
            let wholes = chunk
                .filter(|_| excluded.is_none())
                .map(|chunk| wholes_between::<T>(chunk, cluster.ball));
            if let Some(wholes) = wholes.filter(|wholes| {
                *wholes.start()
                    >= self.divider.levels[last].least_lag.max(8) + self.divider.half_width
            }) {
                levels[last].add_whole(index, wholes);
            } else if groups.is_empty() {
                for (row, target) in targets.iter().enumerate() {
                    let sources = cluster.all & !excluded.map_or(0, |masks| masks[row]);
                    if sources != 0 {
                        let wholes = wholes_at(cluster, sources, target);
                        levels[last].add_interaction(
                            index,
                            Interaction::new(row, sources, 0),
                            wholes,
                        );
                    }
                }
            } else {
                for (row, group) in groups.iter().enumerate() {
                    let excluded = excluded
                        .map(|masks| &masks[group.rows.clone()])
                        .filter(|masks| masks.iter().any(|&mask| mask != 0));
                    let meeting = Meeting {
                        index,
                        cluster,
                        row,
                        group,
                        targets: &targets[group.rows.clone()],
                        excluded,
                    };
                    self.divider.divide(&meeting, chunk.is_some(), &mut parts, &mut levels);
                }
            }
        }
        levels.iter_mut().for_each(Jobs::finish);
        levels
    }
}

/// The jobs of each of `levels` for the `wanted` clusters, which are far from all `targets`.
pub(crate) fn distant_jobs<T: Real>(
    clusters: &Clusters<T>,
    wanted: &[Range<usize>],
    targets: &[CheckedTarget],
    groups: &[TargetGroup],
    levels: &[FarLevel],
    half_width: usize,
) -> Vec<Jobs> {
    let mut jobs: Vec<Jobs> = levels.iter().map(|_| Jobs::new(rows(targets, groups))).collect();
    for (index, cluster) in clusters.each(wanted) {
        let delays = targets.iter().map(|target| target.delay(cluster.ball.centre));
        let (least, most) = delays.fold((f64::MAX, 0.0), |(a, b), d| (d.min(a), d.max(b)));
        // The ball may reach further than any source, and than the spline allows.
        let least = (least - cluster.ball.radius).max(half_width as f64 + 0.5);
        let level = FarLevel::best(levels, Input::Plain, least_lag::<T>(least, half_width));
        jobs[level].add_whole(
            index,
            whole_below::<T>(least)..=whole_above::<T>(most + cluster.ball.radius),
        );
    }
    jobs.iter_mut().for_each(Jobs::finish);
    jobs
}

/// Those of the kernel that serves them.
fn rows(targets: &[CheckedTarget], groups: &[TargetGroup]) -> usize {
    if groups.is_empty() { targets.len() } else { groups.len() }
}

/// The whole delays from some `sources` of a cluster to a target's own point.
fn wholes_at<T: Real>(
    cluster: &Cluster<T>,
    sources: Mask,
    target: &CheckedTarget,
) -> RangeInclusive<usize> {
    let (centre, radius) = (target.delay(cluster.ball.centre), cluster.ball.radius);
    let mut least = centre - radius;
    // The ball may reach further than any source, and than the spline allows.
    if least < 8.0 {
        least = lanes_in(sources)
            .map(|lane| target.delay(cluster.position_of(lane)))
            .fold(f64::MAX, f64::min);
    }
    whole_below::<T>(least)..=whole_above::<T>(centre + radius)
}

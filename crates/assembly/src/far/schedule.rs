//! Assigning each pair of source and target to its input, and to the longest block that causality allows.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use marching::largest;
use surface::Ball;
use surface::vector::distance;

use super::cluster::{CLUSTER, Cluster, Clusters, Mask, OCTET, lanes_in};
use super::delays::{least_lag, whole_above, whole_below};
use super::jobs::{Interaction, Jobs};
use super::level::{FarLevel, Input, Kernel};
use super::target_groups::{GroupMask, MAX_GROUP, TargetGroup};
use crate::InstructionSet;
use crate::potential::{CheckedTarget, FilterStage, TargetKind};
use crate::simd::{Real, vectorized};

/// From this lag on, every pair of a boundary operator is at the last level.
const LAGS: usize = 64;

/// Which pairs take the filter stage of the nearest among them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Staging {
    /// Those of a cluster and one target. The result then depends on no grouping of the targets.
    ByCluster,
    /// Those of one source and a group of targets, which the gather kernel takes in one pass.
    ByGroup,
}

pub(crate) struct Scheduler<'a, T> {
    pub clusters: &'a Clusters<T>,
    levels: &'a [FarLevel],
    half_width: usize,
    staging: Staging,
    instructions: InstructionSet,
    /// For each lag, the input of a target that is not confined, and of one that is.
    inputs: [[Input; 2]; LAGS],
    /// For each series and lag, the longest block of the plain spline.
    best: Vec<[usize; LAGS]>,
    /// The same for the input that the lag itself gives a target which is not confined.
    unconfined: [u8; LAGS],
}

/// The pairs of a cluster and a group.
struct Meeting<'a, T> {
    index: u32,
    cluster: &'a Cluster<T>,
    row: usize,
    group: &'a TargetGroup,
    targets: &'a [CheckedTarget],
    /// For each of the targets, the sources that are summed elsewhere.
    excluded: Option<&'a [Mask]>,
}

/// Pairs of a meeting that share a level and their targets.
struct Part {
    level: usize,
    targets: GroupMask,
    sources: Mask,
    least: usize,
}

impl<'a, T: Real> Scheduler<'a, T> {
    pub fn new(
        clusters: &'a Clusters<T>,
        levels: &'a [FarLevel],
        stages: &[FilterStage],
        half_width: usize,
        staging: Staging,
        instructions: InstructionSet,
    ) -> Self {
        let inputs = [Input::Plain].into_iter().chain((0..stages.len()).map(Input::Filtered));
        Self {
            clusters,
            levels,
            half_width,
            staging,
            instructions,
            inputs: std::array::from_fn(|lag| {
                [false, true].map(|is_confined| Input::at(stages, lag, is_confined))
            }),
            unconfined: std::array::from_fn(|lag| {
                FarLevel::best(levels, Input::at(stages, lag, false), lag) as u8
            }),
            best: inputs
                .map(|input| std::array::from_fn(|lag| FarLevel::best(levels, input, lag)))
                .collect(),
        }
    }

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
            for address in nodes.iter().flat_map(|nodes| &self.clusters.addresses[nodes.clone()]) {
                let masks =
                    excluded.entry(address.cluster).or_insert_with(|| vec![0; targets.len()]);
                masks[row] |= address.bit;
            }
        }
        let last = self.levels.len() - 1;
        let rows = rows(targets, groups);
        let mut levels: Vec<Jobs> =
            (0..=last).map(|level| Jobs::new(if level == last { rows } else { 0 })).collect();
        let chunk = CheckedTarget::ball(targets);
        for (index, cluster) in self.clusters.each(clusters) {
            let excluded = excluded.get(&index);
            let wholes = chunk
                .filter(|_| excluded.is_none())
                .map(|chunk| wholes_between::<T>(chunk, cluster.ball));
            if let Some(wholes) = wholes.filter(|wholes| {
                *wholes.start() >= self.levels[last].least_lag.max(8) + self.half_width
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
                    self.divide(&meeting, chunk.is_some(), &mut levels);
                }
            }
        }
        levels.iter_mut().for_each(Jobs::finish);
        levels
    }

    fn lag(&self, delay: f64) -> usize {
        least_lag::<T>(delay, self.half_width).min(LAGS - 1)
    }

    /// Adds the pairs of a meeting to the jobs of their levels. `are_points` if its delays are distances.
    fn divide(&self, meeting: &Meeting<T>, are_points: bool, levels: &mut [Jobs]) {
        let Meeting { index, cluster, row, group, targets, excluded } = *meeting;
        let (mut parts, wholes) = (Vec::new(), wholes_between::<T>(group.ball, cluster.ball));
        let input = self.inputs[wholes.start().saturating_sub(self.half_width).min(LAGS - 1)][1];
        // Balls may decide a block, which changes no result, but not a filter.
        let is_beyond = are_points
            && excluded.is_none()
            && input == self.inputs[LAGS - 1][1]
            && *wholes.start() > self.half_width;
        let mut most = *wholes.end();
        vectorized!(self.instructions, _simd => if is_beyond {
            let mut least = [0.0; CLUSTER];
            for (lane, least) in least.iter_mut().enumerate() {
                *least = distance(group.ball.centre, cluster.position_of(lane)) - group.ball.radius;
            }
            // The balls allow a lag of 1, and these bounds are no looser.
            self.divide_sources(cluster.all, group.all(), least.map(|least| least.max(*wholes.start() as f64 + 0.1)), &mut parts);
        } else {
            let mut delays = [[0.0; CLUSTER]; MAX_GROUP];
            for (delays, target) in delays.iter_mut().zip(targets) {
                cluster.delays_to(target, delays);
            }
            let delays = &delays[..targets.len()];
            if !are_points {
                most = whole_above::<T>(largest(delays.as_flattened()));
            }
            self.divide_pairs(meeting, delays, &mut parts, levels);
        });
        for Part { level, targets, sources, least } in parts {
            levels[level].add_interaction(
                index,
                Interaction::new(row, sources, targets),
                least..=most,
            );
        }
    }

    /// Gives each of some `sources` the input and the block that its `least` delay to all the `targets` allows.
    #[inline(always)]
    fn divide_sources(
        &self,
        mut sources: Mask,
        targets: GroupMask,
        least: [f64; CLUSTER],
        parts: &mut Vec<Part>,
    ) {
        let (mut wholes, mut levels) = ([0; CLUSTER], [0; CLUSTER]);
        for lane in 0..CLUSTER {
            wholes[lane] = whole_below::<T>(least[lane]);
            levels[lane] =
                self.unconfined[wholes[lane].saturating_sub(self.half_width).min(LAGS - 1)];
        }
        while let Some(first) = lanes_in(sources).next() {
            let mut part =
                Part { level: levels[first].into(), targets, sources: 0, least: usize::MAX };
            for lane in 0..CLUSTER {
                let is_member = (levels[lane] == levels[first]) & (sources >> lane & 1 == 1);
                part.sources |= Mask::from(is_member) << lane;
                part.least = part.least.min(if is_member { wholes[lane] } else { usize::MAX });
            }
            sources &= !part.sources;
            parts.push(part);
        }
    }

    /// The same pair by pair, given their `delays`. Those of the gather kernel go to `parts`.
    #[inline(always)]
    fn divide_pairs(
        &self,
        meeting: &Meeting<T>,
        delays: &[[f64; CLUSTER]],
        parts: &mut Vec<Part>,
        levels: &mut [Jobs],
    ) {
        let Meeting { index, cluster, group, targets, excluded, .. } = *meeting;
        let (mut live, mut of_target, mut of_source) =
            ([0; MAX_GROUP], [0; MAX_GROUP], [f64::MAX; CLUSTER]);
        for (k, delays) in delays.iter().enumerate() {
            live[k] = cluster.all & !excluded.map_or(0, |masks| masks[k]);
            let mut own = [f64::MAX; CLUSTER];
            for lane in 0..CLUSTER {
                own[lane] = if live[k] >> lane & 1 == 1 { delays[lane] } else { f64::MAX };
                of_source[lane] =
                    if own[lane] < of_source[lane] { own[lane] } else { of_source[lane] };
            }
            if self.staging == Staging::ByCluster {
                of_target[k] =
                    self.lag(own.into_iter().fold(f64::MAX, |a, b| if b < a { b } else { a }));
            }
        }
        let (mut direct, lives) = ([0; MAX_GROUP], &live[..targets.len()]);
        // Most sources reach all the targets through the input that their own least delay gives.
        let mut plain = lives.iter().fold(cluster.all, |all, live| all & live);
        let input_of = |k: usize, lag: usize| {
            self.inputs[if self.staging == Staging::ByGroup { lag } else { of_target[k] }]
                [targets[k].line()]
        };
        let mut are_alike = [None; LAGS];
        for lane in lanes_in(plain) {
            let lag = self.lag(of_source[lane]);
            let is_alike =
                || lag > 0 && (0..targets.len()).all(|k| input_of(k, lag) == self.inputs[lag][0]);
            plain &= !(Mask::from(!*are_alike[lag].get_or_insert_with(is_alike)) << lane);
        }
        self.divide_sources(plain, group.all(), of_source, parts);
        for lane in lanes_in(lives.iter().fold(0, |any, live| any | live) & !plain) {
            let shared = self.lag(of_source[lane]);
            let mut by_series = [(0, f64::MAX); FilterStage::COUNT + 1];
            for k in (0..targets.len()).filter(|&k| live[k] >> lane & 1 == 1) {
                let (input, delay) = (input_of(k, shared), delays[k][lane]);
                if input == Input::Dissipative || shared == 0 && self.lag(delay) == 0 {
                    direct[k] |= 1 << lane;
                } else {
                    let (mask, least) = &mut by_series[input.series()];
                    (*mask, *least) = (*mask | 1 << k, if delay < *least { delay } else { *least });
                }
            }
            for (series, (targets, least)) in
                by_series.into_iter().enumerate().filter(|(_, (mask, _))| *mask != 0)
            {
                let level = self.best[series][self.lag(least)];
                Part { level, targets, sources: 1 << lane, least: whole_below::<T>(least) }
                    .join(parts);
            }
        }
        for (k, &sources) in direct.iter().enumerate().filter(|(_, sources)| **sources != 0) {
            let mut interaction = Interaction::new(group.rows.start + k, sources, 0);
            let wholes = bound_octets(cluster, &targets[k], &delays[k], &mut interaction);
            let input = if targets[k].is_confined { Input::Dissipative } else { Input::Plain };
            let level =
                FarLevel::best(self.levels, input, wholes.start().saturating_sub(self.half_width));
            debug_assert_eq!(self.levels[level].kernel, Kernel::Direct);
            levels[level].add_interaction(index, interaction, wholes);
        }
    }
}

impl Part {
    fn join(self, parts: &mut Vec<Self>) {
        match parts.iter_mut().find(|part| (part.level, part.targets) == (self.level, self.targets))
        {
            Some(part) => {
                (part.sources, part.least) =
                    (part.sources | self.sources, part.least.min(self.least))
            }
            None => parts.push(self),
        }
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

fn wholes_between<T: Real>(a: Ball, b: Ball) -> RangeInclusive<usize> {
    let (apart, spread) = (distance(a.centre, b.centre), a.radius + b.radius);
    whole_below::<T>(apart - spread)..=whole_above::<T>(apart + spread)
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

/// Fills in the whole delays of each octet for the direct kernel, and returns those of all. `earliest` are the
/// delays to the target's own point.
fn bound_octets<T: Real>(
    cluster: &Cluster<T>,
    target: &CheckedTarget,
    earliest: &[f64; CLUSTER],
    interaction: &mut Interaction,
) -> RangeInclusive<usize> {
    let delays = |lane: usize| match target.kind {
        TargetKind::Dual(inner) => {
            earliest[lane]..distance(inner.position, cluster.position_of(lane)) + inner.extra_delay
        }
        _ => earliest[lane]..earliest[lane],
    };
    let least = lanes_in(interaction.sources).map(|lane| earliest[lane]).fold(f64::MAX, f64::min);
    for (octet, first) in interaction.least.iter_mut().enumerate() {
        let lanes = lanes_in(interaction.sources & (Mask::from(u8::MAX) << (octet * OCTET)));
        let delays = lanes
            .map(delays)
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
            .unwrap_or(least..least);
        *first = whole_below::<T>(delays.start) as u8;
        interaction.span = interaction.span.max(whole_above::<T>(delays.end) as u8 + 1 - *first);
    }
    let latest = interaction.least.into_iter().fold(0, u8::max);
    whole_below::<T>(least)..=usize::from(latest) + usize::from(interaction.span) - 1
}

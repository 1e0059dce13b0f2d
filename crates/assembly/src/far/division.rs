//! Giving each pair of a cluster and a group of targets its input, and the longest block that causality allows.

use std::ops::RangeInclusive;

use fearless_simd::Simd;
use surface::vector::distance;

use super::cluster::{CLUSTER, Cluster, Mask, OCTET, lanes_in};
use super::delays::{least_lag, slack, whole_above, whole_below, wholes_between};
use super::jobs::{Interaction, Jobs};
use super::level::{FarLevel, Input};
use super::source_delays::SourceDelays;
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
    /// Those of one source and a group of targets, whose taps are computed in one vector.
    ByGroup,
}

pub(crate) struct Divider<'a> {
    pub levels: &'a [FarLevel],
    pub half_width: usize,
    staging: Staging,
    instructions: InstructionSet,
    /// For each lag, the input of a target that is not confined, and of one that is.
    inputs: [[Input; 2]; LAGS],
    /// For each series and lag, the level of the longest block.
    best: Vec<[usize; LAGS]>,
    /// For each lag, the next one with another [level](Divider::level).
    changes: [Option<usize>; LAGS],
}

/// The pairs of a cluster and a group.
pub(super) struct Meeting<'a, T> {
    pub index: u32,
    pub cluster: &'a Cluster<T>,
    pub row: usize,
    pub group: &'a TargetGroup,
    pub targets: &'a [CheckedTarget],
    /// For each of the targets, the sources that are summed elsewhere.
    pub excluded: Option<&'a [Mask]>,
}

/// Pairs of a meeting that share a level of groups, and their targets.
pub(super) struct Part {
    level: usize,
    targets: GroupMask,
    sources: Mask,
    /// Bounds on the least delay from each source to the targets.
    least: usize,
    latest: f64,
}

impl Part {
    fn join(self, parts: &mut Vec<Self>) {
        match parts.iter_mut().find(|part| (part.level, part.targets) == (self.level, self.targets))
        {
            Some(part) => {
                part.sources |= self.sources;
                (part.least, part.latest) =
                    (part.least.min(self.least), part.latest.max(self.latest));
            }
            None => parts.push(self),
        }
    }
}

impl<'a> Divider<'a> {
    pub fn new(
        levels: &'a [FarLevel],
        stages: &[FilterStage],
        half_width: usize,
        staging: Staging,
        instructions: InstructionSet,
    ) -> Self {
        let inputs = [Input::Plain].into_iter().chain((0..stages.len()).map(Input::Filtered));
        let own = Self {
            changes: [None; LAGS],
            levels,
            half_width,
            staging,
            instructions,
            inputs: std::array::from_fn(|lag| {
                [false, true].map(|is_confined| Input::at(stages, lag, is_confined))
            }),
            best: inputs
                .map(|input| std::array::from_fn(|lag| FarLevel::best(levels, input, lag)))
                .collect(),
        };
        let change = |lag| (lag..LAGS).find(|&next| own.level(next) != own.level(lag));
        Self { changes: std::array::from_fn(change), ..own }
    }

    fn lag<T: Real>(&self, delay: f64) -> usize {
        least_lag::<T>(delay, self.half_width).min(LAGS - 1)
    }

    /// That of a target which is not confined, and whose own lag decides its input.
    fn level(&self, lag: usize) -> usize {
        self.best[self.inputs[lag][0].series()][lag]
    }

    /// Adds the pairs of a meeting to the jobs of their levels. `are_points` if its delays are distances.
    pub(super) fn divide<T: Real>(
        &self,
        meeting: &Meeting<T>,
        are_points: bool,
        parts: &mut Vec<Part>,
        levels: &mut [Jobs],
    ) {
        let Meeting { index, cluster, row, group, targets, excluded } = *meeting;
        let (least, mut most) = wholes_between::<T>(group.ball, cluster.ball).into_inner();
        let lag = least.saturating_sub(self.half_width).min(LAGS - 1);
        // Balls may decide a block, which changes no result, but not a filter.
        let is_beyond = self.inputs[lag][1] == self.inputs[LAGS - 1][1];
        // If a whole group takes one input, even its confined targets, only the delays to its nearest target matter.
        let is_alike = self.staging == Staging::ByGroup
            && lag > 0
            && self.inputs[lag][0] == self.inputs[lag][1];
        vectorized!(self.instructions, simd => if are_points && excluded.is_none() && (is_beyond || is_alike) {
            let delays = match is_beyond {
                true => SourceDelays::to_point(simd, cluster, group.ball.centre, group.ball.radius),
                false => SourceDelays::to_nearest(simd, cluster, targets.iter().map(|target| target.position), 0.0),
            };
            self.divide_sources::<T, _>(simd, cluster.all, group.all(), &delays, |_| true, parts);
        } else {
            self.divide_pairs(simd, meeting, parts, levels);
        });
        if !are_points {
            let latest =
                targets.iter().map(|target| target.delay(cluster.ball.centre)).fold(0.0, f64::max);
            most = whole_above::<T>(latest + cluster.ball.radius);
        }
        for Part { level, targets, sources, least, latest } in parts.drain(..) {
            let most = match are_points && latest.is_finite() {
                true => most.min(whole_above::<T>(latest + 2.0 * group.ball.radius)),
                false => most,
            };
            levels[level].add_interaction(
                index,
                Interaction::new(row, sources, targets),
                least..=most,
            );
        }
    }

    /// Gives some `sources` the levels that their least `delays` to all the `targets` allow. It returns those whose lag
    /// is zero or not usable.
    #[inline(always)]
    fn divide_sources<T: Real, S: Simd>(
        &self,
        simd: S,
        mut sources: Mask,
        targets: GroupMask,
        delays: &SourceDelays<S>,
        is_usable: impl Fn(usize) -> bool,
        parts: &mut Vec<Part>,
    ) -> Mask {
        let mut rest = 0;
        while sources != 0 {
            let least = delays.least(simd, sources);
            let (lag, mut members, mut latest) = (self.lag::<T>(least), sources, f64::INFINITY);
            if let Some(next) = self.changes[lag] {
                let bound = (next + self.half_width) as f64;
                latest = (bound + slack::<T>(bound)).max(least.next_up());
                members &= delays.below(latest);
            }
            match lag > 0 && is_usable(lag) {
                true => parts.push(Part {
                    level: self.level(lag),
                    targets,
                    sources: members,
                    least: whole_below::<T>(least),
                    latest,
                }),
                false => rest |= members,
            }
            sources &= !members;
        }
        rest
    }

    /// The same pair by pair. Those that are summed in groups go to `parts`.
    #[inline(always)]
    fn divide_pairs<T: Real, S: Simd>(
        &self,
        simd: S,
        meeting: &Meeting<T>,
        parts: &mut Vec<Part>,
        levels: &mut [Jobs],
    ) {
        let Meeting { index, cluster, group, targets, excluded, .. } = *meeting;
        let (mut delays, mut of_source) =
            (Vec::with_capacity(targets.len()), SourceDelays::never(simd));
        let (mut live, mut of_target, mut common, mut any) =
            ([0; MAX_GROUP], [0; MAX_GROUP], cluster.all, 0);
        for (k, target) in targets.iter().enumerate() {
            let own = SourceDelays::to_target(simd, cluster, target);
            live[k] = cluster.all & !excluded.map_or(0, |masks| masks[k]);
            (common, any) = (common & live[k], any | live[k]);
            of_source.lower_to(simd, live[k], &own);
            if self.staging == Staging::ByCluster {
                of_target[k] = self.lag::<T>(own.least(simd, live[k]));
            }
            delays.push(own);
        }
        let input_of = |k: usize, lag: usize| {
            self.inputs[if self.staging == Staging::ByGroup { lag } else { of_target[k] }]
                [targets[k].line()]
        };
        // Most sources reach all the targets through the input that their own least delay gives.
        let is_usable =
            |lag: usize| (0..targets.len()).all(|k| input_of(k, lag) == self.inputs[lag][0]);
        let rest =
            self.divide_sources::<T, S>(simd, common, group.all(), &of_source, is_usable, parts)
                | any & !common;
        let mut direct = [0; MAX_GROUP];
        for lane in lanes_in(rest) {
            let (shared, mut by_series) =
                (self.lag::<T>(of_source.of(lane)), [(0, f64::MAX); FilterStage::COUNT + 1]);
            for k in (0..targets.len()).filter(|&k| live[k] >> lane & 1 == 1) {
                let (input, delay) = (input_of(k, shared), delays[k].of(lane));
                if input == Input::Dissipative || shared == 0 && self.lag::<T>(delay) == 0 {
                    direct[k] |= 1 << lane;
                } else {
                    let (mask, least) = &mut by_series[input.series()];
                    (*mask, *least) = (*mask | 1 << k, if delay < *least { delay } else { *least });
                }
            }
            for (series, &(targets, least)) in
                by_series.iter().enumerate().filter(|(_, (mask, _))| *mask != 0)
            {
                let level = self.best[series][self.lag::<T>(least)];
                let (least, latest) = (whole_below::<T>(least), least);
                Part { level, targets, sources: 1 << lane, least, latest }.join(parts);
            }
        }
        for (k, &sources) in direct.iter().enumerate().filter(|(_, sources)| **sources != 0) {
            let (mut interaction, earliest) = (
                Interaction::new(group.rows.start + k, sources, 0),
                std::array::from_fn(|lane| delays[k].of(lane)),
            );
            let wholes = bound_octets(cluster, &targets[k], &earliest, &mut interaction);
            let input = if targets[k].is_confined { Input::Dissipative } else { Input::Plain };
            let level =
                FarLevel::best(self.levels, input, wholes.start().saturating_sub(self.half_width));
            levels[level].add_interaction(index, interaction, wholes);
        }
    }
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

//! Giving each pair of a boundary operator its input, and the longest block that causality allows.
//!
//! Both follow from the pair's least lag, which is its whole delay less q. The pairs of one source
//! and a group of targets share a vector, so they take the block of the nearest among them. The
//! length of a block changes no result, but the input does:
//!
//! - With the spline, all sources of a cluster take the filter stage of the one that is nearest to
//!   the target. The stored form does the same, and no grouping of the targets matters.
//! - With polynomials the result differs from the stored form anyway. A source then takes
//!   one stage for a whole group, that of the nearest target, which keeps its vector full.

use std::array;
use std::ops::{Range, RangeInclusive};

use fearless_simd::Simd;
use surface::vector::distance;

use super::basis::Interpolant;
use super::cluster::{CLUSTER, Cluster, Mask, lanes_in, octet_mask};
use super::delays::{least_lag, slack, whole_above, whole_below, wholes_between};
use super::jobs::{Interaction, Jobs};
use super::source_delays::SourceDelays;
use super::target_groups::{GroupMask, MAX_GROUP, TargetGroup};
use super::tier::{FarTier, Input};
use crate::InstructionSet;
use crate::potential::{CheckedTarget, FilterStage, TargetKind};
use crate::ranges::hull;
use crate::simd::{Real, vectorized};

/// The lags that are tabulated. Derived: the last tier starts at the longest block, 32, plus the
/// half-length of the last filter, which is at most 12. All later lags are alike.
const LAGS: usize = 64;

/// The pairs of a cluster of sources and a group of targets.
pub(super) struct Submatrix<'a, T> {
    pub cluster_index: u32,
    pub cluster: &'a Cluster<T>,
    /// The index of the group in its chunk.
    pub row: usize,
    pub group: &'a TargetGroup,
    /// The targets of the group.
    pub targets: &'a [CheckedTarget],
    /// For each of the targets, the sources whose weights are stored. It is `None` if none are.
    pub stored: Option<&'a [Mask]>,
    /// Whether the delays are plain distances, which balls can bound.
    pub has_distances: bool,
}

/// Some sources and targets of a submatrix, all of whose pairs go to one tier that computes taps.
pub(super) struct Assignment {
    tier: usize,
    targets: GroupMask,
    sources: Mask,
    /// A lower bound on the whole part of every delay.
    least_whole: usize,
    /// An upper bound on the delay from each source to the nearest of the targets.
    latest: f64,
}

impl Assignment {
    /// Adds it to a `list`, as part of any entry that has the same tier and targets.
    fn join(self, list: &mut Vec<Self>) {
        let is_alike = |other: &&mut Self| other.tier == self.tier && other.targets == self.targets;
        match list.iter_mut().find(is_alike) {
            Some(other) => {
                other.sources |= self.sources;
                other.least_whole = other.least_whole.min(self.least_whole);
                other.latest = other.latest.max(self.latest);
            }
            None => list.push(self),
        }
    }
}

/// What follows from one least lag.
#[derive(Clone, Copy)]
struct AtLag {
    /// The input at a target that is not confined.
    input: Input,
    /// The input at a confined target.
    confined_input: Input,
    /// The tier of the longest block of `input`.
    tier: usize,
    /// The next lag that has another tier.
    next_tier_from: Option<usize>,
}

/// The delays of every pair of a submatrix.
struct PairDelays<S: Simd> {
    /// For each target, the delay from each source.
    to_target: Vec<SourceDelays<S>>,
    /// For each target, the sources whose weights are not stored.
    far_sources: [Mask; MAX_GROUP],
    /// For each source, the least delay to a target for which it is far.
    to_nearest: SourceDelays<S>,
    /// For each target, the least lag of its far sources, if that decides its filter stage.
    cluster_lags: [Option<usize>; MAX_GROUP],
}

/// The rules by which pairs go to tiers, as tables by lag.
pub(crate) struct Tiering<'a> {
    pub tiers: &'a [FarTier],
    pub half_width: usize,
    /// What the output of a filter stage is read through.
    interpolant: Interpolant,
    instructions: InstructionSet,
    at_lag: [AtLag; LAGS],
    /// For each [series](Input::series) and each lag, the tier of the longest block.
    tier_of_series: Vec<[usize; LAGS]>,
}

impl<'a> Tiering<'a> {
    pub fn new(
        tiers: &'a [FarTier],
        stages: &[FilterStage],
        half_width: usize,
        interpolant: Interpolant,
        instructions: InstructionSet,
    ) -> Self {
        let tier_of_series: Vec<[usize; LAGS]> = Input::of_each_series(stages.len())
            .map(|input| array::from_fn(|lag| FarTier::best(tiers, input, lag)))
            .collect();

        let input = |lag: usize| Input::at(stages, lag, false);
        let tier = |lag: usize| tier_of_series[input(lag).series()][lag];
        let at_lag = array::from_fn(|lag| AtLag {
            input: input(lag),
            confined_input: Input::at(stages, lag, true),
            tier: tier(lag),
            next_tier_from: (lag..LAGS).find(|&next| tier(next) != tier(lag)),
        });
        Self { tiers, half_width, interpolant, instructions, at_lag, tier_of_series }
    }

    /// Adds the pairs of a submatrix to the `jobs` of their tiers. `scratch` is left empty.
    pub(super) fn add<T: Real>(
        &self,
        submatrix: &Submatrix<T>,
        scratch: &mut Vec<Assignment>,
        jobs: &mut [Jobs],
    ) {
        let Submatrix { cluster_index, cluster, row, group, targets, .. } = *submatrix;
        let wholes = wholes_between::<T>(group.ball, cluster.ball);

        vectorized!(self.instructions, simd => {
            match self.shared_delays(simd, submatrix, *wholes.start()) {
                Some(delays) => {
                    let sources = cluster.all;
                    self.assign_sources::<T, _>(simd, sources, group, &delays, |_| true, scratch);
                }
                None => self.assign_pairs(simd, submatrix, scratch, jobs),
            }
        });

        for assignment in scratch.drain(..) {
            let most_whole = if !submatrix.has_distances {
                let from_centre = targets.iter().map(|target| target.delay(cluster.ball.centre));
                whole_above::<T>(from_centre.fold(0.0, f64::max) + cluster.ball.radius)
            } else if assignment.latest.is_finite() {
                whole_above::<T>(assignment.latest + 2.0 * group.ball.radius).min(*wholes.end())
            } else {
                *wholes.end()
            };

            let interaction = Interaction::on_group(row, assignment.sources, assignment.targets);
            let wholes = assignment.least_whole..=most_whole;
            jobs[assignment.tier].add_interaction(cluster_index, interaction, wholes);
        }
    }

    /// The tabulated least lag of a pair with this `delay`.
    fn lag<T: Real>(&self, delay: f64) -> usize {
        least_lag::<T>(delay, self.half_width).min(LAGS - 1)
    }

    /// One delay for each source that can stand for all targets of a submatrix, if there is one.
    /// No pair has a whole delay below `least_whole`.
    #[inline(always)]
    fn shared_delays<T: Real, S: Simd>(
        &self,
        simd: S,
        submatrix: &Submatrix<T>,
        least_whole: usize,
    ) -> Option<SourceDelays<S>> {
        let Submatrix { cluster, group, targets, .. } = *submatrix;
        if !submatrix.has_distances || submatrix.stored.is_some() {
            return None;
        }

        // Beyond the last change of input only the block is to be chosen, so a ball will do.
        let lag = least_whole.saturating_sub(self.half_width).min(LAGS - 1);
        let AtLag { input, confined_input, .. } = self.at_lag[lag];
        if confined_input == self.at_lag[LAGS - 1].confined_input {
            return Some(SourceDelays::to_point(
                simd,
                cluster,
                group.ball.centre,
                group.ball.radius,
            ));
        }

        // If a source takes one input for the whole group, only its nearest target matters.
        if self.interpolant == Interpolant::Polynomial && lag > 0 && input == confined_input {
            let positions = targets.iter().map(|target| target.position);
            return Some(SourceDelays::to_nearest(simd, cluster, positions));
        }
        None
    }

    /// Assigns some `sources` to the tiers that their least `delays` to a whole `group` allow.
    /// Returns the sources that it has left out: those whose lag is zero or not `is_usable`.
    #[inline(always)]
    fn assign_sources<T: Real, S: Simd>(
        &self,
        simd: S,
        mut sources: Mask,
        group: &TargetGroup,
        delays: &SourceDelays<S>,
        is_usable: impl Fn(usize) -> bool,
        assignments: &mut Vec<Assignment>,
    ) -> Mask {
        let mut left_out = 0;
        while sources != 0 {
            // The nearest source is taken together with all that share its tier.
            let least = delays.least(simd, sources);
            let lag = self.lag::<T>(least);
            let mut nearest = sources;
            let mut latest = f64::INFINITY;
            if let Some(next_lag) = self.at_lag[lag].next_tier_from {
                let bound = (next_lag + self.half_width) as f64;
                latest = (bound + slack::<T>(bound)).max(least.next_up());
                nearest &= delays.below(latest);
            }

            if lag > 0 && is_usable(lag) {
                assignments.push(Assignment {
                    tier: self.at_lag[lag].tier,
                    targets: group.all(),
                    sources: nearest,
                    least_whole: whole_below::<T>(least),
                    latest,
                });
            } else {
                left_out |= nearest;
            }
            sources &= !nearest;
        }
        left_out
    }

    /// Assigns the pairs of a submatrix whose targets may differ in their sources or inputs. Pairs
    /// whose splines are evaluated go straight to their `jobs`.
    #[inline(always)]
    fn assign_pairs<T: Real, S: Simd>(
        &self,
        simd: S,
        submatrix: &Submatrix<T>,
        assignments: &mut Vec<Assignment>,
        jobs: &mut [Jobs],
    ) {
        let Submatrix { cluster, group, targets, .. } = *submatrix;
        let delays = self.pair_delays(simd, submatrix);
        let far_sources = &delays.far_sources[..targets.len()];
        let far_for_all = far_sources.iter().fold(cluster.all, |all, far| all & far);
        let far_for_some = far_sources.iter().fold(0, |some, far| some | far);

        // Most sources reach all targets through the input that their own least delay gives.
        let is_usable = |lag: usize| {
            (0..targets.len())
                .all(|k| self.input(targets, &delays, k, lag) == self.at_lag[lag].input)
        };
        let nearest = &delays.to_nearest;
        let left_out =
            self.assign_sources::<T, S>(simd, far_for_all, group, nearest, is_usable, assignments);

        let mut by_splines = [0; MAX_GROUP];
        for lane in lanes_in(left_out | (far_for_some & !far_for_all)) {
            self.assign_source::<T, S>(targets, &delays, lane, assignments, &mut by_splines);
        }

        for (k, &sources) in by_splines.iter().enumerate() {
            if sources != 0 {
                let to_target = array::from_fn(|lane| delays.to_target[k].of(lane));
                self.add_by_splines(submatrix, k, sources, &to_target, jobs);
            }
        }
    }

    #[inline(always)]
    fn pair_delays<T: Real, S: Simd>(&self, simd: S, submatrix: &Submatrix<T>) -> PairDelays<S> {
        let Submatrix { cluster, targets, stored, .. } = *submatrix;
        let mut delays = PairDelays {
            to_target: Vec::with_capacity(targets.len()),
            far_sources: [0; MAX_GROUP],
            to_nearest: SourceDelays::never(simd),
            cluster_lags: [None; MAX_GROUP],
        };

        for (k, target) in targets.iter().enumerate() {
            let to_target = SourceDelays::to_target(simd, cluster, target);
            let far_sources = cluster.all & !stored.map_or(0, |masks| masks[k]);

            delays.to_nearest.lower_to(simd, far_sources, &to_target);
            if self.interpolant == Interpolant::Spline {
                delays.cluster_lags[k] = Some(self.lag::<T>(to_target.least(simd, far_sources)));
            }
            delays.far_sources[k] = far_sources;
            delays.to_target.push(to_target);
        }
        delays
    }

    /// The input at the `k`-th of the `targets`, for a source whose least lag to any of them is
    /// `source_lag`.
    #[inline(always)]
    fn input<S: Simd>(
        &self,
        targets: &[CheckedTarget],
        delays: &PairDelays<S>,
        k: usize,
        source_lag: usize,
    ) -> Input {
        let at_lag = &self.at_lag[delays.cluster_lags[k].unwrap_or(source_lag)];
        if targets[k].is_confined { at_lag.confined_input } else { at_lag.input }
    }

    /// Assigns the source in one `lane`, with one entry for each series that the `targets` read it
    /// through. It joins the set in `by_splines` of each target that must evaluate its spline.
    #[inline(always)]
    fn assign_source<T: Real, S: Simd>(
        &self,
        targets: &[CheckedTarget],
        delays: &PairDelays<S>,
        lane: usize,
        assignments: &mut Vec<Assignment>,
        by_splines: &mut [Mask; MAX_GROUP],
    ) {
        let source: Mask = 1 << lane;
        let source_lag = self.lag::<T>(delays.to_nearest.of(lane));

        let mut readers: [GroupMask; FilterStage::COUNT + 1] = [0; _];
        let mut least_delays = [f64::MAX; FilterStage::COUNT + 1];
        for k in (0..targets.len()).filter(|&k| delays.far_sources[k] & source != 0) {
            let input = self.input(targets, delays, k, source_lag);
            let delay = delays.to_target[k].of(lane);
            let reads_lag_zero = source_lag == 0 && self.lag::<T>(delay) == 0;
            if input == Input::Dissipative || reads_lag_zero {
                by_splines[k] |= source;
            } else {
                readers[input.series()] |= 1 << k;
                least_delays[input.series()] = delay.min(least_delays[input.series()]);
            }
        }

        for (series, (targets, least)) in readers.into_iter().zip(least_delays).enumerate() {
            if targets != 0 {
                let tier = self.tier_of_series[series][self.lag::<T>(least)];
                let least_whole = whole_below::<T>(least);
                Assignment { tier, targets, sources: source, least_whole, latest: least }
                    .join(assignments);
            }
        }
    }

    /// Adds some `sources` at the `k`-th target of a submatrix to a tier that evaluates splines.
    /// The `delays` are those to the target's own point.
    fn add_by_splines<T: Real>(
        &self,
        submatrix: &Submatrix<T>,
        k: usize,
        sources: Mask,
        delays: &[f64; CLUSTER],
        jobs: &mut [Jobs],
    ) {
        let target = &submatrix.targets[k];
        let mut interaction = Interaction::on_target(submatrix.group.targets.start + k, sources);
        let wholes = bound_octets(submatrix.cluster, target, delays, &mut interaction);

        let input = if target.is_confined { Input::Dissipative } else { Input::Plain };
        let tier = FarTier::best(self.tiers, input, wholes.start().saturating_sub(self.half_width));
        jobs[tier].add_interaction(submatrix.cluster_index, interaction, wholes);
    }
}

/// Writes the bounds on the whole delays of each octet into an `interaction`, and returns bounds
/// for all octets. The `delays` are those to the target's own point.
fn bound_octets<T: Real>(
    cluster: &Cluster<T>,
    target: &CheckedTarget,
    delays: &[f64; CLUSTER],
    interaction: &mut Interaction,
) -> RangeInclusive<usize> {
    let to_receivers = |lane: usize| -> Range<f64> {
        let TargetKind::Dual(inner) = target.kind else { return delays[lane]..delays[lane] };
        delays[lane]..distance(inner.position, cluster.position_of(lane)) + inner.extra_delay
    };
    let least = lanes_in(interaction.sources).map(|lane| delays[lane]).fold(f64::MAX, f64::min);

    for (octet, least_whole) in interaction.least_wholes.iter_mut().enumerate() {
        let lanes = lanes_in(interaction.sources & octet_mask(octet));
        let of_octet = hull(lanes.map(to_receivers)).unwrap_or(least..least);

        *least_whole = whole_below::<T>(of_octet.start) as u8;
        let span = whole_above::<T>(of_octet.end) as u8 + 1 - *least_whole;
        interaction.span = interaction.span.max(span);
    }

    // The kernel evaluates the same number of intervals in every octet.
    let latest_start = interaction.least_wholes.into_iter().fold(0, u8::max);
    whole_below::<T>(least)..=usize::from(latest_start) + usize::from(interaction.span) - 1
}

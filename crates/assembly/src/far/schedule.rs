//! Assigning each pair of source cluster and target to the longest block that causality allows.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use surface::vector::distance;

use super::cluster::{CLUSTER, Cluster, Clusters, Mask, OCTET, lanes_in};
use super::level::{FarLevel, Input, Kernel};
use crate::potential::{CheckedTarget, FilterStage, TargetKind};
use crate::simd::Real;

/// One cluster's work for one chunk of targets, at one level.
#[derive(Debug)]
pub(crate) struct Job {
    pub cluster: u32,
    /// Bounds on the whole part of every delay.
    pub least: usize,
    pub most: usize,
    /// A part of [`Jobs::interactions`].
    interactions: Range<u32>,
}

/// Some sources of one cluster acting on consecutive targets.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Interaction {
    pub sources: Mask,
    /// The first target's index in its chunk, and their number.
    row: u16,
    rows: u8,
    /// For the direct kernel: the whole delays of each octet start at `least`, and number at most
    /// `span`. They are small, since the cluster is close and its radius is bounded.
    pub least: [u8; CLUSTER / OCTET],
    pub span: u8,
}

impl Interaction {
    fn new(row: usize, sources: Mask) -> Self {
        Self { sources, row: row as u16, rows: 1, least: Default::default(), span: 0 }
    }

    #[inline(always)]
    pub fn rows(&self) -> Range<usize> {
        usize::from(self.row)..usize::from(self.row) + usize::from(self.rows)
    }

    /// Whether `next` is the same for the target that follows.
    fn continues_in(&self, next: &Self) -> bool {
        (self.sources, self.least, self.span) == (next.sources, next.least, next.span)
            && self.rows().end == next.rows().start
            && self.rows < u8::MAX
    }

    /// All the sources of a cluster acting on so many targets.
    fn all(targets: usize) -> Vec<Self> {
        let most = usize::from(u8::MAX);
        let from = |row| Self { rows: most.min(targets - row) as u8, ..Self::new(row, Mask::MAX) };
        (0..targets).step_by(most).map(from).collect()
    }
}

/// The work of one chunk of targets at one level.
#[derive(Debug, Default)]
pub(crate) struct Jobs {
    pub list: Vec<Job>,
    interactions: Vec<Interaction>,
}

impl Jobs {
    #[inline(always)]
    pub fn interactions_of(&self, job: &Job) -> &[Interaction] {
        &self.interactions[job.interactions.start as usize..job.interactions.end as usize]
    }

    fn add_interaction(
        &mut self,
        cluster: u32,
        interaction: Interaction,
        wholes: RangeInclusive<usize>,
    ) {
        let (next, (least, most)) = (self.interactions.len() as u32, wholes.into_inner());
        let Some(job) = self.list.last_mut().filter(|job| job.cluster == cluster) else {
            self.interactions.push(interaction);
            return self.list.push(Job { cluster, least, most, interactions: next..next + 1 });
        };
        (job.least, job.most) = (least.min(job.least), most.max(job.most));
        match self.interactions.last_mut().filter(|last| last.continues_in(&interaction)) {
            Some(last) => last.rows += 1,
            None => {
                self.interactions.push(interaction);
                job.interactions.end = next + 1;
            }
        }
    }

    fn finish(&mut self) {
        // Interactions of one span follow each other, so that the direct kernel's loops are
        // predicted.
        for job in &self.list {
            let interactions = &mut self.interactions
                [job.interactions.start as usize..job.interactions.end as usize];
            if interactions[0].span > 0 {
                interactions.sort_by_key(|interaction| interaction.span);
            }
        }
        self.list.shrink_to_fit();
        self.interactions.shrink_to_fit();
    }
}

/// Bounds on the whole delays of all jobs of one cluster at one level.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DelayBounds {
    pub least: usize,
    pub most: usize,
    /// The largest range of delays in one job.
    pub widest: usize,
}

impl DelayBounds {
    /// Those of each level and cluster, if it has any jobs among those of all `chunks`.
    pub fn of<'a>(
        chunks: impl Iterator<Item = &'a [Jobs]>,
        levels: usize,
        clusters: usize,
    ) -> Vec<Vec<Option<Self>>> {
        let mut all = vec![vec![None; clusters]; levels];
        for (level, jobs) in chunks.flat_map(|chunk| chunk.iter().enumerate()) {
            for job in &jobs.list {
                let bounds = &mut all[level][job.cluster as usize];
                *bounds = Some(Self::including(*bounds, job));
            }
        }
        all
    }

    pub fn including(bounds: Option<Self>, &Job { least, most, .. }: &Job) -> Self {
        let old = bounds.unwrap_or(Self { least, most, widest: 0 });
        Self {
            least: old.least.min(least),
            most: old.most.max(most),
            widest: old.widest.max(most - least),
        }
    }
}

/// A bound on the rounding error of a delay in the kernel, which may put it on either side of a whole
/// number. A short delay is the difference of lengths up to a cluster's size.
fn slack<T: Real>(delay: f64) -> f64 {
    T::DELAY_ERROR * (delay.abs() + 64.0) + 1e-7
}

fn whole_below<T: Real>(delay: f64) -> usize {
    (delay - slack::<T>(delay)) as usize
}

/// The least lag that sources at least `delay` steps away are read at. The spline reaches q steps
/// ahead of the retarded time.
pub(crate) fn least_lag<T: Real>(delay: f64, half_width: usize) -> usize {
    whole_below::<T>(delay).saturating_sub(half_width)
}

fn whole_above<T: Real>(delay: f64) -> usize {
    (delay + slack::<T>(delay)) as usize
}

pub(crate) struct Scheduler<'a, T> {
    pub clusters: &'a Clusters<T>,
    pub levels: &'a [FarLevel],
    pub stages: &'a [FilterStage],
    pub half_width: usize,
    /// Whether filtered inputs are read through [Lagrange](super::lagrange) polynomials.
    pub is_lagrange: bool,
}

impl<T: Real> Scheduler<'_, T> {
    /// The jobs of each level for a chunk of `targets` and some `clusters`. `near` lists, for each target,
    /// the nodes that are summed elsewhere.
    pub fn jobs(
        &self,
        targets: &[CheckedTarget],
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
        let mut levels: Vec<Jobs> = self.levels.iter().map(|_| Jobs::default()).collect();
        // Distant clusters share one list of interactions, so that memory does not grow as N².
        let last = levels.len() - 1;
        levels[last].interactions = Interaction::all(targets.len());
        let all_rows = 0..levels[last].interactions.len() as u32;
        let chunk = CheckedTarget::ball(targets);
        let is_any_confined = targets.iter().any(|target| target.is_confined);
        for (index, cluster) in self.each(clusters) {
            let excluded = excluded.get(&index);
            if let (Some(chunk), None) = (chunk, excluded) {
                let apart = distance(chunk.centre, cluster.ball.centre);
                let spread = chunk.radius + cluster.ball.radius;
                let (least, most) =
                    (whole_below::<T>(apart - spread), whole_above::<T>(apart + spread));
                if apart > spread + 8.0 && self.level_at(apart - spread, is_any_confined) == last {
                    let interactions = all_rows.clone();
                    levels[last].list.push(Job { cluster: index, least, most, interactions });
                    continue;
                }
            }
            for (row, target) in targets.iter().enumerate() {
                let sources = cluster.all & !excluded.map_or(0, |masks| masks[row]);
                if sources != 0 {
                    let mut interaction = Interaction::new(row, sources);
                    let (level, wholes) = self.place(cluster, target, &mut interaction);
                    levels[level].add_interaction(index, interaction, wholes);
                }
            }
        }
        levels.iter_mut().for_each(Jobs::finish);
        levels
    }

    /// The jobs of each level for `clusters` that are far from all `targets`, which then share a level.
    pub fn distant_jobs(&self, targets: &[CheckedTarget], clusters: &[Range<usize>]) -> Vec<Jobs> {
        let all_rows = Interaction::all(targets.len());
        let empty = |_| Jobs { list: Vec::new(), interactions: all_rows.clone() };
        let mut levels: Vec<Jobs> = self.levels.iter().map(empty).collect();
        for (index, cluster) in self.each(clusters) {
            let delays = targets.iter().map(|target| target.delay(cluster.ball.centre));
            let (least, most) = delays.fold((f64::MAX, 0.0), |(a, b), d| (d.min(a), d.max(b)));
            let (least, most) = (least - cluster.ball.radius, most + cluster.ball.radius);
            // The ball may reach further than any source, and than the spline allows.
            let least = least.max(self.half_width as f64 + 0.5);
            levels[self.level_at(least, false)].list.push(Job {
                cluster: index,
                least: whole_below::<T>(least),
                most: whole_above::<T>(most),
                interactions: 0..all_rows.len() as u32,
            });
        }
        levels.iter_mut().for_each(Jobs::finish);
        levels
    }

    fn each(&self, clusters: &[Range<usize>]) -> impl Iterator<Item = (u32, &Cluster<T>)> {
        clusters.iter().cloned().flatten().map(|index| (index as u32, &self.clusters.list[index]))
    }

    /// What sources that are at least `delay` steps away are read through.
    fn input_at(&self, delay: f64, is_confined: bool) -> Input {
        Input::at(self.stages, least_lag::<T>(delay, self.half_width), is_confined)
    }

    /// The level with the longest block for them.
    fn level_at(&self, delay: f64, is_confined: bool) -> usize {
        FarLevel::best(
            self.levels,
            self.input_at(delay, is_confined),
            least_lag::<T>(delay, self.half_width),
        )
    }

    /// The level of an interaction, and the whole delays that its kernel reads.
    fn place(
        &self,
        cluster: &Cluster<T>,
        target: &CheckedTarget,
        interaction: &mut Interaction,
    ) -> (usize, RangeInclusive<usize>) {
        let (centre, radius) = (target.delay(cluster.ball.centre), cluster.ball.radius);
        let level_at = |delay| self.level_at(delay, target.is_confined);
        let (level, most) = (level_at(centre - radius), whole_above::<T>(centre + radius));
        let is_direct = |level: usize| self.levels[level].kernel == Kernel::Direct;
        // The ball may decide the block, which changes no result, but not the filter.
        let is_one_input =
            self.levels[level].input == self.input_at(centre + radius, target.is_confined);
        if centre - radius >= 8.0 && level == level_at(centre) && !is_direct(level) && is_one_input
        {
            return (level, whole_below::<T>(centre - radius)..=most);
        }
        let earliest: [f64; CLUSTER] =
            std::array::from_fn(|lane| target.delay(cluster.position_of(lane)));
        let least =
            lanes_in(interaction.sources).map(|lane| earliest[lane]).fold(f64::INFINITY, f64::min);
        let level = level_at(least);
        if !is_direct(level) {
            return (level, whole_below::<T>(least)..=most);
        }
        let takes_mean = self.is_lagrange && matches!(self.levels[level].input, Input::Filtered(_));
        let octets = octet_delays(cluster, interaction.sources, target, earliest, takes_mean);
        for (first, delays) in interaction.least.iter_mut().zip(octets) {
            let delays = delays.unwrap_or(least..least);
            *first = whole_below::<T>(delays.start) as u8;
            interaction.span =
                interaction.span.max(whole_above::<T>(delays.end) as u8 + 1 - *first);
        }
        let latest = interaction.least.into_iter().fold(0, u8::max);
        (level, whole_below::<T>(least)..=usize::from(latest) + usize::from(interaction.span) - 1)
    }
}

/// The least and the greatest delay that is read, for each octet that has some of `sources`. `earliest` are
/// those to the target's own point.
fn octet_delays<T: Real>(
    cluster: &Cluster<T>,
    sources: Mask,
    target: &CheckedTarget,
    earliest: [f64; CLUSTER],
    takes_mean: bool,
) -> [Option<Range<f64>>; CLUSTER / OCTET] {
    let delays = |lane: usize| {
        let TargetKind::Dual(inner) = target.kind else { return earliest[lane]..earliest[lane] };
        let latest = distance(inner.position, cluster.position_of(lane)) + inner.extra_delay;
        let mean = 0.5 * (earliest[lane] + latest);
        if takes_mean { mean..mean } else { earliest[lane]..latest }
    };
    std::array::from_fn(|octet| {
        let lanes = lanes_in(sources & (Mask::from(u8::MAX) << (octet * OCTET)));
        lanes.map(delays).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    })
}

//! Assigning each pair of source cluster and target to the longest block that causality allows.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use surface::vector::distance;

use super::cluster::{CLUSTER, Cluster, Clusters, Mask, OCTET};
use super::level::{FarLevel, Input, Kernel};
use crate::potential::{CheckedTarget, FilterStage, TargetKind};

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

/// Some sources of one cluster acting on one target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Interaction {
    pub sources: Mask,
    /// The target's index in its chunk.
    row: u16,
    /// For the direct kernel: the whole delays of each octet start at `least`, and number at most
    /// `span`. They are small, since the cluster is close and its radius is bounded.
    pub least: [u8; CLUSTER / OCTET],
    pub span: u8,
}

impl Interaction {
    fn new(row: usize, sources: Mask) -> Self {
        Self { sources, row: row as u16, least: Default::default(), span: 0 }
    }

    #[inline(always)]
    pub fn row(&self) -> usize {
        usize::from(self.row)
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
        self.interactions.push(interaction);
        match self.list.last_mut().filter(|job| job.cluster == cluster) {
            Some(job) => {
                (job.least, job.most) = (least.min(job.least), most.max(job.most));
                job.interactions.end = next + 1;
            }
            None => self.list.push(Job { cluster, least, most, interactions: next..next + 1 }),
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
    pub fn including(bounds: Option<Self>, &Job { least, most, .. }: &Job) -> Self {
        let old = bounds.unwrap_or(Self { least, most, widest: 0 });
        Self {
            least: old.least.min(least),
            most: old.most.max(most),
            widest: old.widest.max(most - least),
        }
    }
}

// The kernel rounds differently, so a delay close to a whole number may fall on either side.
fn whole_below(delay: f64) -> usize {
    (delay * (1.0 - 1e-13) - 1e-7) as usize
}

/// The least lag that sources at least `delay` steps away are read at. The spline reaches q steps
/// ahead of the retarded time.
pub(crate) fn least_lag(delay: f64, half_width: usize) -> usize {
    whole_below(delay).saturating_sub(half_width)
}

fn whole_above(delay: f64) -> usize {
    (delay * (1.0 + 1e-13) + 1e-7) as usize
}

pub(crate) struct Scheduler<'a> {
    pub clusters: &'a Clusters,
    pub levels: &'a [FarLevel],
    pub stages: &'a [FilterStage],
    pub half_width: usize,
}

impl Scheduler<'_> {
    /// The jobs of each level for a chunk of `targets`. `near` lists, for each target, the nodes
    /// that are summed elsewhere.
    pub fn jobs(&self, targets: &[CheckedTarget], near: &[Vec<Range<usize>>]) -> Vec<Jobs> {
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
        let (last, all_rows) = (levels.len() - 1, 0..targets.len() as u32);
        levels[last]
            .interactions
            .extend((0..targets.len()).map(|row| Interaction::new(row, Mask::MAX)));
        let chunk = CheckedTarget::ball(targets);
        let is_any_confined = targets.iter().any(|target| target.is_confined);
        for (index, cluster) in (0..).zip(&self.clusters.list) {
            let excluded = excluded.get(&index);
            if let (Some(chunk), None) = (chunk, excluded) {
                let apart = distance(chunk.centre, cluster.ball.centre);
                let spread = chunk.radius + cluster.ball.radius;
                let (least, most) = (whole_below(apart - spread), whole_above(apart + spread));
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

    /// What sources that are at least `delay` steps away are read through.
    fn input_at(&self, delay: f64, is_confined: bool) -> Input {
        Input::at(self.stages, least_lag(delay, self.half_width), is_confined)
    }

    /// The level with the longest block for them.
    fn level_at(&self, delay: f64, is_confined: bool) -> usize {
        FarLevel::best(
            self.levels,
            self.input_at(delay, is_confined),
            least_lag(delay, self.half_width),
        )
    }

    /// The level of an interaction, and the whole delays that its kernel reads.
    fn place(
        &self,
        cluster: &Cluster,
        target: &CheckedTarget,
        interaction: &mut Interaction,
    ) -> (usize, RangeInclusive<usize>) {
        let (centre, radius) = (target.delay(cluster.ball.centre), cluster.ball.radius);
        let level_at = |delay| self.level_at(delay, target.is_confined);
        let (level, most) = (level_at(centre - radius), whole_above(centre + radius));
        let is_direct = |level: usize| self.levels[level].kernel == Kernel::Direct;
        // The ball may decide the block, which changes no result, but not the filter.
        let is_one_input =
            self.levels[level].input == self.input_at(centre + radius, target.is_confined);
        if centre - radius >= 8.0 && level == level_at(centre) && !is_direct(level) && is_one_input
        {
            return (level, whole_below(centre - radius)..=most);
        }
        let octets = octet_delays(cluster, interaction.sources, target);
        let least =
            octets.iter().flatten().map(|delays| delays.start).fold(f64::INFINITY, f64::min);
        let level = level_at(least);
        if !is_direct(level) {
            return (level, whole_below(least)..=most);
        }
        for (first, delays) in interaction.least.iter_mut().zip(octets) {
            let delays = delays.unwrap_or(least..least);
            *first = whole_below(delays.start) as u8;
            interaction.span = interaction.span.max(whole_above(delays.end) as u8 + 1 - *first);
        }
        let latest = interaction.least.into_iter().fold(0, u8::max);
        (level, whole_below(least)..=usize::from(latest) + usize::from(interaction.span) - 1)
    }
}

/// The least and the greatest delay at any receiver, for each octet that has some of `sources`.
fn octet_delays(
    cluster: &Cluster,
    sources: Mask,
    target: &CheckedTarget,
) -> [Option<Range<f64>>; CLUSTER / OCTET] {
    let position = |lane: usize| [0, 1, 2].map(|axis| cluster.position[axis].0[lane]);
    let earliest: [f64; CLUSTER] = std::array::from_fn(|lane| target.delay(position(lane)));
    let latest = match target.kind {
        TargetKind::Dual(inner) => {
            std::array::from_fn(|lane| distance(inner.position, position(lane)) + inner.extra_delay)
        }
        _ => earliest,
    };
    std::array::from_fn(|octet| {
        let lanes = (octet * OCTET..(octet + 1) * OCTET).filter(|lane| sources >> lane & 1 == 1);
        let delays = lanes.map(|lane| earliest[lane]..latest[lane]);
        delays.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    })
}

//! Which sources reach which targets in blocks of which length.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use surface::vector::distance;

use super::cluster::{CLUSTER, Cluster, Clusters, Mask, OCTET};
use super::level::{FarLevel, Kernel};
use crate::target::{Aim, Kind};

/// One cluster's work for one chunk of targets, at one level.
#[derive(Debug)]
pub(crate) struct Job {
    pub cluster: u32,
    /// Bounds on the whole part of every delay.
    pub least: usize,
    pub most: usize,
    /// A part of [`Jobs::visits`].
    visits: Range<u32>,
}

/// Some sources of a cluster at one target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Visit {
    pub sources: Mask,
    target: u16,
    /// For the direct kernel: the whole delays of each octet start at `least`, and number at most
    /// `span`. They are small, since the cluster is close and its radius is bounded.
    pub least: [u8; CLUSTER / OCTET],
    pub span: u8,
}

impl Visit {
    fn new(target: usize, sources: Mask) -> Self {
        Self { sources, target: target as u16, least: Default::default(), span: 0 }
    }

    #[inline(always)]
    pub fn target(&self) -> usize {
        usize::from(self.target)
    }
}

/// The work of one chunk of targets at one level.
#[derive(Debug, Default)]
pub(crate) struct Jobs {
    pub list: Vec<Job>,
    visits: Vec<Visit>,
}

impl Jobs {
    #[inline(always)]
    pub fn visits_of(&self, job: &Job) -> &[Visit] {
        &self.visits[job.visits.start as usize..job.visits.end as usize]
    }

    /// The greatest whole delay.
    pub fn most(&self) -> Option<usize> {
        self.list.iter().map(|job| job.most).max()
    }

    fn add_visit(&mut self, cluster: u32, visit: Visit, wholes: RangeInclusive<usize>) {
        let (next, (least, most)) = (self.visits.len() as u32, wholes.into_inner());
        self.visits.push(visit);
        match self.list.last_mut().filter(|job| job.cluster == cluster) {
            Some(job) => {
                (job.least, job.most) = (least.min(job.least), most.max(job.most));
                job.visits.end = next + 1;
            }
            None => self.list.push(Job { cluster, least, most, visits: next..next + 1 }),
        }
    }

    fn finish(&mut self) {
        // Visits of one span follow each other, so that the direct kernel's loops are predicted.
        for job in &self.list {
            let visits = &mut self.visits[job.visits.start as usize..job.visits.end as usize];
            if visits[0].span > 0 {
                visits.sort_by_key(|visit| visit.span);
            }
        }
        self.list.shrink_to_fit();
        self.visits.shrink_to_fit();
    }
}

/// Bounds on the jobs of one cluster at one level.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Demand {
    pub least: usize,
    pub most: usize,
    pub widest: usize,
}

impl Demand {
    pub fn including(demand: Option<Self>, &Job { least, most, .. }: &Job) -> Self {
        let old = demand.unwrap_or(Self { least, most, widest: 0 });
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

fn whole_above(delay: f64) -> usize {
    (delay * (1.0 + 1e-13) + 1e-7) as usize
}

pub(crate) struct Scheduler<'a> {
    pub clusters: &'a Clusters,
    pub levels: &'a [FarLevel],
    pub half_width: usize,
}

impl Scheduler<'_> {
    /// The jobs of each level for a chunk of `aims`. `near` lists, for each aim, the nodes that are
    /// summed elsewhere.
    pub fn jobs(&self, aims: &[Aim], near: &[Vec<Range<usize>>]) -> Vec<Jobs> {
        let mut excluded: BTreeMap<u32, Vec<Mask>> = BTreeMap::new();
        for (target, nodes) in near.iter().enumerate() {
            for seat in nodes.iter().flat_map(|nodes| &self.clusters.seats[nodes.clone()]) {
                let masks = excluded.entry(seat.cluster).or_insert_with(|| vec![0; aims.len()]);
                masks[target] |= seat.bit;
            }
        }
        let mut levels: Vec<Jobs> = self.levels.iter().map(|_| Jobs::default()).collect();
        // Distant clusters share one list of visits, so that memory does not grow as N².
        let (last, everyone) = (levels.len() - 1, 0..aims.len() as u32);
        levels[last].visits.extend((0..aims.len()).map(|target| Visit::new(target, Mask::MAX)));
        let chunk = Aim::ball(aims);
        for (index, cluster) in (0..).zip(&self.clusters.list) {
            let excluded = excluded.get(&index);
            if let (Some(chunk), None) = (chunk, excluded) {
                let apart = distance(chunk.centre, cluster.ball.centre);
                let spread = chunk.radius + cluster.ball.radius;
                let (least, most) = (whole_below(apart - spread), whole_above(apart + spread));
                if apart > spread + 8.0 && self.level_at(apart - spread) == last {
                    let visits = everyone.clone();
                    levels[last].list.push(Job { cluster: index, least, most, visits });
                    continue;
                }
            }
            for (target, aim) in aims.iter().enumerate() {
                let sources = cluster.all & !excluded.map_or(0, |masks| masks[target]);
                if sources != 0 {
                    let mut visit = Visit::new(target, sources);
                    let (level, wholes) = self.place(cluster, aim, &mut visit);
                    levels[level].add_visit(index, visit, wholes);
                }
            }
        }
        levels.iter_mut().for_each(Jobs::finish);
        levels
    }

    /// The spline reaches q steps ahead of the retarded time, and those must be known.
    fn level_at(&self, delay: f64) -> usize {
        let allowed = whole_below(delay).saturating_sub(self.half_width);
        self.levels.iter().rposition(|level| level.block <= allowed).unwrap_or(0)
    }

    /// The level of a visit, and the whole delays that its kernel reads.
    fn place(
        &self,
        cluster: &Cluster,
        aim: &Aim,
        visit: &mut Visit,
    ) -> (usize, RangeInclusive<usize>) {
        let (centre, radius) = (aim.delay(cluster.ball.centre), cluster.ball.radius);
        let (level, most) = (self.level_at(centre - radius), whole_above(centre + radius));
        let is_direct = |level: usize| self.levels[level].kernel == Kernel::Direct;
        if centre - radius >= 8.0 && level == self.level_at(centre) && !is_direct(level) {
            return (level, whole_below(centre - radius)..=most);
        }
        let octets = octet_delays(cluster, visit.sources, aim);
        let least =
            octets.iter().flatten().map(|delays| delays.start).fold(f64::INFINITY, f64::min);
        let level = self.level_at(least);
        if !is_direct(level) {
            return (level, whole_below(least)..=most);
        }
        for (first, delays) in visit.least.iter_mut().zip(octets) {
            let delays = delays.unwrap_or(least..least);
            *first = whole_below(delays.start) as u8;
            visit.span = visit.span.max(whole_above(delays.end) as u8 + 1 - *first);
        }
        let latest = visit.least.into_iter().fold(0, u8::max);
        (level, whole_below(least)..=usize::from(latest) + usize::from(visit.span) - 1)
    }
}

/// The least and the greatest delay at any listener, for each octet that has some of `sources`.
fn octet_delays(
    cluster: &Cluster,
    sources: Mask,
    aim: &Aim,
) -> [Option<Range<f64>>; CLUSTER / OCTET] {
    let position = |lane: usize| [0, 1, 2].map(|axis| cluster.position[axis].0[lane]);
    let earliest: [f64; CLUSTER] = std::array::from_fn(|lane| aim.delay(position(lane)));
    let latest = match aim.kind {
        Kind::Dual(inner) => {
            std::array::from_fn(|lane| distance(inner.position, position(lane)) + inner.lateness)
        }
        _ => earliest,
    };
    std::array::from_fn(|octet| {
        let lanes = (octet * OCTET..(octet + 1) * OCTET).filter(|lane| sources >> lane & 1 == 1);
        let delays = lanes.map(|lane| earliest[lane]..latest[lane]);
        delays.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    })
}

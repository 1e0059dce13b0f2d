//! Which sources reach which targets in blocks of which length.

use std::collections::BTreeMap;
use std::ops::Range;

use surface::vector::distance;

use super::cluster::{Cluster, Clusters, Mask, lanes_in};
use crate::target::Aim;

/// The most vectors of output that the kernel keeps in registers.
const MAX_PHASES: usize = 8;

/// A block length, and how its steps lie in vectors: step b is lane b / `phases` of vector
/// b mod `phases`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FarLevel {
    pub block: usize,
    pub phases: usize,
    pub lanes: usize,
}

impl FarLevel {
    /// The levels in use with vectors of `lanes` numbers, shortest first.
    pub fn all(lanes: usize) -> Vec<Self> {
        let level = |block: usize| Self { block, phases: block.div_ceil(lanes), lanes };
        let levels = [1, 2, 4, 8, 16, 32].map(level).into_iter();
        levels.filter(|level| level.phases <= MAX_PHASES).collect()
    }

    /// Numbers stored for each target.
    pub fn width(&self) -> usize {
        self.phases * self.lanes
    }

    /// The time for one pair and step, in multiply-adds at the peak. The factors are fitted to
    /// the benchmarks: applying the taps runs near the peak, and computing one costs about 25.
    pub fn work(&self, taps: usize, extra_taps: usize) -> f64 {
        (1.2 * (self.width() * (taps + extra_taps)) as f64
            + 25.0 * (taps * (1 + extra_taps)) as f64)
            / self.block as f64
    }

    /// Where the step `ahead` of the block's first lies among a target's numbers.
    pub fn slot(&self, ahead: usize) -> usize {
        ahead % self.phases * self.lanes + ahead / self.phases
    }
}

/// One cluster's work for one chunk of targets, at one level.
#[derive(Debug)]
pub(crate) struct Job {
    pub cluster: u32,
    /// Bounds on the whole part of every delay.
    pub least: usize,
    pub most: usize,
    /// A part of [`Jobs::visits`], or none for every source at every target.
    pub visits: Option<Range<u32>>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Visit {
    pub target: u32,
    pub sources: Mask,
}

/// The work of one chunk of targets at one level.
#[derive(Debug, Default)]
pub(crate) struct Jobs {
    pub list: Vec<Job>,
    pub visits: Vec<Visit>,
}

impl Jobs {
    /// The greatest whole delay.
    pub fn most(&self) -> Option<usize> {
        self.list.iter().map(|job| job.most).max()
    }

    fn add_visit(&mut self, cluster: u32, visit: Visit, delays: Range<f64>) {
        let next = self.visits.len() as u32;
        self.visits.push(visit);
        let (least, most) = (whole_below(delays.start), whole_above(delays.end));
        match self.list.last_mut() {
            Some(Job { cluster: last, least: low, most: high, visits: Some(visits) })
                if *last == cluster =>
            {
                (*low, *high, visits.end) = (least.min(*low), most.max(*high), next + 1);
            }
            _ => self.list.push(Job { cluster, least, most, visits: Some(next..next + 1) }),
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

/// The jobs of each level for a chunk of `aims`.
///
/// `near` lists, for each aim, the nodes that are summed elsewhere. `level_of` gives the level
/// that a whole delay allows.
pub(crate) fn schedule(
    clusters: &Clusters,
    aims: &[Aim],
    near: &[Vec<Range<usize>>],
    level_count: usize,
    level_of: impl Fn(usize) -> usize,
) -> Vec<Jobs> {
    let mut levels: Vec<Jobs> = (0..level_count).map(|_| Jobs::default()).collect();
    let mut excluded: BTreeMap<u32, Vec<Mask>> = BTreeMap::new();
    for (target, nodes) in near.iter().enumerate() {
        for seat in nodes.iter().flat_map(|nodes| &clusters.seats[nodes.clone()]) {
            excluded.entry(seat.cluster).or_insert_with(|| vec![0; aims.len()])[target] |= seat.bit;
        }
    }
    let level_at = |delay: f64| level_of(whole_below(delay));
    let chunk = Aim::ball(aims);
    for (index, cluster) in (0..).zip(&clusters.list) {
        let excluded = excluded.get(&index);
        if let (Some(chunk), None) = (chunk, excluded) {
            let apart = distance(chunk.centre, cluster.ball.centre);
            let spread = chunk.radius + cluster.ball.radius;
            let (least, most) = (whole_below(apart - spread), whole_above(apart + spread));
            if apart > spread + 8.0 && level_of(least) == level_count - 1 {
                levels[level_count - 1].list.push(Job {
                    cluster: index,
                    least,
                    most,
                    visits: None,
                });
                continue;
            }
        }
        for (target, aim) in aims.iter().enumerate() {
            let sources = cluster.all & !excluded.map_or(0, |masks| masks[target]);
            if sources == 0 {
                continue;
            }
            let centre = aim.delay(cluster.ball.centre);
            let mut delays = centre - cluster.ball.radius..centre + cluster.ball.radius;
            if delays.start < 8.0 || level_at(delays.start) != level_at(centre) {
                delays.start = least_delay(cluster, sources, aim);
            }
            let visit = Visit { target: target as u32, sources };
            levels[level_at(delays.start)].add_visit(index, visit, delays);
        }
    }
    for jobs in &mut levels {
        jobs.list.shrink_to_fit();
        jobs.visits.shrink_to_fit();
    }
    levels
}

fn least_delay(cluster: &Cluster, sources: Mask, aim: &Aim) -> f64 {
    let delay = |lane: usize| aim.delay([0, 1, 2].map(|axis| cluster.position[axis].0[lane]));
    lanes_in(sources).map(delay).fold(f64::INFINITY, f64::min)
}

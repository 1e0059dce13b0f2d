//! One level of the tree: the skeletons of its boxes, and the far jobs between them.

use std::ops::Range;

use rayon::prelude::*;

use super::boxes::TreeBox;
use super::design::{Design, LevelDesign};
use super::proxies::Proxies;
use super::skeleton::Skeleton;
use crate::Team;
use crate::far::{
    Basis, CLUSTER, Clusters, FarLevel, Jobs, MAX_GROUP, Reach, TargetGroups, distant_jobs,
};
use crate::potential::{Causality, CheckedTarget, SourcePoint, TargetKind};
use crate::simd::Real;

/// The most skeleton targets that share their windows of the history.
const CHUNK: usize = 256;
/// The part of their lanes that groups must fill, to be faster than single targets.
/// `cargo xtask bench fast` times the effect.
const LEAST_OCCUPANCY: f64 = 0.75;

#[derive(Debug)]
pub(crate) struct Level<T> {
    pub design: LevelDesign,
    /// This member's share of the boxes.
    pub sources: Vec<SourceBox<T>>,
    /// The skeleton sources of the members before it.
    pub first_source: usize,
    /// The skeleton sources of all boxes in turn, which are the unknowns of this level's history.
    pub clusters: Clusters<T>,
    pub far_levels: Vec<FarLevel>,
    /// Those of them that have any jobs.
    pub used: Vec<usize>,
    /// One for each cluster.
    pub reaches: Vec<Reach>,
    pub targets: Vec<TargetBox<T>>,
}

#[derive(Debug)]
pub(crate) struct SourceBox<T> {
    /// The unknown of the level below that each candidate is.
    pub inputs: Vec<usize>,
    pub skeleton: Skeleton<T>,
}

#[derive(Debug)]
pub(crate) struct TargetBox<T> {
    /// Its candidates are the skeletons of these boxes of the level below, in turn.
    pub children: Range<usize>,
    pub skeleton: Skeleton<T>,
    pub chunks: Vec<SkeletonChunk<T>>,
}

#[derive(Debug)]
pub(crate) struct SkeletonChunk<T> {
    pub targets: Vec<CheckedTarget>,
    /// There are none if the targets lie too far apart for groups.
    pub groups: TargetGroups<T>,
    /// One for each far level.
    pub jobs: Vec<Jobs>,
}

/// The boxes of one level.
pub(crate) struct LevelBoxes<'a> {
    pub index: usize,
    pub sources: &'a [TreeBox],
    pub targets: &'a [TreeBox],
    /// For each of the `targets`, the `sources` that act on it at this level.
    pub partners: &'a [Vec<usize>],
}

/// The points that the boxes of a level choose from.
pub(crate) struct Candidates {
    pub sources: Vec<SourcePoint>,
    /// For each box, its `sources`.
    pub inputs: Vec<Vec<usize>>,
    pub targets: Vec<Vec<CheckedTarget>>,
}

impl Candidates {
    /// Joins those of the children of each of `boxes`.
    pub fn join(&mut self, boxes: &LevelBoxes) {
        self.inputs = boxes
            .sources
            .iter()
            .map(|parent| self.inputs[parent.children.clone()].concat())
            .collect();
        self.targets = boxes
            .targets
            .iter()
            .map(|parent| self.targets[parent.children.clone()].concat())
            .collect();
    }

    /// The skeletons of a `share` of the `boxes` of sources.
    fn source_boxes<T: Real>(
        &self,
        design: &Design,
        boxes: &LevelBoxes,
        share: Range<usize>,
    ) -> Vec<SourceBox<T>> {
        let (inputs, own) = (&self.inputs[share.clone()], &boxes.sources[share]);
        let points = |index: usize| inputs[index].iter().map(|&k| self.sources[k]);
        let positions = |index| points(index).map(|point| point.position).collect();
        let sketch = |index: usize, size| {
            let proxies = Proxies::new(
                design.instructions,
                &design.levels[boxes.index],
                own[index].ball,
                size,
            );
            proxies.of_sources(&points(index).collect::<Vec<_>>())
        };
        let positions: Vec<_> = (0..own.len()).map(positions).collect();
        let all = inputs.iter().cloned().zip(Skeleton::all(&positions, |_| true, sketch));
        all.map(|(inputs, skeleton)| SourceBox { inputs, skeleton }).collect()
    }

    /// Those of the `boxes` of targets. Directions are all kept.
    fn target_skeletons<T: Real>(&self, design: &Design, boxes: &LevelBoxes) -> Vec<Skeleton<T>> {
        let positions =
            |own: &Vec<CheckedTarget>| own.iter().map(|target| target.position).collect();
        let are_points =
            |index: usize| !matches!(self.targets[index][0].kind, TargetKind::Direction { .. });
        let sketch = |index: usize, size| {
            let (level, ball) = (&design.levels[boxes.index], boxes.targets[index].ball);
            Proxies::new(design.instructions, level, ball, size).of_targets(&self.targets[index])
        };
        Skeleton::all(&self.targets.iter().map(positions).collect::<Vec<_>>(), are_points, sketch)
    }

    /// Keeps of the sources those of some skeletons, and of the other members'. Returns how many precede its own.
    fn keep<T>(&mut self, boxes: &[SourceBox<T>], team: &dyn Team) -> usize {
        let kept = boxes.iter().flat_map(|SourceBox { inputs, skeleton }| {
            skeleton.kept.iter().map(|&k| inputs[k as usize] as f64)
        });
        let kept: Vec<f64> = kept.collect();
        self.sources = team.gather(&kept).iter().map(|&k| self.sources[k as usize]).collect();
        let counts: Vec<f64> = boxes.iter().map(|own| own.skeleton.kept.len() as f64).collect();
        let mut unknowns = 0..;
        let of_box = |&count: &f64| unknowns.by_ref().take(count as usize).collect();
        self.inputs = team.gather(&counts).iter().map(of_box).collect();
        team.gather(&[kept.len() as f64])[..team.member()].iter().sum::<f64>() as usize
    }
}

impl<T: Real> Level<T> {
    /// Leaves of the `candidates` only its skeletons.
    pub fn new(
        design: &Design,
        basis: &Basis<T>,
        boxes: &LevelBoxes,
        candidates: &mut Candidates,
        team: &dyn Team,
    ) -> Self {
        let own = &design.levels[boxes.index];
        let sources = candidates.source_boxes(design, boxes, team.share_of(boxes.sources.len()));
        let first_source = candidates.keep(&sources, team);
        let (mut members, mut ranges) = (Vec::new(), Vec::new());
        for kept in &candidates.inputs {
            ranges.push(members.len()..members.len() + kept.len().div_ceil(CLUSTER));
            members.extend(kept.chunks(CLUSTER).map(<[usize]>::to_vec));
        }
        let clusters = Clusters::new(&candidates.sources, &members);

        let mut far_levels = FarLevel::distant(T::lanes(design.instructions), own.lead);
        if design.causality == Causality::Known {
            far_levels.retain(|level| level.block <= design.block);
            far_levels.drain(..far_levels.len() - 1);
        }
        let skeletons = candidates.target_skeletons(design, boxes);
        let target =
            |((index, skeleton), points): ((usize, Skeleton<T>), &mut Vec<CheckedTarget>)| {
                let (of, partners) = (&boxes.targets[index], &boxes.partners[index]);
                *points = skeleton.kept.iter().map(|&k| points[k as usize]).collect();
                let partners: Vec<_> =
                    partners.iter().map(|&source| ranges[source].clone()).collect();
                let chunk = |targets: &[CheckedTarget]| {
                    let lanes = T::wide_lanes(design.instructions);
                    let mut groups = TargetGroups::new(targets, lanes);
                    if (targets.len() as f64) < LEAST_OCCUPANCY * (lanes * groups.list.len()) as f64
                    {
                        groups = TargetGroups::default();
                    }
                    let jobs = distant_jobs(
                        &clusters,
                        &partners,
                        targets,
                        &groups.list,
                        &far_levels,
                        basis.half_width,
                    );
                    SkeletonChunk { targets: targets.to_vec(), groups, jobs }
                };
                let size =
                    points.len().div_ceil(points.len().div_ceil(CHUNK)).next_multiple_of(MAX_GROUP);
                TargetBox {
                    children: of.children.clone(),
                    skeleton,
                    chunks: points.chunks(size).map(chunk).collect(),
                }
            };
        let targets = skeletons.into_par_iter().enumerate().zip(&mut candidates.targets);
        let targets: Vec<TargetBox<T>> = targets.with_max_len(1).map(target).collect();
        let mut reaches = vec![Reach::default(); clusters.list.len()];
        let lead = if design.causality == Causality::Known {
            -(design.block as isize)
        } else {
            own.lead as isize
        };
        for chunk in targets.iter().flat_map(|target| &target.chunks) {
            for (jobs, level) in chunk.jobs.iter().zip(&far_levels) {
                Reach::include(&mut reaches, jobs, basis, level.block, lead);
            }
        }
        let chunks = targets.iter().flat_map(|target| &target.chunks);
        let has_jobs = |&k: &usize| chunks.clone().any(|chunk| !chunk.jobs[k].list.is_empty());
        let used = (0..far_levels.len()).filter(has_jobs).collect();
        Self {
            design: own.clone(),
            sources,
            first_source,
            clusters,
            far_levels,
            used,
            reaches,
            targets,
        }
    }

    /// The strengths of all skeletons, step after step, from the `states` of the level below.
    pub fn gather(&self, states: &[Option<&[f64]>], team: &dyn Team) -> Vec<f64> {
        let gather = |SourceBox { inputs, skeleton }: &SourceBox<T>| {
            skeleton
                .gather(states.len(), |k, step| states[step].map_or(0.0, |state| state[inputs[k]]))
        };
        let boxes: Vec<_> = self.sources.par_iter().map(gather).collect();
        let size = self.clusters.addresses.len();
        let mut strengths = vec![0.0; states.len() * size];
        for (step, all) in strengths.chunks_exact_mut(size).enumerate() {
            let own = boxes.iter().flat_map(|strengths| strengths.col_as_slice(step));
            all[self.first_source..].iter_mut().zip(own).for_each(|(slot, value)| *slot = *value);
        }
        team.add_up(&mut strengths);
        strengths
    }

    /// Divides the `values` at the candidates of each box, a `block` for each, among its children on the level `below`.
    pub fn hand_down(&self, below: &Self, block: usize, values: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut children = Vec::new();
        for (target, values) in self.targets.iter().zip(values) {
            let mut rest = &values[..];
            for child in &below.targets[target.children.clone()] {
                children.extend(
                    rest.split_off(..block * child.skeleton.kept.len()).map(<[f64]>::to_vec),
                );
            }
        }
        children
    }
}

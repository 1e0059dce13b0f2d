//! One level of the tree: the skeletons of its boxes, and the far jobs between them.

use std::ops::Range;

use rayon::prelude::*;

use super::boxes::TreeBox;
use super::design::{Design, LevelDesign};
use super::proxies::Proxies;
use super::skeleton::Skeleton;
use crate::far::{CLUSTER, Clusters, DelayBounds, FarLevel, Jobs, Scheduler};
use crate::potential::{Causality, CheckedTarget, SourcePoint, TargetKind};
use crate::simd::Real;

/// The most skeleton targets that share their windows of the history.
const CHUNK: usize = 256;
/// A box with more candidates keeps them all, since the choice takes the cube of their number. Only points that
/// fill a volume come to so many.
const MOST_CANDIDATES: usize = 2500;

#[derive(Debug)]
pub(crate) struct Level<T> {
    pub design: LevelDesign,
    pub sources: Vec<SourceBox<T>>,
    /// The skeleton sources of all boxes in turn, which are the unknowns of this level's history.
    pub clusters: Clusters<T>,
    pub far_levels: Vec<FarLevel>,
    pub delay_bounds: Vec<Vec<Option<DelayBounds>>>,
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
    pub chunks: Vec<SkeletonChunk>,
}

#[derive(Debug)]
pub(crate) struct SkeletonChunk {
    pub targets: Vec<CheckedTarget>,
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

    /// Keeps of the sources those of some skeletons.
    fn keep<T>(&mut self, boxes: &[SourceBox<T>]) {
        let mut kept = Vec::new();
        for SourceBox { inputs, skeleton } in boxes {
            self.inputs.push((kept.len()..kept.len() + skeleton.kept.len()).collect());
            kept.extend(skeleton.kept.iter().map(|&k| self.sources[inputs[k as usize]]));
        }
        self.sources = kept;
    }
}

impl<T: Real> Level<T> {
    /// Leaves of the `candidates` only its skeletons.
    pub fn new(design: &Design, boxes: &LevelBoxes, candidates: &mut Candidates) -> Self {
        let own = &design.levels[boxes.index];
        let proxies = |of: &TreeBox, count: usize| {
            (count <= MOST_CANDIDATES)
                .then(|| Proxies::new(design.instructions, own, of.ball, count))
        };
        let inputs = std::mem::take(&mut candidates.inputs);
        let source = |(of, inputs): (&TreeBox, Vec<usize>)| {
            let points: Vec<_> = inputs.iter().map(|&k| candidates.sources[k]).collect();
            let skeleton = match proxies(of, points.len()) {
                Some(proxies) => {
                    Skeleton::new(proxies.of_sources(&points), &|k| points[k].position)
                }
                None => Skeleton::whole(points.len()),
            };
            SourceBox { inputs, skeleton }
        };
        let sources: Vec<SourceBox<T>> =
            boxes.sources.par_iter().zip(inputs).with_max_len(1).map(source).collect();
        candidates.keep(&sources);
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
        let scheduler = Scheduler {
            clusters: &clusters,
            levels: &far_levels,
            stages: &[],
            half_width: design.degree.half_width(),
            is_lagrange: false,
        };
        let target =
            |((of, points), partners): ((&TreeBox, &mut Vec<CheckedTarget>), &Vec<usize>)| {
                let is_direction = matches!(points[0].kind, TargetKind::Direction { .. });
                let skeleton = match proxies(of, points.len()).filter(|_| !is_direction) {
                    Some(proxies) => {
                        Skeleton::new(proxies.of_targets(points), &|k| points[k].position)
                    }
                    None => Skeleton::whole(points.len()),
                };
                *points = skeleton.kept.iter().map(|&k| points[k as usize]).collect();
                let partners: Vec<_> =
                    partners.iter().map(|&source| ranges[source].clone()).collect();
                let chunk = |targets: &[CheckedTarget]| SkeletonChunk {
                    jobs: scheduler.distant_jobs(targets, &partners),
                    targets: targets.to_vec(),
                };
                let size = points.len().div_ceil(points.len().div_ceil(CHUNK));
                TargetBox {
                    children: of.children.clone(),
                    skeleton,
                    chunks: points.chunks(size).map(chunk).collect(),
                }
            };
        let targets = boxes.targets.par_iter().zip(&mut candidates.targets).zip(boxes.partners);
        let targets: Vec<TargetBox<T>> = targets.with_max_len(1).map(target).collect();
        let jobs = targets.iter().flat_map(|target| &target.chunks).map(|chunk| &chunk.jobs[..]);
        let delay_bounds = DelayBounds::of(jobs, far_levels.len(), clusters.list.len());
        Self { design: own.clone(), sources, clusters, far_levels, delay_bounds, targets }
    }
}

//! The part of a fast sum that all runs share: its levels, and what it leaves to the direct sum.

use std::ops::Range;
use std::sync::Arc;

use dspline::{DelayLine, UniformSpline};
use marching::largest;

use super::boxes::{Boxes, Separation, TreeBox};
use super::candidates::{Candidates, LevelBoxes};
use super::design::Design;
use super::level::Level;
use super::partners::Partners;
use crate::far::{Basis, CLUSTER, MAX_GROUP, Polynomial, Reach};
use crate::groups::{compact_groups, in_nested_order, skewed};
use crate::near::near_reach;
use crate::potential::{Causality, CheckedTarget, SourcePoint};
use crate::simd::Real;
use crate::{Layers, Team, parallel};

/// What a tree is built over.
pub(crate) struct Points<'a> {
    /// One for each node.
    pub sources: &'a [SourcePoint],
    /// The nodes of each cluster of sources.
    pub cluster_nodes: &'a [Vec<usize>],
    /// All targets of the operator.
    pub targets: &'a [CheckedTarget],
    /// The indices of this member's targets, in regions that each hold one kind.
    pub regions: Vec<Vec<usize>>,
}

/// A box of targets of the lowest level.
pub(crate) struct Leaf {
    /// The index of each target among all those of the operator.
    pub indices: Vec<usize>,
    /// The clusters that are too close for skeletons, and must be summed directly.
    pub close_clusters: Vec<Range<usize>>,
}

/// The skeletons of a fast sum, and the jobs between them.
#[derive(Debug)]
pub(crate) struct Tree<T> {
    pub design: Design,
    pub(super) basis: Basis<T>,
    /// The levels, from the lowest. There are none if no boxes are far enough apart.
    pub(super) levels: Vec<Level<T>>,
    pub(super) team: Arc<dyn Team>,
    /// The oldest lag of the density that any level depends on, in any member of the team.
    pub depth: usize,
}

impl<T: Real> Tree<T> {
    /// The tree of a `design` over some `points`, and its leaves.
    pub fn new(layers: &Layers, design: Design, points: Points) -> (Self, Vec<Leaf>) {
        let Points { sources, cluster_nodes, targets, regions } = points;
        let team = &*layers.team;

        let source_position = |node: usize| sources[node].position;
        let all_sources = 0..cluster_nodes.len();
        let source_boxes = Boxes::new(&design, cluster_nodes, &[all_sources], &source_position);

        let target_position = |index: usize| targets[index].position;
        let (target_clusters, roots) = cluster_regions(targets, regions);
        let target_boxes = Boxes::new(&design, &target_clusters, &roots, &target_position);

        let partners = find_partners(layers, &design, &source_boxes, &target_boxes, targets);
        let leaves = leaves(&source_boxes, &target_boxes, &partners, targets);

        let nodes_of = |source: &TreeBox| source_boxes.points(&source.clusters).collect();
        let targets_of = |leaf: &Leaf| leaf.indices.iter().map(|&index| targets[index]).collect();
        let mut candidates = Candidates {
            sources: sources.to_vec(),
            source_indices: source_boxes.levels[0].iter().map(nodes_of).collect(),
            targets: leaves.iter().map(targets_of).collect(),
        };

        let basis = basis(&design, targets);
        let mut levels = Vec::new();
        for (level, partners) in partners.distant.iter().enumerate() {
            let sources = &source_boxes.levels[level];
            let targets = &target_boxes.levels[level];
            let boxes = LevelBoxes { level, sources, targets, partners };
            if level > 0 {
                candidates.join(&boxes);
            }
            levels.push(Level::new(&design, &basis, &boxes, &mut candidates, team));
        }

        // The lowest level reads the state of the run, in which each node has its column.
        if let Some(lowest) = levels.first_mut() {
            for node in lowest.sources.iter_mut().flat_map(|source| &mut source.columns) {
                *node = layers.column(*node);
            }
        }

        let depth = depth(&levels, team);
        (Self { design, basis, levels, team: layers.team.clone(), depth }, leaves)
    }
}

/// The targets of all `regions` in clusters, and the range of clusters of each region.
fn cluster_regions(
    targets: &[CheckedTarget],
    regions: Vec<Vec<usize>>,
) -> (Vec<Vec<usize>>, Vec<Range<usize>>) {
    let mut clusters = Vec::new();
    let mut of_regions = Vec::new();
    for mut region in regions {
        let first = clusters.len();
        clusters.extend(compact_groups(&mut region, CLUSTER, &|k| skewed(targets[k].position)));
        of_regions.push(first..clusters.len());
    }
    (clusters, of_regions)
}

/// Decides which boxes are far enough apart to act through their skeletons.
fn find_partners(
    layers: &Layers,
    design: &Design,
    source_boxes: &Boxes,
    target_boxes: &Boxes,
    targets: &[CheckedTarget],
) -> Partners {
    // The weights of the near rules are stored, so their zone must lie within the direct sum's.
    let near_zone = |source: &TreeBox| {
        let patches = source_boxes.points(&source.clusters).map(|node| layers.grid.patch_of(node));
        patches.map(|patch| near_reach(layers, patch)).fold(0.0, f64::max)
    };
    let near_zones: Vec<Vec<f64>> =
        source_boxes.levels.iter().map(|boxes| parallel::map(boxes, near_zone)).collect();

    let is_distant = |level: usize, target: &TreeBox, source: usize| {
        let first_target = &targets[target_boxes.clusters[target.clusters.start][0]];
        let separation = Separation {
            gap: design.levels[level].gap.max(near_zones[level][source]),
            clearance: design.levels[level].clearance(),
        };
        let source = &source_boxes.levels[level][source];
        first_target.is_direction() || separation.holds(source_boxes, source, target_boxes, target)
    };
    Partners::new(source_boxes, target_boxes, &is_distant, &*layers.team)
}

fn leaves(
    source_boxes: &Boxes,
    target_boxes: &Boxes,
    partners: &Partners,
    targets: &[CheckedTarget],
) -> Vec<Leaf> {
    let mut leaves = Vec::new();
    for (target, close) in target_boxes.levels[0].iter().zip(&partners.close) {
        let indices = target_boxes.points(&target.clusters).collect();
        let close_boxes = close.iter().map(|&source| &source_boxes.levels[0][source]);
        leaves.push(Leaf {
            indices: in_nested_order(indices, MAX_GROUP, &|k| skewed(targets[k].position)),
            close_clusters: close_boxes.map(|source| source.clusters.clone()).collect(),
        });
    }
    leaves
}

/// What the series of the skeletons are read through at some `targets`. Only those of a boundary
/// operator are low-passed, as a polynomial needs.
fn basis<T: Real>(design: &Design, targets: &[CheckedTarget]) -> Basis<T> {
    let half_width = design.degree.half_width();
    match design.causality {
        Causality::Causal => {
            Basis::of_polynomial(&Polynomial::new(half_width, &design.allowance, targets))
        }
        Causality::Known => {
            let spline = DelayLine::new(&UniformSpline::new(design.degree));
            Basis::new(&spline, &spline, half_width)
        }
    }
}

/// The oldest lag of the density that any of the `levels` depends on, in any member of the `team`.
fn depth<T>(levels: &[Level<T>], team: &dyn Team) -> usize {
    // The filters read their whole length, which is twice their lead, behind each of their outputs.
    let depth = |level: &Level<T>| (Reach::deepest(&level.reaches) + 2 * level.design.lead) as f64;
    let own_depths: Vec<f64> = levels.iter().map(depth).collect();
    largest(&team.gather(&own_depths)) as usize
}

//! The immutable part of a matrix-free operator: clusters, schedules and stored near weights.

use std::ops::Range;
use std::sync::Arc;

use marching::Entry;
use rayon::prelude::*;

use super::chunk::{Chunk, ChunkMaker};
use super::partition::{chunks, regions};
use crate::far::{
    Basis, Clusters, DelayBounds, FarLevel, FarSum, FilteredHistory, Input, ScaledHistory,
    Scheduler, cluster_members,
};
use crate::fast::{Design, Leaf, Points, Summation, Tree};
use crate::near::{NearLevel, NearWeights, RowSums};
use crate::potential::{Causality, CheckedTarget, FilterStage};
use crate::simd::Real;
use crate::{InstructionSet, Layers, Team};

#[derive(Debug)]
pub(crate) struct MatrixFree<T> {
    pub instructions: InstructionSet,
    team: Arc<dyn Team>,
    pub causality: Causality,
    pub clusters: Clusters<T>,
    /// For the plain input, the dissipative one and the filtered ones.
    bases: [Basis<T>; 3],
    pub stages: Vec<FilterStage>,
    pub patches: Vec<Range<usize>>,
    pub far_levels: Vec<FarLevel>,
    /// For each level and cluster, the delays that its jobs read, if it has any.
    pub delay_bounds: Vec<Vec<Option<DelayBounds>>>,
    /// Their lags end with the oldest that any target has.
    pub near_levels: Vec<NearLevel>,
    pub chunks: Vec<Chunk>,
    /// The fast sum, whose leaves are the chunks.
    pub tree: Option<Tree<T>>,
}

impl<T: Real> MatrixFree<T> {
    pub fn new(
        layers: &Layers,
        targets: &[CheckedTarget],
        causality: Causality,
        Summation { fast, stored, .. }: Summation,
    ) -> Self {
        let sources = layers.source_points();
        let members = cluster_members(&sources, layers.source_nodes());
        let clusters = Clusters::new(&sources, &members);
        let row_sums = RowSums::new(layers, &sources, targets, fast.is_some());
        let (tree, leaves) = match fast {
            Some(fast) => {
                let regions = regions(targets, &*layers.team);
                let points = Points { sources: &sources, clusters: &members, targets, regions };
                let (tree, mut leaves) =
                    Tree::new(layers, Design::new(layers, fast, causality), points);
                if let Some(row_sums) = &row_sums {
                    let angles = tree
                        .static_sums(row_sums.is_counted.iter().map(|&is| f64::from(is)).collect());
                    leaves
                        .iter_mut()
                        .zip(angles)
                        .for_each(|(leaf, angles)| leaf.distant_angles = angles);
                }
                (Some(tree), leaves)
            }
            None => {
                let all = 0..members.len();
                let leaf = |indices| Leaf {
                    indices,
                    clusters: vec![all.clone()],
                    distant_angles: Vec::new(),
                };
                (None, chunks(targets, &*layers.team).into_iter().map(leaf).collect())
            }
        };
        let stages = layers.stages(causality);
        let mut far_levels = FarLevel::all(T::lanes(layers.instructions()), stages);
        far_levels
            .iter_mut()
            .for_each(|level| *level = level.widened(T::wide_lanes(layers.instructions())));
        let mut near_levels = NearLevel::all(causality);
        if causality == Causality::Known {
            far_levels.drain(..far_levels.len() - 1);
        }
        let half_width = layers.degree.half_width();
        let [plain, dissipative] =
            layers.lines.each_ref().map(|line| Basis::new(&layers.lines[0], line, half_width));
        let is_lagrange = fast.is_some();
        let filtered = if is_lagrange {
            Basis::lagrange(&layers.lines[0], half_width)
        } else {
            Basis::new(&layers.lines[0], &layers.lines[0], half_width)
        };
        let maker = ChunkMaker {
            targets,
            weights: NearWeights::new(layers, &sources, targets, causality),
            row_sums,
            members: &members,
            scheduler: Scheduler {
                clusters: &clusters,
                levels: &far_levels,
                stages,
                half_width,
                is_lagrange,
            },
            near_levels: &near_levels,
            stored,
            causality,
        };
        let chunks: Vec<Chunk> =
            leaves.into_par_iter().with_max_len(1).map(|leaf| maker.make(leaf)).collect();
        for (index, level) in near_levels.iter_mut().enumerate() {
            let oldest = chunks.iter().filter_map(|chunk| chunk.near.oldest_lag(index)).max();
            level.lags.end = oldest.map_or(0, |lag| lag + 1);
        }
        let jobs = chunks.iter().map(|chunk| &chunk.far[..]);
        let delay_bounds = DelayBounds::of(jobs, far_levels.len(), clusters.list.len());
        Self {
            instructions: layers.instructions(),
            team: layers.team.clone(),
            delay_bounds,
            causality,
            clusters,
            bases: [plain, dissipative, filtered],
            stages: stages.to_vec(),
            patches: (0..layers.grid.patches().len()).map(|p| layers.grid.nodes_of(p)).collect(),
            far_levels,
            near_levels,
            chunks,
            tree,
        }
    }

    /// The far sum of one level, for the block that starts at `step`.
    pub fn far_sum<'a>(
        &'a self,
        level: usize,
        history: ScaledHistory<'a>,
        filtered: &'a [FilteredHistory],
        step: usize,
    ) -> FarSum<'a, T> {
        let (Self { instructions, clusters, .. }, level) = (self, self.far_levels[level]);
        let (steps, step) = match level.input {
            Input::Filtered(stage) => {
                filtered[stage].at(step).expect("the filters are updated before each sum")
            }
            Input::Plain | Input::Dissipative => (history.steps, step),
        };
        FarSum {
            instructions: *instructions,
            clusters,
            basis: self.basis(level.input),
            level,
            history: ScaledHistory { steps, ..history },
            step,
        }
    }

    fn basis(&self, input: Input) -> &Basis<T> {
        match input {
            Input::Plain => &self.bases[0],
            Input::Dissipative => &self.bases[1],
            Input::Filtered(_) => &self.bases[2],
        }
    }

    /// The oldest lag at which `input` is read, or one more, if it is read at all.
    pub fn far_depth(&self, input: Input) -> Option<usize> {
        let levels = self
            .far_levels
            .iter()
            .zip(&self.delay_bounds)
            .filter(|(level, _)| level.input == input);
        let most = levels
            .flat_map(|(_, bounds)| bounds.iter().flatten())
            .map(|bounds| bounds.most)
            .max()?;
        Some(self.basis(input).lags(most).end.max(self.basis(input).lags(0).end))
    }

    /// The oldest lag with a stored weight.
    pub fn near_depth(&self) -> usize {
        self.near_levels.iter().map(|level| level.lags.end.saturating_sub(1)).max().unwrap_or(0)
    }

    /// The oldest lag with a weight, or a little more.
    pub fn depth(&self) -> usize {
        let filtered = self.stages.iter().enumerate().map(|(k, stage)| {
            let half_length = stage.filter.half_length();
            Some(self.far_depth(Input::Filtered(k))?.max(half_length + 1) + half_length)
        });
        let unfiltered = [Input::Plain, Input::Dissipative].map(|input| self.far_depth(input));
        filtered
            .chain(unfiltered)
            .chain([self.tree.as_ref().map(|tree| tree.depth)])
            .flatten()
            .fold(self.near_depth(), usize::max)
    }

    /// Writes the weights of lag 0 times `state`.
    pub fn present(&self, state: &[f64], out: &mut [f64]) {
        let state = self.clusters.by_octets(state);
        let product = |chunk: usize| self.chunks[chunk].near.present(self.instructions, &state);
        self.collect(product, out);
    }

    /// Writes the diagonal of lag 0.
    pub fn present_diagonal(&self, out: &mut [f64]) {
        let diagonal = |chunk: usize| {
            let Chunk { indices, near, .. } = &self.chunks[chunk];
            let mut diagonal = vec![0.0; indices.len()];
            near.present_entries(&self.clusters, |Entry { row, column: node, value }| {
                if indices[row] % self.clusters.addresses.len() == node {
                    diagonal[row] = value;
                }
            });
            diagonal
        };
        self.collect(diagonal, out);
    }

    /// Visits the weights of lag 0, those of other members too.
    pub fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        let mut shared = Vec::new();
        let is_shared = self.team.members() > 1;
        for chunk in &self.chunks {
            chunk.near.present_entries(&self.clusters, |Entry { row: index, column, value }| {
                let row = chunk.indices[index];
                if is_shared {
                    shared.extend([row as f64, column as f64, value]);
                } else {
                    visit(Entry { row, column, value });
                }
            });
        }
        for &[row, column, value] in self.team.gather(&shared).as_chunks().0 {
            visit(Entry { row: row as usize, column: column as usize, value });
        }
    }

    /// Puts the `values` of each chunk, and those of the other members, in their places.
    pub fn collect(&self, values: impl Fn(usize) -> Vec<f64> + Sync, out: &mut [f64]) {
        let values: Vec<_> =
            (0..self.chunks.len()).into_par_iter().with_max_len(1).map(&values).collect();
        out.fill(0.0);
        for (chunk, values) in self.chunks.iter().zip(values) {
            chunk.indices.iter().zip(values).for_each(|(&index, value)| out[index] = value);
        }
        self.team.add_up(out);
    }
}

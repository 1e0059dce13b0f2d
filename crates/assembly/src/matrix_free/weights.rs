//! The part of a matrix-free operator that all runs share: clusters, jobs and stored near weights.

use std::ops::Range;
use std::sync::Arc;

use marching::Entry;

use super::chunk::{Chunk, ChunkMaker, ChunkPlan};
use super::partition::{chunks, divides_sources, regions};
use crate::far::{
    Basis, Clusters, FarTask, FarTier, Input, Method, Polynomial, Reach, Scheduler, Tiering,
    cluster_members, longest_block,
};
use crate::fast::{Design, Leaf, Points, Summation, Tree};
use crate::limits::LONGEST_BLOCK;
use crate::near::{LagBand, NearWeights, Portion, RowSums, SharedGroup, SharedRuns};
use crate::potential::{Causality, CheckedTarget, FilterStage, SourcePatch};
use crate::ranges::hull;
use crate::simd::Real;
use crate::{Alone, InstructionSet, Layers, Team, parallel};

/// This member's part of a matrix-free operator, whose far kernels have the precision `T`.
#[derive(Debug)]
pub(crate) struct MatrixFree<T> {
    pub(super) instructions: InstructionSet,
    team: Arc<dyn Team>,
    pub(super) causality: Causality,
    pub(super) chunks: Vec<Chunk<T>>,

    pub(super) clusters: Clusters<T>,
    bases: Bases<T>,
    pub(super) stages: Vec<FilterStage>,
    pub(super) tiers: Vec<FarTier>,
    /// For each [series](Input::series), the reach of each cluster.
    pub(super) reaches: Vec<Vec<Reach>>,

    /// Each input whose splines any job evaluates, with the intervals of each cluster that are read.
    pub(super) expanded: Vec<(Input, Vec<Range<usize>>)>,
    pub(super) patches: Vec<SourcePatch>,
    /// The bands of near weights. Each ends with the oldest lag that any target has in it.
    pub(super) bands: Vec<LagBand>,
    /// The near weights that congruent targets share.
    pub(super) shared: SharedRuns,
    /// The targets that read the shared weights.
    shared_groups: Vec<SharedGroup>,

    /// The skeletons of a fast sum. The leaves of the tree are the chunks.
    pub(super) tree: Option<Tree<T>>,
}

/// Some targets with some of their terms, which one thread sums at a time.
#[derive(Debug, Clone, Copy)]
pub(super) enum Part<'a, T> {
    /// The far pairs of a chunk, and the near weights that its targets do not share.
    Chunk(&'a Chunk<T>),
    /// The shared near weights of some congruent targets.
    Shared(&'a SharedGroup),
}

impl<'a, T> Part<'a, T> {
    /// The index of each of its targets among all those of the operator.
    pub fn indices(self) -> &'a [usize] {
        match self {
            Self::Chunk(chunk) => &chunk.indices,
            Self::Shared(group) => &group.indices,
        }
    }
}

/// The basis that each [`Input`] is read through.
#[derive(Debug)]
struct Bases<T> {
    plain: Basis<T>,
    dissipative: Basis<T>,
    filtered: Basis<T>,
}

impl<T: Real> Bases<T> {
    /// Low-passed sources are read through the spline too, unless there is a `polynomial` for them.
    fn new(layers: &Layers, polynomial: Option<Polynomial>) -> Self {
        let [spline, dissipative] = &layers.lines;
        let half_width = layers.degree.half_width();
        Self {
            plain: Basis::new(spline, spline, half_width),
            dissipative: Basis::new(spline, dissipative, half_width),
            filtered: match polynomial {
                Some(polynomial) => Basis::of_polynomial(&polynomial),
                None => Basis::new(spline, spline, half_width),
            },
        }
    }

    fn of(&self, input: Input) -> &Basis<T> {
        match input {
            Input::Plain => &self.plain,
            Input::Dissipative => &self.dissipative,
            Input::Filtered(_) => &self.filtered,
        }
    }
}

impl<T: Real> MatrixFree<T> {
    pub fn new(
        layers: &Layers,
        targets: &[CheckedTarget],
        causality: Causality,
        summation: Summation,
    ) -> Self {
        let Summation { fast, storage, .. } = summation;
        let instructions = layers.instructions();
        let sources = layers.source_points();
        let cluster_nodes = cluster_members(&sources, layers.source_nodes());
        let clusters = Clusters::new(&sources, &cluster_nodes).reading(|node| layers.column(node));
        let row_sums = RowSums::new(layers, &sources, targets, fast);

        // A fast sum takes the distant clusters away from each chunk.
        let (tree, plans) = match fast {
            Some(accuracy) => {
                let regions = regions(targets, &*layers.team);
                let points =
                    Points { sources: &sources, cluster_nodes: &cluster_nodes, targets, regions };
                let design = Design::new(layers, accuracy, causality);
                let (tree, leaves) = Tree::new(layers, design, points);
                let plans = plan_fast_sum(&tree, leaves, row_sums.as_ref());
                (Some(tree), plans)
            }
            None => (None, plan_direct_sum(&*layers.team, targets, cluster_nodes.len(), causality)),
        };

        let stages = layers.stages(causality);
        let half_width = layers.degree.half_width();
        let allowance = summation.allowance(stages);
        let polynomial = allowance.map(|own| Polynomial::new(half_width, &own, targets));
        let bases = Bases::new(layers, polynomial);
        let interpolant = bases.filtered.interpolant;
        let tiers = FarTier::all(causality, stages, longest_block::<T>(instructions));
        let tiering = Tiering::new(&tiers, stages, half_width, interpolant, instructions);

        let bands = LagBand::all(causality);
        let own_targets: Vec<usize> =
            plans.iter().flat_map(|plan| &plan.indices).copied().collect();
        let near_weights = NearWeights::new(layers, &sources, targets, causality)
            .rounded_for(storage)
            .sharing(targets, &own_targets, &bands, storage);

        let maker = ChunkMaker {
            targets,
            near_weights,
            row_sums,
            cluster_nodes: &cluster_nodes,
            scheduler: Scheduler { clusters: &clusters, tiering },
            bands: &bands,
            causality,
            storage,
            lanes: T::lanes(instructions),
        };
        let made = parallel::map(plans, |plan| maker.make(plan));
        let (chunks, shared_rows): (Vec<_>, Vec<_>) = made.into_iter().unzip();
        let shared = maker.near_weights.into_shared();

        let weights = Self {
            instructions,
            team: layers.team.clone(),
            causality,
            clusters,
            bases,
            stages: stages.to_vec(),
            tiers,
            reaches: Vec::new(),
            expanded: Vec::new(),
            patches: layers.source_patches(),
            bands: used_lags(bands, &chunks, &shared),
            chunks,
            shared,
            shared_groups: SharedGroup::all(shared_rows.into_iter().flatten().collect()),
            tree,
        };

        let inputs = [Input::Plain, Input::Dissipative].into_iter();
        let expanded = inputs.filter_map(|input| Some((input, weights.expanded_intervals(input)?)));
        Self { reaches: weights.find_reaches(), expanded: expanded.collect(), ..weights }
    }

    /// How far back the jobs of all chunks read each cluster, in each series.
    fn find_reaches(&self) -> Vec<Vec<Reach>> {
        let unread = vec![Reach::default(); self.clusters.list.len()];
        let mut reaches = vec![unread; self.stages.len() + 1];

        for chunk in &self.chunks {
            for (tier, jobs) in self.tiers.iter().zip(&chunk.far) {
                let lead = match self.causality {
                    Causality::Causal => tier.input.lead(&self.stages) as isize,
                    Causality::Known => -(LONGEST_BLOCK as isize),
                };
                let basis = self.bases.of(tier.input);
                Reach::include(&mut reaches[tier.input.series()], jobs, basis, tier.block, lead);
            }
        }
        reaches
    }

    /// The basis that an `input` is read through.
    pub(super) fn basis(&self, input: Input) -> &Basis<T> {
        self.bases.of(input)
    }

    /// For each cluster, the intervals on which any job evaluates the splines of an `input`. There
    /// is no list if no job does.
    fn expanded_intervals(&self, input: Input) -> Option<Vec<Range<usize>>> {
        let mut intervals: Vec<Option<Range<usize>>> = vec![None; self.clusters.list.len()];

        for chunk in &self.chunks {
            let tiers = self.tiers.iter().zip(&chunk.far);
            let evaluates = |tier: &FarTier| tier.method == Method::Splines && tier.input == input;

            for (tier, jobs) in tiers.filter(|(tier, _)| evaluates(tier)) {
                for job in &jobs.list {
                    // The later steps of a block read intervals that are newer than any delay.
                    let read = job.least_whole + 1 - tier.block..job.most_whole + 1;
                    let own = &mut intervals[job.cluster as usize];
                    *own = hull(own.take().into_iter().chain([read]));
                }
            }
        }

        let is_read = intervals.iter().any(Option::is_some);
        is_read.then(|| intervals.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// The chunks, and then the groups of targets that share near weights.
    pub(super) fn parts(&self) -> impl Iterator<Item = Part<'_, T>> {
        self.chunks.iter().map(Part::Chunk).chain(self.shared_groups.iter().map(Part::Shared))
    }

    /// The far sum at one `chunk`, for the `tier` with this index.
    pub(super) fn far_task<'a>(&'a self, tier: usize, chunk: &'a Chunk<T>) -> FarTask<'a, T> {
        FarTask {
            instructions: self.instructions,
            clusters: &self.clusters,
            basis: self.bases.of(self.tiers[tier].input),
            tier: self.tiers[tier],
            targets: &chunk.targets,
            groups: &chunk.groups,
            jobs: &chunk.far[tier],
        }
    }

    /// The oldest lag that has a stored weight.
    pub(super) fn near_depth(&self) -> usize {
        self.bands.iter().map(|band| band.lags.end.saturating_sub(1)).max().unwrap_or(0)
    }

    /// The oldest lag that has a weight, or a little more.
    pub fn depth(&self) -> usize {
        let mut depth = self.window();
        for (input, reaches) in Input::of_each_series(self.stages.len()).zip(&self.reaches) {
            // A filter reads its whole length, which is twice its lead, behind each of its outputs.
            depth = depth.max(Reach::deepest(reaches) + 2 * input.lead(&self.stages));
        }
        depth.max(self.tree.as_ref().map_or(0, |tree| tree.depth))
    }

    /// The steps that are read from the history itself, by sums that have seen every step. They
    /// keep older ones in their own series.
    pub fn window(&self) -> usize {
        let of_filters = self.stages.iter().map(|stage| stage.filter.weights().len());
        let of_tree = self.tree.as_ref().map(|tree| tree.design.block);
        of_filters.chain(of_tree).fold(self.near_depth(), usize::max) + 1
    }

    /// Writes a `portion` of the weights of lag 0 times `state`.
    pub fn present(&self, portion: Portion, state: &[f64], product: &mut [f64]) {
        let state = self.clusters.by_octets(state);
        let of_chunk = |chunk: &Chunk<T>| chunk.near.present(self.instructions, portion, &state);
        let of_chunks = parallel::map(&self.chunks, of_chunk);
        self.add_up(of_chunks.iter().map(Vec::as_slice), product);
    }

    /// The part of the weights of lag 0 that is strong, in the whole team.
    pub fn strong_share(&self) -> f64 {
        let mut counts = [Portion::Strong, Portion::All].map(|portion| {
            self.chunks.iter().map(|chunk| chunk.near.present_octets(portion) as f64).sum()
        });
        self.team.add_up(&mut counts);

        let [strong, all] = counts;
        if all > 0.0 { strong / all } else { 1.0 }
    }

    /// Writes each target's weight of lag 0 at the column that `column_of` gives for its index.
    pub fn present_at(
        &self,
        column_of: &(dyn Fn(usize) -> Option<usize> + Sync),
        weights_at: &mut [f64],
    ) {
        let of_chunks = parallel::map(&self.chunks, |chunk| {
            let mut weights = vec![0.0; chunk.indices.len()];
            chunk.near.present_entries(&self.clusters, |Entry { row, column, value }| {
                if column_of(chunk.indices[row]) == Some(column) {
                    weights[row] = value;
                }
            });
            weights
        });
        self.add_up(of_chunks.iter().map(Vec::as_slice), weights_at);
    }

    /// Visits the weights of lag 0, including those of the other members.
    pub fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        if self.team.members() == 1 {
            self.own_present_entries(visit);
            return;
        }

        let mut triplets = Vec::new();
        self.own_present_entries(&mut |Entry { row, column, value }| {
            triplets.extend([row as f64, column as f64, value]);
        });
        for &[row, column, value] in self.team.gather(&triplets).as_chunks().0 {
            visit(Entry { row: row as usize, column: column as usize, value });
        }
    }

    fn own_present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        for chunk in &self.chunks {
            chunk.near.present_entries(&self.clusters, |entry| {
                visit(Entry { row: chunk.indices[entry.row], ..entry });
            });
        }
    }

    /// Writes the total of each target over the [parts](MatrixFree::parts) of all members. The
    /// `values` are those of this member's parts in turn, and may end after the chunks.
    pub(super) fn add_up<'v>(&self, values: impl Iterator<Item = &'v [f64]>, totals: &mut [f64]) {
        totals.fill(0.0);
        for (part, values) in self.parts().zip(values) {
            for (&index, value) in part.indices().iter().zip(values) {
                totals[index] += value;
            }
        }
        self.team.add_up(totals);
    }
}

/// This member's chunks of a direct sum over so many `clusters`.
fn plan_direct_sum(
    team: &dyn Team,
    targets: &[CheckedTarget],
    clusters: usize,
    causality: Causality,
) -> Vec<ChunkPlan> {
    // The team divides either the targets or the sources, and each member has all of the others.
    let is_by_sources = divides_sources(causality, targets.len(), clusters);
    let of_targets: &dyn Team = if is_by_sources { &Alone } else { team };
    let of_sources: &dyn Team = if is_by_sources { team } else { &Alone };

    let plan = |(chunk, indices): (usize, Vec<usize>)| ChunkPlan {
        indices,
        clusters: vec![of_sources.share_of(clusters)],
        distant_angles: Vec::new(),
        has_near: chunk % of_sources.members() == of_sources.member(),
    };
    chunks(targets, of_targets).into_iter().enumerate().map(plan).collect()
}

/// The chunks of a fast sum, which are the `leaves` of its `tree`.
fn plan_fast_sum<T: Real>(
    tree: &Tree<T>,
    leaves: Vec<Leaf>,
    row_sums: Option<&RowSums>,
) -> Vec<ChunkPlan> {
    let angles = row_sums.map(|row_sums| tree.static_sums(row_sums.unit_state()));
    let mut angles = angles.unwrap_or_default().into_iter();

    let plan = |Leaf { indices, close_clusters }| ChunkPlan {
        indices,
        clusters: close_clusters,
        distant_angles: angles.next().unwrap_or_default(),
        has_near: true,
    };
    leaves.into_iter().map(plan).collect()
}

/// The `bands`, each cut off after the oldest lag that has a weight in it.
fn used_lags<T>(mut bands: Vec<LagBand>, chunks: &[Chunk<T>], shared: &SharedRuns) -> Vec<LagBand> {
    for (index, band) in bands.iter_mut().enumerate() {
        let of_chunks = chunks.iter().filter_map(|chunk| chunk.near.oldest_lag(index));
        let oldest = of_chunks.chain(shared.oldest_lag(index)).max();
        band.lags.end = oldest.map_or(0, |lag| lag + 1);
    }
    bands
}

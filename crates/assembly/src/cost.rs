//! What an operator will cost, from a sample of its targets.
//!
//! Unless a constant here says otherwise, it is a rough count from the data structures or from the
//! operations of a kernel, and good to about 50%. `cargo xtask calibrate forecast` times real
//! operators against these estimates.

use crate::far::{CLUSTER, FarTier, Input, Jobs, Method};
use crate::fast::{Design, SkeletonModel, Summation};
use crate::limits::LONGEST_BLOCK;
use crate::matrix_free::{chunk_size, divides_sources};
use crate::near::{BlockExtent, Congruences, LagBand, NearWeights, Storage};
use crate::potential::{Causality, CheckedTarget, SourcePoint};
use crate::ranges::overlap;
use crate::simd::Precision;
use crate::{Error, Form, Layers, Target};

/// The targets in the sample. A free choice, between the time of an estimate and its scatter.
const SAMPLED_TARGETS: usize = 61;
/// The sources that are sampled for each of those targets. A free choice as well.
const SAMPLED_SOURCES: usize = 997;
/// The fractional part of the golden ratio, whose multiples share no period with a grid.
const GOLDEN_FRACTION: f64 = 0.618_033_988_75;

/// The distance from the centre of a cluster to its outermost nodes, in node spacings. Derived: 32
/// nodes cover a disc of radius √(32/π) = 3.2, and the outermost lie half a spacing inside it.
const CLUSTER_RADIUS: f64 = 2.7;
/// The lag beyond which a whole cluster acts on a whole chunk, and needs no interactions of its
/// own. It is the longest block plus the radius of a chunk.
const SHARED_LAG: f64 = 55.0;
/// The pairs in an interaction, which has about 16 sources and 8 targets.
const INTERACTION_PAIRS: f64 = 128.0;

const DOUBLE_BYTES: f64 = size_of::<f64>() as f64;
/// The bytes that describe a run of near weights, which are five numbers of 32 bits.
const RUN_BYTES: f64 = 20.0;
/// The bytes of a target's own records, and of its sums in one run.
const TARGET_BYTES: f64 = 700.0;
/// The part of [`TARGET_BYTES`] that each further run takes again.
const TARGET_RUN_BYTES: f64 = 400.0;
/// The bytes of a source in its cluster, with its column and its address.
const SOURCE_BYTES: f64 = 100.0;
/// The steps that each series of a boundary operator holds, beside those of the longest delay.
const CAUSAL_SERIES_STEPS: f64 = 40.0;
/// The steps that the series of a field holds, beside those of the longest delay.
const FIELD_SERIES_STEPS: f64 = 70.0;
/// The bytes of an entry of a sparse matrix: a double, and a column of 32 bits.
const ENTRY_BYTES: f64 = 12.0;

// The time of the far kernels for one pair, in multiply-adds at the processor's peak.

/// The time to find the arrival at one receiver, where splines are evaluated.
const ARRIVAL_WORK: f64 = 30.0;
/// The time for each coefficient of a spline's piece that is evaluated.
const COEFFICIENT_WORK: f64 = 1.2;
/// The pieces that are evaluated beyond one for each step, since the delays of an octet differ.
const EXTRA_PIECES: f64 = 2.0;
/// The times of a tap in a boundary operator, whose rows are seldom full.
const CAUSAL_TAP: TapWork = TapWork { to_apply: 1.5, to_compute: 22.0 };
/// The times of a tap in a field operator.
const FIELD_TAP: TapWork = TapWork { to_apply: 1.2, to_compute: 14.0 };
/// A fitted polynomial usually has two taps fewer than the spline, but seldom fewer than this.
const USUAL_FITTED_TAPS: f64 = 6.0;

struct TapWork {
    /// The time to apply the tap for one step.
    to_apply: f64,
    /// The time to compute the tap for one receiver, with its part of the arrival.
    to_compute: f64,
}

/// The memory and the work of an operator.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// Bytes of the operator, and of one run's sums, in one member of the team. The counts of
    /// weights and of work below are those of the whole team.
    pub bytes: f64,
    /// The part of [`Cost::bytes`] that each further run takes again.
    pub run_bytes: f64,
    /// Near weights that are stored. Those that congruent patches share count once.
    pub near_weights: f64,
    /// The bytes of each near weight.
    pub weight_bytes: f64,
    /// Quadrature points that are integrated to get the near weights.
    pub quadrature_points: f64,
    /// Near weights read in a step, other than those of the current step.
    pub weights_read: f64,
    /// Weights of the current step, which each sweep of a corrector reads.
    pub present_weights: f64,
    /// The time of a step's far sum, in multiply-adds at the processor's peak.
    pub far_work: f64,
}

impl Layers<'_> {
    /// What [`Layers::boundary`] would cost. The estimate takes a moment.
    pub fn boundary_cost(&self, equations: &[Target]) -> Result<Cost, Error> {
        estimate(self, equations, Causality::Causal)
    }

    /// What [`Layers::field`] would cost.
    pub fn field_cost(&self, targets: &[Target]) -> Result<Cost, Error> {
        estimate(self, targets, Causality::Known)
    }
}

fn estimate(layers: &Layers, targets: &[Target], causality: Causality) -> Result<Cost, Error> {
    let sample = checked_sample(layers, targets, causality)?;
    let sources = layers.source_points();
    let near_weights = NearWeights::new(layers, &sources, &sample, causality);
    let congruences = match layers.form {
        Form::MatrixFree(_) if targets.len() == sources.len() => Congruences::new(layers, &sources),
        _ => Congruences::default(),
    };

    let mut estimate = Estimate::new(layers, &sources, targets.len(), &sample, causality);
    for target in &sample {
        // The target with another index, in the same mirror image, may share this one's weights.
        let twin = |index: usize| {
            let images = CheckedTarget::all(layers, targets.get(index..=index)?, causality).ok()?;
            images.get(target.image).copied()
        };

        let near_blocks = near_weights.block_extents(target, &congruences, twin);
        for block in &near_blocks {
            estimate.add_near_block(block);
        }
        estimate.add_far_pairs(target, &near_blocks);
    }
    Ok(estimate.finish())
}

/// A sample of the `targets`, with all their mirror images.
fn checked_sample(
    layers: &Layers,
    targets: &[Target],
    causality: Causality,
) -> Result<Vec<CheckedTarget>, Error> {
    let indices = sample_indices(targets.len(), SAMPLED_TARGETS);
    let sample: Vec<Target> = indices.iter().map(|&index| targets[index]).collect();

    CheckedTarget::all(layers, &sample, causality).map_err(|error| match error {
        Error::Target(in_sample) => Error::Target(indices[in_sample]),
        other => other,
    })
}

/// So many indices below `len`, evenly spread, or all of them if there are no more.
fn sample_indices(len: usize, count: usize) -> Vec<usize> {
    if len <= count {
        return (0..len).collect();
    }
    (0..count).map(|k| ((k as f64 * GOLDEN_FRACTION).fract() * len as f64) as usize).collect()
}

/// The cost of a whole operator, as it is summed up from the sample.
struct Estimate<'a> {
    layers: &'a Layers<'a>,
    causality: Causality,
    /// One for each node.
    sources: &'a [SourcePoint],
    /// The number of nodes that carry a density.
    source_count: usize,
    /// The nodes of a sample of those.
    sampled_nodes: Vec<usize>,
    /// The number of targets, with their mirror images.
    target_count: usize,
    /// The targets that each one of the sample stands for.
    targets_per_sample: f64,

    storage: Storage,
    /// The size of a number of the far kernels, in doubles. Their time is in proportion.
    width: f64,
    bands: Vec<LagBand>,
    tiers: Vec<FarTier>,
    /// Whether low-passed sources are read through a polynomial, and not through the spline.
    takes_polynomial: bool,
    skeletons: Option<SkeletonModel>,

    cost: Cost,
    near_bytes: f64,
    near_runs: f64,
    interactions: f64,
}

impl<'a> Estimate<'a> {
    /// An empty estimate for so many `targets`, from a `sample` of them.
    fn new(
        layers: &'a Layers<'a>,
        sources: &'a [SourcePoint],
        targets: usize,
        sample: &[CheckedTarget],
        causality: Causality,
    ) -> Self {
        let source_nodes = layers.source_nodes();
        let sampled = sample_indices(source_nodes.len(), SAMPLED_SOURCES);
        let target_count = targets * layers.images.len();

        let summation = Summation::of(layers, sample, target_count, causality);
        let Summation { fast, precision, storage, .. } = summation;
        let design = fast.map(|accuracy| Design::new(layers, accuracy, causality));

        Self {
            layers,
            causality,
            sources,
            source_count: source_nodes.len(),
            sampled_nodes: sampled.into_iter().map(|index| source_nodes[index]).collect(),
            target_count,
            targets_per_sample: target_count as f64 / sample.len().max(1) as f64,
            storage,
            width: match precision {
                Precision::Single => 0.5,
                Precision::Double => 1.0,
            },
            bands: LagBand::all(causality),
            // The blocks do not follow the instruction set, so that no decision depends on it.
            tiers: FarTier::all(causality, layers.stages(causality), LONGEST_BLOCK),
            takes_polynomial: summation.allowance(layers.stages(causality)).is_some(),
            skeletons: design.and_then(|design| SkeletonModel::new(layers, &design)),
            cost: Cost { weight_bytes: storage.bytes(), ..Cost::default() },
            near_bytes: 0.0,
            near_runs: 0.0,
            interactions: 0.0,
        }
    }

    /// Adds the stored weights of one patch at a sampled target.
    fn add_near_block(&mut self, block: &BlockExtent) {
        // Each member of a team shares blocks only among its own targets.
        let uses = (block.uses / self.layers.team.members() as f64).max(1.0);
        let weights_per_lag = self.targets_per_sample * block.nodes.len() as f64;
        let weights = weights_per_lag * block.lags.len() as f64 / uses;
        self.cost.near_weights += weights;
        self.cost.quadrature_points += self.targets_per_sample * block.points / uses;

        // Every user of a shared block has its own copy of lag 0.
        let of_lag_zero = if block.lags.start == 0 { weights_per_lag } else { 0.0 };
        self.near_bytes += if uses > 1.0 {
            self.storage.shared().bytes() * (weights + of_lag_zero)
        } else {
            self.storage.bytes() * weights
        };
        if self.causality == Causality::Causal {
            self.cost.present_weights += of_lag_zero;
        }

        for band in &self.bands {
            let lags = overlap(&block.lags, &band.lags).len();
            if lags > 0 {
                self.cost.weights_read += weights_per_lag * lags as f64 / band.block as f64;
                self.near_runs += self.targets_per_sample / uses;
            }
        }
    }

    /// Adds the pairs of a sampled `target` that its `near_blocks` leave to the far sum.
    fn add_far_pairs(&mut self, target: &CheckedTarget, near_blocks: &[BlockExtent]) {
        let layers = self.layers;
        let pairs_per_sample = self.targets_per_sample * self.source_count as f64
            / self.sampled_nodes.len().max(1) as f64;

        // A cluster's tier is that of its nearest source, and the spline reaches q steps further.
        let lead = CLUSTER_RADIUS * layers.grid.spacing() / layers.step
            + layers.degree.half_width() as f64;

        for &node in &self.sampled_nodes {
            if near_blocks.iter().any(|block| block.holds_past && block.nodes.contains(&node)) {
                continue;
            }

            let source = self.sources[node].position;
            let least_lag = match self.causality {
                Causality::Causal => target.delay(source) - lead,
                Causality::Known => f64::INFINITY,
            };
            let work = self.pair_work(target, least_lag as usize);

            let pairs_ratio =
                self.skeletons.as_ref().and_then(|model| model.pairs_ratio(target, source));
            self.cost.far_work += pairs_per_sample * self.width * pairs_ratio.unwrap_or(1.0) * work;
            if pairs_ratio.is_none() && least_lag < SHARED_LAG {
                self.interactions += pairs_per_sample / INTERACTION_PAIRS;
            }
        }
    }

    /// The time of one step for a pair with some least `lag` at a `target`, in double precision.
    fn pair_work(&self, target: &CheckedTarget, lag: usize) -> f64 {
        let input = Input::at(self.layers.stages(self.causality), lag, target.is_confined);
        let tier = self.tiers[FarTier::best(&self.tiers, input, lag)];

        let block = tier.block as f64;
        let taps = self.layers.degree.taps() as f64;
        let extra_taps = target.extra_taps() as f64;
        let receivers = 1.0 + extra_taps;
        match tier.method {
            Method::Splines => {
                let evaluation = COEFFICIENT_WORK * (block + EXTRA_PIECES) * taps;
                receivers * (ARRIVAL_WORK + evaluation) / block
            }
            Method::Taps if self.takes_polynomial && matches!(input, Input::Filtered(_)) => {
                // Both receivers share the taps, and the second adds about half to their time.
                let taps = (taps - 2.0).max(taps.min(USUAL_FITTED_TAPS));
                let to_compute = CAUSAL_TAP.to_compute * (1.0 + 0.5 * extra_taps);
                taps * (CAUSAL_TAP.to_apply + to_compute / block)
            }
            Method::Taps => {
                let TapWork { to_apply, to_compute } = match self.causality {
                    Causality::Causal => CAUSAL_TAP,
                    Causality::Known => FIELD_TAP,
                };
                to_apply * (taps + extra_taps) + to_compute * receivers * taps / block
            }
        }
    }

    /// The cost, once the whole sample has been added.
    fn finish(self) -> Cost {
        let members = self.layers.team.members() as f64;
        let targets = self.target_count as f64;
        let sources = self.source_count as f64;
        let series_bytes = DOUBLE_BYTES * self.doubles_per_source();

        let mut cost = self.cost;
        cost.bytes = self.divided_bytes() / members
            + self.set_up_bytes()
            + (SOURCE_BYTES + series_bytes) * sources;
        cost.run_bytes = TARGET_RUN_BYTES * targets / members + series_bytes * sources;
        if self.skeletons.is_some() {
            cost.quadrature_points += SkeletonModel::SETUP_POINTS * (targets + sources);
        }

        // The stored form has an entry for every tap, and reading one moves its column too.
        if matches!(self.layers.form, Form::Stored) {
            let entries = cost.near_weights + self.layers.degree.taps() as f64 * targets * sources;
            cost.bytes = ENTRY_BYTES * entries;
            cost.weights_read = ENTRY_BYTES / DOUBLE_BYTES * entries;
            cost.far_work = 0.0;
        }
        cost
    }

    /// The targets in a chunk of one member.
    fn chunk_size(&self) -> usize {
        chunk_size(self.target_count.div_ceil(self.layers.team.members()))
    }

    /// The bytes that go with the targets, and so are divided among the members of the team.
    fn divided_bytes(&self) -> f64 {
        let chunks = (self.target_count / self.chunk_size()) as f64;
        let direct_jobs = chunks * self.source_count as f64 / CLUSTER as f64;
        let jobs = direct_jobs * self.skeletons.as_ref().map_or(1.0, SkeletonModel::jobs_ratio);

        self.near_bytes
            + RUN_BYTES * self.near_runs
            + Jobs::INTERACTION_BYTES as f64 * self.interactions
            + Jobs::JOB_BYTES as f64 * jobs
            + TARGET_BYTES * self.target_count as f64
    }

    /// The bytes that a member needs only while it is built. Each thread then holds the weights of
    /// a chunk in double precision, before it stores them.
    fn set_up_bytes(&self) -> f64 {
        let targets_in_hand = rayon::current_num_threads() * self.chunk_size();
        let fraction = targets_in_hand as f64 / self.target_count.max(1) as f64;
        let own_fraction = 1.0 / self.layers.team.members() as f64;
        DOUBLE_BYTES * self.cost.near_weights * fraction.min(own_fraction)
    }

    /// The doubles' worth of history that one run holds for each source, in one member.
    fn doubles_per_source(&self) -> f64 {
        if self.target_count == 0 {
            return 0.0;
        }

        // A source is held for as long as sound takes to cross the grid.
        let span = self.layers.span();
        let members = self.layers.team.members() as f64;
        if let Some(model) = &self.skeletons {
            return model.doubles_per_node(span, self.width, members);
        }

        let series = 1 + self.layers.stages(self.causality).len();
        let steps = match self.causality {
            Causality::Causal => span + CAUSAL_SERIES_STEPS * series as f64,
            Causality::Known => span + FIELD_SERIES_STEPS,
        };
        let clusters = self.source_count.div_ceil(CLUSTER);
        if divides_sources(self.causality, self.target_count, clusters) {
            steps / members
        } else {
            steps
        }
    }
}

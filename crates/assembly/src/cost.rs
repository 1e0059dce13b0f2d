//! What an operator will cost, from a sample of its targets.

use crate::chunk::chunk_size;
use crate::far::FarLevel;
use crate::near::{NearLevel, NearWeights};
use crate::operator::Timing;
use crate::target::Aim;
use crate::{Error, Form, Layers, Target};

const SAMPLED_TARGETS: usize = 61;
const SAMPLED_SOURCES: usize = 997;

/// The memory and the work of an operator.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// Bytes of the operator, and of one run's sums, in one member of the team. All else counts the
    /// whole team's work.
    pub bytes: f64,
    /// Near weights that are stored.
    pub near_weights: f64,
    /// Quadrature points that are integrated to get them.
    pub quadrature_points: f64,
    /// Near weights read in a step, other than those of the current step.
    pub weights_read: f64,
    /// Weights of the current step, which each sweep of a corrector reads.
    pub present_weights: f64,
    /// The time of a step's far sum, in multiply-adds at the processor's peak.
    pub far_work: f64,
}

/// `count` indices below `len`, spread by the golden ratio so that no period of a grid aligns.
fn spread(len: usize, count: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count.min(len)).map(move |k| {
        if len <= count { k } else { ((k as f64 * 0.618_033_988_75).fract() * len as f64) as usize }
    })
}

impl Cost {
    pub(crate) fn of(layers: &Layers, targets: &[Target], timing: Timing) -> Result<Self, Error> {
        let sample: Vec<Target> =
            spread(targets.len(), SAMPLED_TARGETS).map(|k| targets[k]).collect();
        let (aims, emitters, sources) =
            (Aim::all(layers, &sample)?, layers.emitters(), layers.source_nodes());
        let weights = NearWeights::new(layers, &emitters, &aims, timing);
        let near_levels = NearLevel::all(timing);
        let far_levels = FarLevel::all(layers.instructions().lanes());
        // A cluster's level is that of its nearest source, about this many steps before the mean.
        let cluster_lead =
            2.7 * layers.grid.spacing() / layers.step + layers.degree.half_width() as f64;
        let (mut cost, mut runs, mut visits) = (Self::default(), 0.0, 0.0);
        let share = targets.len() as f64 / aims.len().max(1) as f64;
        for aim in &aims {
            let outline = weights.outline(aim);
            for block in &outline {
                let nodes = share * block.nodes.len() as f64;
                cost.near_weights += nodes * block.lags.len() as f64;
                cost.quadrature_points += share * block.points;
                cost.present_weights +=
                    if block.lags.start == 0 && timing == Timing::Causal { nodes } else { 0.0 };
                for level in &near_levels {
                    let lags = (block.lags.start.max(level.lags.start)
                        ..block.lags.end.min(level.lags.end))
                        .len();
                    cost.weights_read += nodes * lags as f64 / level.block as f64;
                    runs += if lags > 0 { share } else { 0.0 };
                }
            }
            let pairs =
                share * sources.len() as f64 / sources.len().clamp(1, SAMPLED_SOURCES) as f64;
            let is_far = |node: &usize| {
                !outline.iter().any(|block| block.holds_past && block.nodes.contains(node))
            };
            for node in spread(sources.len(), SAMPLED_SOURCES).map(|k| sources[k]).filter(is_far) {
                let allowed = if timing == Timing::Known {
                    f64::INFINITY
                } else {
                    aim.delay(emitters[node].position) - cluster_lead
                };
                let level = far_levels
                    .iter()
                    .rfind(|level| level.block as f64 <= allowed)
                    .unwrap_or(&far_levels[0]);
                cost.far_work += pairs * level.work(layers.degree.taps(), aim.extra_taps());
                visits += if allowed < 55.0 { pairs / 32.0 } else { 0.0 };
            }
        }
        // Besides the weights: the records of runs, visits and jobs, and each target's sums.
        let members = layers.team.members();
        let chunk = chunk_size(targets.len().div_ceil(members));
        let jobs = (targets.len() / chunk) as f64 * sources.len() as f64 / 32.0;
        let divided = 8.0 * cost.near_weights
            + 16.0 * runs
            + 12.0 * visits
            + 32.0 * jobs
            + 1300.0 * targets.len() as f64;
        // Each thread holds a chunk's weights a second time while it sorts them.
        let in_flight = (rayon::current_num_threads() * chunk) as f64 / targets.len().max(1) as f64;
        let in_flight = 8.0 * cost.near_weights * in_flight.min(1.0 / members as f64);
        // Every member stages each source's history: a crossing, and what the shorter levels read.
        let span = 2.0 * layers.grid.extent().radius / layers.step;
        let staged = match timing {
            _ if targets.is_empty() => 0.0,
            Timing::Causal => span + 400.0,
            Timing::Known => span + 70.0,
        };
        cost.bytes =
            divided / members as f64 + in_flight + (100.0 + 8.0 * staged) * sources.len() as f64;
        if matches!(layers.form, Form::Stored) {
            let entries = cost.near_weights
                + (layers.degree.taps() * targets.len()) as f64 * sources.len() as f64;
            (cost.bytes, cost.weights_read, cost.far_work) = (12.0 * entries, 1.5 * entries, 0.0);
        }
        Ok(cost)
    }
}

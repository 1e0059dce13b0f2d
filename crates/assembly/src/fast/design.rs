//! The size, the separation, the filter and the accuracy of each level of boxes.

use std::f64::consts::PI;

use dspline::{Degree, LowPass};

use crate::limits::LONGEST_BLOCK;
use crate::potential::Causality;
use crate::{FastSum, InstructionSet, Layers};

/// The sizes of a level, in steps.
struct LevelSizes {
    /// The largest of a box.
    radius: f64,
    /// That of its filter.
    half_length: usize,
    shortest_block: usize,
}

/// A larger box has fewer skeleton points for its area, and its longer delays allow a sharper filter.
/// `cargo xtask bench fast` times them.
const LEVELS: [LevelSizes; 3] = [
    LevelSizes { radius: 14.0, half_length: 12, shortest_block: 16 },
    LevelSizes { radius: 28.0, half_length: 20, shortest_block: 32 },
    LevelSizes { radius: 56.0, half_length: 36, shortest_block: 64 },
];
/// The largest error of a skeleton times the gain of its filter, at any frequency. A signal may lack a frequency,
/// but noise does not. `cargo xtask convergence stability-fast` tests it.
const STABLE_ERROR: f64 = 0.03;
/// The part of the error that one filter or one skeleton may cause. A pair passes through several.
const SHARE: f64 = 0.25;
/// A frequency that may have this error need not pass a filter at all.
const LOST: f64 = 0.3;
/// Frequencies up to the Nyquist frequency at which an accuracy is judged.
const FREQUENCIES: usize = 256;

#[derive(Debug, Clone)]
pub(crate) struct LevelDesign {
    pub radius: f64,
    /// The least distance between boxes that act on each other at this level.
    pub gap: f64,
    pub filter: LowPass,
    /// The half-lengths of this filter and of those below it, through all of which a signal has passed.
    pub lead: usize,
    /// For each frequency, one over the error allowed of the skeletons. It ends where that reaches 1.
    weights: Vec<f64>,
    samples: Vec<f64>,
}

impl LevelDesign {
    /// The least distance from a box's ball to what acts on it. A box that is twice as long as wide fills half of its ball's width.
    pub fn clearance(&self) -> f64 {
        self.gap - 0.5 * self.radius
    }

    /// The frequency above which the skeletons need not serve.
    pub fn band(&self) -> f64 {
        frequency(self.weights.len())
    }

    /// The frequency below which this `fraction` of a skeleton's samples should lie, and its weight.
    pub fn sample(&self, fraction: f64) -> (f64, f64) {
        let wanted = fraction * self.samples[self.weights.len()];
        let index = (self.samples.partition_point(|&below| below <= wanted) - 1)
            .min(self.weights.len() - 1);
        let within =
            (wanted - self.samples[index]) / (self.samples[index + 1] - self.samples[index]);
        (frequency(index) + within * frequency(1), self.weights[index])
    }
}

/// The running sum of the density of samples. Higher frequencies have more modes, and heavier ones need more digits.
fn samples_below(weights: &[f64]) -> Vec<f64> {
    let sums = weights.iter().enumerate().scan(0.0, |sum, (k, weight)| {
        *sum += (1.0 + weight).ln().max(1.0) * frequency(k + 1).sqrt();
        Some(*sum)
    });
    [0.0].into_iter().chain(sums).collect()
}

#[derive(Debug, Clone)]
pub(crate) struct Design {
    pub levels: Vec<LevelDesign>,
    /// The steps that go up and down the tree together.
    pub block: usize,
    pub degree: Degree,
    pub causality: Causality,
    pub instructions: InstructionSet,
}

fn frequency(index: usize) -> f64 {
    PI * index as f64 / FREQUENCIES as f64
}

impl Design {
    pub fn new(layers: &Layers, fast: FastSum, causality: Causality) -> Self {
        // It is no use to be far more accurate than the filter that the direct sum would apply.
        let last_stage = layers.stages(causality).last();
        let direct = |at: f64| last_stage.map_or(0.0, |stage| 1.0 - stage.filter.gain(at));
        let allowed: Vec<f64> = (0..=FREQUENCIES)
            .map(frequency)
            .map(|at| (SHARE * fast.error_at(at)).max(0.5 * direct(at)))
            .collect();
        let (block, most) = match causality {
            Causality::Causal => (LEVELS[0].shortest_block, STABLE_ERROR),
            Causality::Known => (LONGEST_BLOCK, f64::INFINITY),
        };
        // The error of the spline differs from pair to pair, and a skeleton has fewer pairs to average it over.
        let degree = Degree::new(layers.degree.get().max(4)).unwrap_or(layers.degree);
        let (mut gains, mut lead) = (vec![1.0; allowed.len()], 0);
        let level = |&LevelSizes { radius, half_length, shortest_block }: &LevelSizes| {
            let gap = (shortest_block + lead + half_length + degree.half_width()) as f64 + 0.01;
            let filter = match causality {
                Causality::Causal => narrowest_filter(half_length, fast.error, &allowed),
                Causality::Known => LowPass::kaiser(0, PI, fast.error),
            };
            lead += half_length;
            gains
                .iter_mut()
                .enumerate()
                .for_each(|(k, gain)| *gain *= filter.gain(frequency(k)).abs());
            let mut weights: Vec<f64> =
                gains.iter().zip(&allowed).map(|(gain, error)| gain / error.min(most)).collect();
            weights.truncate(weights.iter().rposition(|&weight| weight > 1.0).unwrap_or(0) + 1);
            let lead = if causality == Causality::Causal { lead } else { 0 };
            LevelDesign { radius, gap, filter, lead, samples: samples_below(&weights), weights }
        };
        Self {
            levels: LEVELS.iter().map(level).collect(),
            block,
            degree,
            causality,
            instructions: layers.instructions(),
        }
    }
}

/// The filter with the lowest cutoff whose gain is 1 to within the `allowed` errors.
fn narrowest_filter(half_length: usize, error: f64, allowed: &[f64]) -> LowPass {
    let filter = |cutoff| LowPass::kaiser(half_length, cutoff, 0.4 * SHARE * error);
    let (mut low, mut high) = (0.0, PI);
    for _ in 0..12 {
        let middle = filter(0.5 * (low + high));
        let is_within = |(k, error): (usize, &f64)| {
            (1.0 - middle.gain(frequency(k))).abs() <= *error || *error >= LOST
        };
        *(if allowed.iter().enumerate().all(is_within) { &mut high } else { &mut low }) =
            0.5 * (low + high);
    }
    filter(high)
}

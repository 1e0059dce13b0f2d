//! The size, the separation, the filter and the accuracy of each level of boxes.
//!
//! Frequencies are in radians a step, so the Nyquist frequency is π.

use dspline::{Degree, LowPass};

use super::filter::{Demand, Gains, narrowest_filter};
use crate::limits::LONGEST_BLOCK;
use crate::potential::{Allowance, Causality, frequency};
use crate::{FastSum, InstructionSet, Layers};

/// The sizes of a level, in steps.
struct LevelSizes {
    /// The largest radius of a box.
    radius: f64,
    /// The half-length of the level's filter.
    half_length: usize,
    /// The block that even the closest pairs of the level must allow.
    shortest_block: usize,
}

/// The levels, from the lowest. A free choice, which `cargo xtask bench fast` times: a larger box
/// has fewer skeleton points for its area, and its longer delays allow a sharper filter, but it
/// leaves more pairs to the level below.
const LEVELS: [LevelSizes; 3] = [
    LevelSizes { radius: 14.0, half_length: 12, shortest_block: 16 },
    LevelSizes { radius: 28.0, half_length: 20, shortest_block: 32 },
    LevelSizes { radius: 56.0, half_length: 36, shortest_block: 64 },
];

/// What a gap has beyond the delay that its block needs, in steps. A free choice, above the
/// rounding of a delay.
const GAP_MARGIN: f64 = 0.01;

/// The least degree of the interpolant between skeletons, unless a lower one keeps to its
/// allowance. Its error differs from pair to pair, and a skeleton has fewer pairs to average it
/// over. A free choice, of accuracy against two more taps.
const LEAST_DEGREE: usize = 4;

/// The largest error of a skeleton times the gain of its filters, at any frequency. A signal may
/// lack a frequency, but noise does not, and must not grow on that error. A free choice, of the
/// skeletons' size against stability, which `cargo xtask convergence stability-fast` tests.
const STABLE_ERROR: f64 = 0.03;

/// The part of its allowance by which a filter may lower a wave. Derived: a signal usually passes
/// two filters, and their losses add up.
const FILTER_SHARE: f64 = 0.5;

/// The largest gain of the filters in their stop band. A free choice, well below [`STABLE_ERROR`]:
/// a skeleton that was not chosen for a frequency may err there by more than the whole field.
const STOPPED_GAIN: f64 = 0.01;

/// All that is decided about a fast sum before its boxes are known.
#[derive(Debug, Clone)]
pub(crate) struct Design {
    pub(super) levels: Vec<LevelDesign>,
    /// The steps that go up the tree together.
    pub block: usize,
    /// The highest degree of the interpolant between skeletons.
    pub(super) degree: Degree,
    pub(super) allowance: Allowance,
    pub(super) causality: Causality,
    pub(super) instructions: InstructionSet,
}

impl Design {
    pub fn new(layers: &Layers, accuracy: FastSum, causality: Causality) -> Self {
        let allowance = Allowance::new(layers.stages(causality), |own| accuracy.error_at(own));
        let degree = Degree::new(layers.degree.get().max(LEAST_DEGREE)).unwrap_or(layers.degree);
        let is_causal = causality == Causality::Causal;

        // A field does not feed back, so it needs neither filters nor a bound for stability.
        let largest_error = if is_causal { STABLE_ERROR } else { f64::INFINITY };

        // A signal reaches a level through its filter and those of all levels below it.
        let mut gains = vec![1.0; allowance.errors.len()];
        let mut lead = 0;
        let mut levels = Vec::new();
        for LevelSizes { radius, half_length, shortest_block } in LEVELS {
            let filter = if is_causal {
                narrowest_filter(half_length, &demands(&allowance, &gains))
            } else {
                LowPass::with_sides(&[])
            };
            for (index, gain) in gains.iter_mut().enumerate() {
                *gain *= filter.gain(frequency(index)).abs();
            }
            lead += half_length;

            levels.push(LevelDesign {
                radius,
                gap: (shortest_block + lead + degree.half_width()) as f64 + GAP_MARGIN,
                filter,
                lead: if is_causal { lead } else { 0 },
                band: Band::new(&gains, &allowance.errors, largest_error),
            });
        }

        let block = if is_causal { LEVELS[0].shortest_block } else { LONGEST_BLOCK };
        Self { levels, block, degree, allowance, causality, instructions: layers.instructions() }
    }
}

/// What a filter with this `allowance` must do, behind filters with these `gains`.
fn demands(allowance: &Allowance, gains: &[f64]) -> Vec<Demand> {
    // A gain above 1 would feed a wave that circles the body, so it is held to the least error.
    let most = 1.0 + allowance.errors[0];

    let demand = |(index, gain): (usize, &f64)| {
        if let Some(error) = allowance.served().get(index) {
            return Demand {
                below: Gains { least: 1.0 - FILTER_SHARE * error, most },
                stopped: None,
            };
        }

        let leak = (STOPPED_GAIN / gain).min(1.0);
        Demand {
            below: Gains { least: -leak, most },
            stopped: Some(Gains { least: -leak, most: leak }),
        }
    };
    gains.iter().enumerate().map(demand).collect()
}

/// The design of one level. Lengths are in steps.
#[derive(Debug, Clone)]
pub(super) struct LevelDesign {
    /// The largest radius of a box.
    pub radius: f64,
    /// The least distance between boxes that act on each other at this level.
    pub gap: f64,
    /// The filter through which this level reads the one below.
    pub filter: LowPass,
    /// The steps by which its series is late: the half-lengths of its filter and those below it.
    pub lead: usize,
    pub band: Band,
}

impl LevelDesign {
    /// The least distance from a box's ball to what acts on it, which is where its proxies lie.
    ///
    /// It falls short of the gap by half a radius, since a box that is twice as long as wide fills
    /// about half of its ball's width.
    pub fn clearance(&self) -> f64 {
        self.gap - 0.5 * self.radius
    }
}

/// The frequencies that the skeletons of a level must serve, and how well.
#[derive(Debug, Clone)]
pub(super) struct Band {
    /// For each [`frequency`], one over the error that a skeleton may have there. The list ends
    /// where that error reaches 1.
    weights: Vec<f64>,
    /// For each frequency, the integral up to it of the density with which the kernel is sampled.
    samples_below: Vec<f64>,
}

/// A frequency at which the kernel is sampled.
pub(super) struct BandSample {
    pub frequency: f64,
    /// One over the error that a skeleton may have there.
    pub weight: f64,
}

impl Band {
    /// The band behind filters with these `gains`, if what passes them may have the `allowed`
    /// errors, but none above `largest_error`.
    fn new(gains: &[f64], allowed: &[f64], largest_error: f64) -> Self {
        let weight = |(gain, error): (&f64, &f64)| gain / error.min(largest_error);
        let mut weights: Vec<f64> = gains.iter().zip(allowed).map(weight).collect();
        let last = weights.iter().rposition(|&weight| weight > 1.0).unwrap_or(0);
        weights.truncate(last + 1);

        // Heavier frequencies need more digits, and higher ones have more modes. The form of this
        // density is a free choice.
        let mut samples_below = vec![0.0];
        for (index, weight) in weights.iter().enumerate() {
            let density = (1.0 + weight).ln().max(1.0) * frequency(index + 1).sqrt();
            samples_below.push(samples_below[index] + density);
        }
        Self { weights, samples_below }
    }

    /// The frequency above which the skeletons need not serve.
    pub fn highest(&self) -> f64 {
        frequency(self.weights.len())
    }

    /// The frequency below which this `fraction` of a skeleton's samples should lie.
    pub fn sample(&self, fraction: f64) -> BandSample {
        let Self { weights, samples_below } = self;
        let wanted = fraction * samples_below[weights.len()];
        let next = samples_below.partition_point(|&below| below <= wanted).min(weights.len());
        let index = next - 1;

        let within = (wanted - samples_below[index]) / (samples_below[next] - samples_below[index]);
        BandSample { frequency: frequency(index) + within * frequency(1), weight: weights[index] }
    }
}

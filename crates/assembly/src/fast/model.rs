//! What the skeletons of a fast sum will save and cost, before any is chosen.
//!
//! The factors are rough counts. `cargo xtask bench fast` measures what they stand for.

use std::f64::consts::{FRAC_PI_4, PI};

use surface::Point;

use super::design::Design;
use crate::Layers;
use crate::potential::CheckedTarget;

/// The mean width of a level's boxes, over the largest radius.
const MEAN_WIDTH: f64 = 1.2;
/// The points that a skeleton takes across a box beyond the two to a wavelength.
const EXTRA_POINTS: f64 = 1.5;

pub(crate) struct SkeletonModel {
    levels: Vec<LevelModel>,
}

struct LevelModel {
    /// The distance in steps from which a pair acts through this level.
    start: f64,
    /// Its skeleton points over the nodes.
    ratio: f64,
}

impl SkeletonModel {
    /// The quadrature points that take as long as the skeletons of one source or target.
    pub const SETUP_POINTS: f64 = 600.0;

    /// None if the grid is too small for any skeleton.
    pub fn new(layers: &Layers, design: &Design) -> Option<Self> {
        let (spacing, span) = (layers.grid.spacing() / layers.step, layers.span());
        let mut ratio = 1.0_f64;
        let levels = design.levels.iter().map(|level| {
            // A square box is about as wide as the largest radius.
            let rank = FRAC_PI_4 * (level.radius * level.band() / PI + EXTRA_POINTS).powi(2);
            ratio = ratio.min(rank * (spacing / level.radius).powi(2));
            LevelModel { start: level.gap + MEAN_WIDTH * level.radius, ratio }
        });
        let levels: Vec<_> = levels.take_while(|level| level.start < span).collect();
        (!levels.is_empty()).then_some(Self { levels })
    }

    /// The pairs of skeleton points for each pair like this one, unless it is summed directly.
    pub fn pairs_ratio(&self, target: &CheckedTarget, source: Point) -> Option<f64> {
        let range = target.delay(source) + target.advance;
        self.levels.iter().rfind(|level| level.start <= range).map(|level| level.ratio.powi(2))
    }

    /// The same for the jobs of the most distant pairs.
    pub fn jobs_ratio(&self) -> f64 {
        self.levels.last().map_or(1.0, |level| 2.5 * level.ratio.powi(2))
    }

    /// The doubles' worth of histories and matrices for each node, in one of so many `members`, if sound takes `span`
    /// steps across the grid. A member needs the series of about as many nodes again as it has, and all of the top level's.
    pub fn numbers_per_node(&self, span: f64, width: f64, members: f64) -> f64 {
        let top = self.levels.last().map_or(0.0, |level| level.ratio * span * width);
        let of_levels = self.levels.len() as f64 * (80.0 + 130.0 * width);
        50.0 + (220.0 * width * members.min(2.0) + of_levels) / members + top
    }
}

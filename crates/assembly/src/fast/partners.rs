//! Which boxes of sources act on each box of targets, and at which level.

use rayon::prelude::*;

use super::boxes::{Boxes, TreeBox};
use crate::Team;

/// A higher level is built if at least this fraction of all pairs would act through it.
const LEAST_PAIRS: f64 = 0.25;

/// Whether a box of targets is far enough from the box of sources with this index, at a level.
pub(crate) type Admissibility<'a> = dyn Fn(usize, &TreeBox, usize) -> bool + Sync + 'a;

/// For each box of targets, the boxes of sources that act on it.
pub(crate) struct Partners {
    /// Through the skeletons of each level. There is none if no boxes are far enough apart.
    pub distant: Vec<Vec<Vec<usize>>>,
    /// Directly, at the lowest level.
    pub close: Vec<Vec<usize>>,
}

impl Partners {
    /// With as many levels as repay their skeletons, which is the same for all members of the `team`.
    pub fn new(
        sources: &Boxes,
        targets: &Boxes,
        is_distant: &Admissibility,
        team: &dyn Team,
    ) -> Self {
        let total = |own: f64| team.gather(&[own]).into_iter().sum::<f64>();
        let groups = |boxes: &Boxes| boxes.0[0].last().map_or(0, |last| last.groups.end);
        let least = LEAST_PAIRS * total((groups(sources) * groups(targets)) as f64);
        let with_levels = |levels| Self::with_levels(sources, targets, levels, is_distant);
        let higher = (2..=sources.0.len())
            .rev()
            .map(with_levels)
            .find(|all| total(all.highest_pairs(sources, targets)) > least);
        let mut partners = higher.unwrap_or_else(|| with_levels(1));
        if total(partners.highest_pairs(sources, targets)) == 0.0 {
            partners.distant.clear();
        }
        partners
    }

    fn with_levels(
        sources: &Boxes,
        targets: &Boxes,
        levels: usize,
        is_distant: &Admissibility,
    ) -> Self {
        let all: Vec<usize> = (0..sources.0[levels - 1].len()).collect();
        let (mut close, mut distant) =
            (vec![all; targets.0[levels - 1].len()], vec![Vec::new(); levels]);
        for level in (0..levels).rev() {
            let split = |(target, close): (&TreeBox, Vec<usize>)| {
                close.into_iter().partition(|&source| is_distant(level, target, source))
            };
            (distant[level], close) = targets.0[level].par_iter().zip(close).map(split).unzip();
            if level > 0 {
                let below = |(target, close): (&TreeBox, &Vec<usize>)| {
                    let children =
                        close.iter().flat_map(|&source| sources.0[level][source].children.clone());
                    vec![children.collect(); target.children.len()]
                };
                close = targets.0[level].iter().zip(&close).flat_map(below).collect();
            }
        }
        Self { distant, close }
    }

    /// The pairs of groups that act through the highest level.
    fn highest_pairs(&self, sources: &Boxes, targets: &Boxes) -> f64 {
        let level = self.distant.len() - 1;
        let pairs = |(target, distant): (&TreeBox, &Vec<usize>)| {
            target.groups.len()
                * distant.iter().map(|&k| sources.0[level][k].groups.len()).sum::<usize>()
        };
        targets.0[level].iter().zip(&self.distant[level]).map(pairs).sum::<usize>() as f64
    }
}

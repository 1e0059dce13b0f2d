//! A bounding-volume hierarchy of balls, built by median splits.

use std::ops::Range;

use crate::vector::bounds;
use crate::{Ball, Point};

/// Reorders `items` so that the first `count` lie to one side of the rest, across their longest
/// extent, and returns the two parts.
///
/// # Panics
/// If `count` is not less than the number of items.
pub fn split_in_space<T>(
    items: &mut [T],
    count: usize,
    position: impl Fn(&T) -> Point,
) -> (&mut [T], &mut [T]) {
    let [low, high] = bounds(items.iter().map(&position));
    let extent = |axis: usize| high[axis] - low[axis];
    let axis =
        [1, 2].into_iter().fold(0, |best, k| if extent(k) > extent(best) { k } else { best });
    items.select_nth_unstable_by(count, |a, b| position(a)[axis].total_cmp(&position(b)[axis]));
    items.split_at_mut(count)
}

/// A hierarchy of balls around the balls of some items.
#[derive(Debug, Clone)]
pub(crate) struct BallTree {
    /// Depth first: a branch over n items is followed by its 2n − 2 descendants.
    branches: Vec<Branch>,
    items: Vec<usize>,
}

#[derive(Debug, Clone)]
struct Branch {
    ball: Ball,
    items: Range<usize>,
}

impl BallTree {
    pub fn new(balls: &[Ball]) -> Self {
        let mut tree = Self { branches: Vec::new(), items: (0..balls.len()).collect() };
        if !balls.is_empty() {
            tree.grow(balls, 0..balls.len());
        }
        tree
    }

    fn grow(&mut self, balls: &[Ball], range: Range<usize>) {
        let items = &mut self.items[range.clone()];
        let ball = Ball::around(items.iter().map(|&item| balls[item]));
        self.branches.push(Branch { ball, items: range.clone() });
        if range.len() > 1 {
            let half = range.len() / 2;
            split_in_space(items, half, |&item| balls[item].centre);
            self.grow(balls, range.start..range.start + half);
            self.grow(balls, range.start + half..range.end);
        }
    }

    /// Visits the items whose own ball, and every ball around it, passes `enter`.
    pub fn search(&self, enter: impl Fn(&Ball) -> bool, mut visit: impl FnMut(usize)) {
        let mut next = 0;
        while let Some(branch) = self.branches.get(next) {
            let entered = enter(&branch.ball);
            if entered && branch.items.len() == 1 {
                visit(self.items[branch.items.start]);
            }
            next += if entered { 1 } else { 2 * branch.items.len() - 1 };
        }
    }
}

//! Nested boxes over groups of points that lie in the order of a recursive bisection.

use std::ops::Range;

use surface::vector::{distance, dot, scale, sub};
use surface::{Ball, Point};

use super::design::Design;

/// The most groups in a box of the lowest level. It bounds the work of a skeleton where nodes crowd.
const MOST_GROUPS: usize = 20;

#[derive(Debug, Clone)]
pub(crate) struct TreeBox {
    pub ball: Ball,
    pub groups: Range<usize>,
    /// Boxes of the level below. The lowest level has none.
    pub children: Range<usize>,
}

/// The boxes of each level, from the lowest.
#[derive(Debug, Clone)]
pub(crate) struct Boxes(pub Vec<Vec<TreeBox>>);

impl Boxes {
    /// No box spans two of the `roots`, which are ranges of `groups`.
    pub fn new(
        design: &Design,
        groups: &[Vec<usize>],
        roots: &[Range<usize>],
        position: &dyn Fn(usize) -> Point,
    ) -> Self {
        let ball = |range: &Range<usize>| {
            Ball::around_points(
                groups[range.clone()].iter().flatten().map(|&point| position(point)),
            )
        };
        let mut boxes = Self(vec![Vec::new(); design.levels.len()]);
        for root in roots.iter().filter(|root| !root.is_empty()) {
            boxes.cut(design, design.levels.len() - 1, root.clone(), &ball);
        }
        boxes
    }

    fn cut(
        &mut self,
        design: &Design,
        level: usize,
        groups: Range<usize>,
        ball_of: &dyn Fn(&Range<usize>) -> Ball,
    ) {
        let ball = ball_of(&groups);
        let is_large =
            ball.radius > design.levels[level].radius || groups.len() > MOST_GROUPS << (2 * level);
        if is_large && groups.len() > 1 {
            let middle = groups.start + groups.len() / 2;
            self.cut(design, level, groups.start..middle, ball_of);
            return self.cut(design, level, middle..groups.end, ball_of);
        }
        let children = level.checked_sub(1).map_or(0..0, |below| {
            let first = self.0[below].len();
            self.cut(design, below, groups.clone(), ball_of);
            first..self.0[below].len()
        });
        self.0[level].push(TreeBox { ball, groups, children });
    }
}

/// Whether two sets of points, each with its ball, are at least `gap` from each other, and `clearance` from the other's ball.
pub(crate) fn are_apart(
    (first, these): (Ball, impl Iterator<Item = Point>),
    (second, those): (Ball, impl Iterator<Item = Point>),
    gap: f64,
    clearance: f64,
) -> bool {
    let apart = distance(first.centre, second.centre);
    if apart < gap || apart - first.radius - second.radius >= gap {
        return apart >= gap;
    }
    // A box fills little of its ball, so its extent towards the other is the closer bound.
    let axis = scale(sub(second.centre, first.centre), 1.0 / apart);
    let forward = these.map(|point| dot(sub(point, first.centre), axis)).fold(f64::MIN, f64::max);
    let back = those.map(|point| dot(sub(second.centre, point), axis)).fold(f64::MIN, f64::max);
    apart - forward - back >= gap
        && apart - (first.radius + back).max(forward + second.radius) >= clearance
}

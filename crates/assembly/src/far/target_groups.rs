//! Neighbouring targets in groups that fill a vector, stored component by component.

use std::ops::Range;

use surface::vector::{distance, sub};
use surface::{Ball, Point};

use crate::potential::{CheckedTarget, Receiver, TargetKind};
use crate::simd::{MAX_OFFSET, Real};

/// A set of one group's targets.
pub(crate) type GroupMask = u16;

/// The most targets in a group.
pub(crate) const MAX_GROUP: usize = GroupMask::BITS as usize;
/// The most by which the delays from one source to a group differ. Rounding to whole steps adds up to one, and the
/// mean of a dual target's two delays up to a half.
const MAX_SPREAD: f64 = MAX_OFFSET as f64 - 1.0;
/// The numbers of a [`Receiver`]: its position, its weight and its shift.
pub(crate) const COMPONENTS: usize = 5;

#[derive(Debug)]
pub(crate) struct TargetGroup {
    /// Indices into the chunk's targets.
    pub rows: Range<usize>,
    pub ball: Ball,
}

#[derive(Debug, Default)]
pub(crate) struct TargetGroups<T> {
    pub list: Vec<TargetGroup>,
    /// For each group and each of its receivers, a vector of each of the [`COMPONENTS`].
    values: Vec<T>,
}

impl TargetGroup {
    pub fn all(&self) -> GroupMask {
        GroupMask::MAX >> (MAX_GROUP - self.rows.len())
    }
}

impl<T: Real> TargetGroups<T> {
    /// Consecutive `targets` of one kind, at most `lanes` of them to a group.
    pub fn new(targets: &[CheckedTarget], lanes: usize) -> Self {
        let mut groups = Self::default();
        for first in (0..targets.len()).step_by(lanes) {
            groups.add(targets, first..targets.len().min(first + lanes), lanes);
        }
        groups.values.shrink_to_fit();
        groups
    }

    fn add(&mut self, targets: &[CheckedTarget], rows: Range<usize>, lanes: usize) {
        let own = &targets[rows.clone()];
        let is_close = |a: &CheckedTarget, b: &CheckedTarget| {
            !matches!(a.kind, TargetKind::Direction { .. })
                && distance(a.position, b.position) + (a.advance - b.advance).abs() <= MAX_SPREAD
        };
        if !own.iter().enumerate().all(|(k, a)| own[..k].iter().all(|b| is_close(a, b))) {
            let middle = rows.start + rows.len().next_power_of_two() / 2;
            self.add(targets, rows.start..middle, lanes);
            return self.add(targets, middle..rows.end, lanes);
        }
        let ball = Ball::around_points(own.iter().map(|target| target.position));
        for receiver in 0..=own[0].extra_taps() {
            for component in 0..COMPONENTS {
                // Spare lanes repeat the first.
                let of_lane = |lane: usize| {
                    components(own.get(lane).unwrap_or(&own[0]), receiver, ball.centre)
                };
                self.values.extend((0..lanes).map(|lane| T::new(of_lane(lane)[component])));
            }
        }
        self.list.push(TargetGroup { rows, ball });
    }

    /// The vectors of one group.
    #[inline(always)]
    pub fn values_of(&self, group: usize, len: usize) -> &[T] {
        &self.values[group * len..][..len]
    }
}

fn components(target: &CheckedTarget, receiver: usize, centre: Point) -> [f64; COMPONENTS] {
    let Receiver { position, extra_delay, weight } = match target.kind {
        TargetKind::Dual(inner) if receiver == 1 => inner,
        _ => target.own(),
    };
    let [x, y, z] = sub(position, centre);
    [x, y, z, weight, extra_delay - 0.5]
}

//! Neighbouring targets in groups that fill a vector, stored component by component.

use std::ops::Range;

use fearless_simd::prelude::*;
use surface::vector::{distance, sub};
use surface::{Ball, Point};

use super::slopes::SlopeVector;
use crate::potential::{CheckedTarget, Receiver, TargetKind};
use crate::simd::{MAX_OFFSET, Real, Vector};

/// A set of one group's targets, with a bit for each.
pub(crate) type GroupMask = u16;

/// The most targets in a group, which are the lanes of the widest vector.
pub(crate) const MAX_GROUP: usize = GroupMask::BITS as usize;

/// The most by which the delays from one source to a group's targets may differ, in steps.
///
/// Derived: their whole parts must lie within the [`MAX_OFFSET`] of a look-up. Rounding down adds
/// less than a step to a difference, and the mean of a dual target's two delays up to a half.
const MAX_SPREAD: f64 = MAX_OFFSET as f64 - 1.0;

/// The numbers that are stored for a receiver: the fields of a [`ReceiverVector`].
const COMPONENTS: usize = 5;

/// Consecutive targets of a chunk that share a vector.
#[derive(Debug)]
pub(crate) struct TargetGroup {
    /// Indices into the chunk's targets.
    pub targets: Range<usize>,
    pub ball: Ball,
}

impl TargetGroup {
    /// The set of all targets in the group.
    pub fn all(&self) -> GroupMask {
        GroupMask::MAX >> (MAX_GROUP - self.targets.len())
    }
}

/// One [`Receiver`] of each target of a group.
#[derive(Clone, Copy)]
pub(super) struct ReceiverVector<V> {
    pub position: [V; 3],
    pub weight: V,
    /// The extra delay, less a half.
    pub shift: V,
}

/// The groups of a chunk of targets. The default has none, and the targets are then summed singly.
#[derive(Debug, Default)]
pub(crate) struct TargetGroups<T> {
    pub list: Vec<TargetGroup>,
    /// For each group, and each receiver of a target, a vector for each of the [`COMPONENTS`].
    /// Positions are measured from the centre of the group, which keeps their digits.
    values: Vec<T>,
    /// For each group of slopes, a vector for each component of their directions.
    directions: Vec<T>,
}

impl<T: Real> TargetGroups<T> {
    /// Groups consecutive `targets` of one kind, at most `lanes` at a time.
    pub fn new(targets: &[CheckedTarget], lanes: usize) -> Self {
        let mut groups = Self::default();
        for first in (0..targets.len()).step_by(lanes) {
            groups.add(targets, first..targets.len().min(first + lanes), lanes);
        }
        groups.values.shrink_to_fit();
        groups.directions.shrink_to_fit();
        groups
    }

    /// Adds the targets with some `indices` as one group, or as several if they lie too far apart.
    fn add(&mut self, targets: &[CheckedTarget], indices: Range<usize>, lanes: usize) {
        let members = &targets[indices.clone()];
        if !can_share_a_vector(members) {
            // The targets are in nested order, so the halves of a power of two are compact.
            let middle = indices.start + indices.len().next_power_of_two() / 2;
            self.add(targets, indices.start..middle, lanes);
            self.add(targets, middle..indices.end, lanes);
            return;
        }

        let ball = Ball::around_points(members.iter().map(|target| target.position));

        // Spare lanes repeat the first target.
        let in_lanes = || (0..lanes).map(|lane| members.get(lane).unwrap_or(&members[0]));
        for receiver in 0..=members[0].extra_taps() {
            for component in 0..COMPONENTS {
                let value = |target| T::new(components(target, receiver, ball.centre)[component]);
                self.values.extend(in_lanes().map(value));
            }
        }
        for axis in 0..3 {
            let directions = in_lanes().filter_map(CheckedTarget::slope_direction);
            self.directions.extend(directions.map(|direction| T::new(direction[axis])));
        }
        self.list.push(TargetGroup { targets: indices, ball });
    }

    /// The `N` receivers of the targets of one `group`, with positions measured from `origin`.
    #[inline(always)]
    pub(super) fn receivers<S: Simd, const N: usize>(
        &self,
        simd: S,
        group: usize,
        origin: Point,
    ) -> [ReceiverVector<Vector<T, S>>; N] {
        let lanes = Vector::<T, S>::LEN;
        let values = &self.values[group * N * COMPONENTS * lanes..][..N * COMPONENTS * lanes];
        let centre = sub(self.list[group].ball.centre, origin);

        let zero = Vector::<T, S>::splat(simd, T::new(0.0));
        let mut receivers = [ReceiverVector { position: [zero; 3], weight: zero, shift: zero }; N];
        for (k, receiver) in receivers.iter_mut().enumerate() {
            let mut vectors = [zero; COMPONENTS];
            for (component, vector) in vectors.iter_mut().enumerate() {
                let first = (k * COMPONENTS + component) * lanes;
                *vector = Vector::<T, S>::from_slice(simd, &values[first..][..lanes]);
            }

            let [x, y, z, weight, shift] = vectors;
            let position = [x + T::new(centre[0]), y + T::new(centre[1]), z + T::new(centre[2])];
            *receiver = ReceiverVector { position, weight, shift };
        }
        receivers
    }

    /// The slopes of one `group`, with positions measured from `origin`.
    #[inline(always)]
    pub(super) fn slopes<S: Simd>(
        &self,
        simd: S,
        group: usize,
        origin: Point,
    ) -> SlopeVector<T, S> {
        let lanes = Vector::<T, S>::LEN;
        let [ReceiverVector { position, .. }] = self.receivers(simd, group, origin);

        let mut direction = position;
        for (axis, vector) in direction.iter_mut().enumerate() {
            let first = (3 * group + axis) * lanes;
            *vector = Vector::<T, S>::from_slice(simd, &self.directions[first..][..lanes]);
        }
        SlopeVector { position, direction }
    }
}

/// Whether the delays from any source to the `targets` differ by at most [`MAX_SPREAD`]. That is
/// never certain for two directions.
fn can_share_a_vector(targets: &[CheckedTarget]) -> bool {
    let are_close = |a: &CheckedTarget, b: &CheckedTarget| {
        !matches!(a.kind, TargetKind::Direction { .. })
            && distance(a.position, b.position) + (a.advance - b.advance).abs() <= MAX_SPREAD
    };
    targets.iter().enumerate().all(|(k, a)| targets[..k].iter().all(|b| are_close(a, b)))
}

/// What is stored for a target's own point (`receiver` 0), or for its inner point (1).
fn components(target: &CheckedTarget, receiver: usize, centre: Point) -> [f64; COMPONENTS] {
    let Receiver { position, extra_delay, weight } = match target.kind {
        TargetKind::Dual(inner) if receiver == 1 => inner,
        _ => target.own(),
    };
    let [x, y, z] = sub(position, centre);
    [x, y, z, weight, extra_delay - 0.5]
}

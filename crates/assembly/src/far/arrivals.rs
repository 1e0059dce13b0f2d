//! The delays and kernel values from each source of a cluster to one target.

use fearless_simd::prelude::*;

use super::cluster::{CLUSTER, Cluster, Lanes};
use crate::potential::{CheckedTarget, Receiver, TargetKind};
use crate::simd::inverse_sqrt;

/// 1.5 · 2⁵², where the spacing of doubles is 1. Adding it rounds to a whole number, which the low
/// bits of the sum then hold.
pub(crate) const ROUNDING_SHIFT: f64 = (3_u64 << 51) as f64;
/// Vectors whose operations are interleaved, to hide the latency of each. Four of the widest make a
/// cluster. `cargo xtask bench kernel` times the effect.
const INTERLEAVE: usize = 4;

/// A cluster's [`crate::potential::Arrival`]s at one receiver.
#[derive(Debug, Default)]
pub(crate) struct Arrivals {
    /// The whole part of each delay, plus [`ROUNDING_SHIFT`].
    pub rounded: Lanes,
    /// The rest of it, less a half.
    pub fraction: Lanes,
    pub value: Lanes,
    pub slope: Lanes,
}

/// The arrivals at a target's own point, and at any inner one. The whole delay of the second is
/// that of the first, or one more.
pub(crate) type TargetArrivals = [Arrivals; 2];

#[inline(always)]
pub(crate) fn compute_arrivals<S: Simd>(
    simd: S,
    cluster: &Cluster,
    target: &CheckedTarget,
    [own, inner]: &mut TargetArrivals,
) {
    match target.kind {
        TargetKind::Point => own.at_point(simd, cluster, target.own(), None),
        TargetKind::Dual(receiver) => {
            own.at_point(simd, cluster, target.own(), None);
            inner.at_point(simd, cluster, receiver, Some(&own.rounded));
        }
        TargetKind::Direction { unit, delay, step } => {
            own.in_direction(simd, cluster, unit, delay, step)
        }
    }
}

impl Arrivals {
    /// The low bits of a source's whole delay.
    #[inline(always)]
    pub fn whole(&self, lane: usize) -> u32 {
        self.rounded.0[lane].to_bits() as u32
    }

    #[inline(always)]
    fn at_point<S: Simd>(
        &mut self,
        simd: S,
        cluster: &Cluster,
        receiver: Receiver,
        earliest: Option<&Lanes>,
    ) {
        let (len, zero) = (S::f64s::LEN, S::f64s::splat(simd, 0.0));
        for group in (0..CLUSTER).step_by(INTERLEAVE * len) {
            let (mut square, mut along) = ([zero; INTERLEAVE], [zero; INTERLEAVE]);
            for (axis, coordinate) in receiver.position.into_iter().enumerate() {
                for k in 0..INTERLEAVE {
                    let position = cluster.position[axis].load(simd, group + k * len);
                    let offset = S::f64s::splat(simd, coordinate) - position;
                    square[k] = offset.mul_add(offset, square[k]);
                    let dipole = cluster.dipole[axis].load(simd, group + k * len);
                    along[k] = offset.mul_add(dipole, along[k]);
                }
            }
            let inverse = inverse_sqrt(simd, square);
            for k in 0..INTERLEAVE {
                let first = group + k * len;
                let (facing, strength) = (along[k] * inverse[k], inverse[k] * receiver.weight);
                let value = facing.mul_add(inverse[k], cluster.b.load(simd, first));
                self.value.store::<S>(first, value * strength);
                self.slope.store::<S>(first, (-facing - cluster.a.load(simd, first)) * strength);
                let centred = square[k].mul_add(inverse[k], receiver.extra_delay - 0.5);
                let mut rounded = centred + ROUNDING_SHIFT;
                if let Some(earliest) = earliest {
                    let earliest = earliest.load(simd, first);
                    rounded = rounded.max(earliest).min(earliest + 1.0);
                }
                self.store_delay::<S>(first, centred, rounded);
            }
        }
    }

    #[inline(always)]
    fn in_direction<S: Simd>(
        &mut self,
        simd: S,
        cluster: &Cluster,
        unit: [f64; 3],
        delay: f64,
        step: f64,
    ) {
        for first in (0..CLUSTER).step_by(S::f64s::LEN) {
            let mut centred = S::f64s::splat(simd, delay - 0.5);
            let mut rate = cluster.a.load(simd, first);
            for (axis, component) in unit.into_iter().enumerate() {
                centred = cluster.position[axis].load(simd, first).mul_add(-component, centred);
                rate = cluster.dipole[axis].load(simd, first).mul_add(component, rate);
            }
            self.value.store::<S>(first, cluster.b.load(simd, first) * step);
            self.slope.store::<S>(first, rate * -step);
            self.store_delay::<S>(first, centred, centred + ROUNDING_SHIFT);
        }
    }

    #[inline(always)]
    fn store_delay<S: Simd>(&mut self, first: usize, centred: S::f64s, rounded: S::f64s) {
        self.rounded.store::<S>(first, rounded);
        self.fraction.store::<S>(first, centred - (rounded - ROUNDING_SHIFT));
    }
}

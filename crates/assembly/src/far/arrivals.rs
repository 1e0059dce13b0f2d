//! The delays and kernel values from each source of a cluster to one target.

use fearless_simd::prelude::*;
use surface::vector::{dot, sub};

use super::cluster::{CLUSTER, Cluster, Lanes};
use crate::potential::{CheckedTarget, Receiver, TargetKind};
use crate::simd::{Real, Wide};

/// A cluster's [`crate::potential::Arrival`]s at one receiver.
#[derive(Debug, Default)]
pub(crate) struct Arrivals<T> {
    /// The whole part of each delay, plus [`Real::ROUNDING_SHIFT`].
    pub rounded: Lanes<T>,
    /// The rest of it, less a half.
    pub fraction: Lanes<T>,
    pub value: Lanes<T>,
    pub slope: Lanes<T>,
}

/// The same for one vector of pairs.
#[derive(Clone, Copy)]
pub(crate) struct ArrivalVector<V> {
    pub rounded: V,
    pub fraction: V,
    pub value: V,
    pub slope: V,
}

/// A vector of pairs of a source and a receiver.
#[derive(Clone, Copy)]
pub(crate) struct Pairs<V> {
    /// The square of their distance, and one over that distance.
    pub square: V,
    pub inverse: V,
    /// The dipole times the offset from the source to the receiver.
    pub along: V,
    pub a: V,
    pub b: V,
    pub weight: V,
    /// The receiver's extra delay, less a half.
    pub shift: V,
}

impl<V> Pairs<V> {
    /// The whole delays of an inner point are those of the `earliest`, or one more.
    #[inline(always)]
    pub fn arrival<T: Real, S: Simd>(self, earliest: Option<V>) -> ArrivalVector<V>
    where
        V: SimdFloat<S, Element = T>,
    {
        let Self { square, inverse, along, a, b, weight, shift } = self;
        let (facing, strength) = (along * inverse, inverse * weight);
        let centred = square.mul_add(inverse, shift);
        let mut rounded = centred + T::ROUNDING_SHIFT;
        if let Some(earliest) = earliest {
            rounded = rounded.max(earliest).min(earliest + T::new(1.0));
        }
        ArrivalVector {
            rounded,
            fraction: centred - (rounded - T::ROUNDING_SHIFT),
            value: facing.mul_add(inverse, b) * strength,
            slope: (-along).mul_add(inverse, -a) * strength,
        }
    }
}

/// The arrivals at a target's own point, and at any inner one. The whole delay of the second is
/// that of the first, or one more.
pub(crate) type TargetArrivals<T> = [Arrivals<T>; 2];

#[inline(always)]
pub(crate) fn compute_arrivals<T: Real, S: Simd>(
    simd: S,
    cluster: &Cluster<T>,
    target: &CheckedTarget,
    [own, inner]: &mut TargetArrivals<T>,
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

impl<T: Real> Arrivals<T> {
    /// The low bits of a source's whole delay.
    #[inline(always)]
    pub fn whole(&self, lane: usize) -> u32 {
        self.rounded.0[lane].whole() as u32
    }

    /// The operations on several vectors are interleaved, to hide the latency of each. `cargo xtask bench kernel` times the effect.
    #[inline(always)]
    fn at_point<S: Simd>(
        &mut self,
        simd: S,
        cluster: &Cluster<T>,
        receiver: Receiver,
        earliest: Option<&Lanes<T>>,
    ) {
        if const { 4 * Wide::<T, S>::LEN <= CLUSTER } {
            self.interleaved::<S, 4>(simd, cluster, receiver, earliest);
        } else {
            self.interleaved::<S, 2>(simd, cluster, receiver, earliest);
        }
    }

    #[inline(always)]
    fn interleaved<S: Simd, const INTERLEAVE: usize>(
        &mut self,
        simd: S,
        cluster: &Cluster<T>,
        receiver: Receiver,
        earliest: Option<&Lanes<T>>,
    ) {
        let (len, zero) = (Wide::<T, S>::LEN, Wide::<T, S>::splat(simd, T::new(0.0)));
        let [x, y, z] = sub(receiver.position, cluster.ball.centre);
        let (weight, shift) = (T::new(receiver.weight), T::new(receiver.extra_delay - 0.5));
        for group in (0..CLUSTER).step_by(INTERLEAVE * len) {
            let (mut square, mut along) = ([zero; INTERLEAVE], [zero; INTERLEAVE]);
            for (axis, coordinate) in [T::new(x), T::new(y), T::new(z)].into_iter().enumerate() {
                for k in 0..INTERLEAVE {
                    let position =
                        cluster.position[axis].load::<S, Wide<T, S>>(simd, group + k * len);
                    let offset = Wide::<T, S>::splat(simd, coordinate) - position;
                    square[k] = offset.mul_add(offset, square[k]);
                    let dipole = cluster.dipole[axis].load::<S, Wide<T, S>>(simd, group + k * len);
                    along[k] = offset.mul_add(dipole, along[k]);
                }
            }
            let inverse = T::inverse_sqrt(simd, square);
            for k in 0..INTERLEAVE {
                let first = group + k * len;
                let pairs = Pairs {
                    square: square[k],
                    inverse: inverse[k],
                    along: along[k],
                    a: cluster.a.load(simd, first),
                    b: cluster.b.load(simd, first),
                    weight: Wide::<T, S>::splat(simd, weight),
                    shift: Wide::<T, S>::splat(simd, shift),
                };
                let earliest = earliest.map(
                    #[inline(always)]
                    |earliest| earliest.load(simd, first),
                );
                self.store::<S>(first, pairs.arrival(earliest));
            }
        }
    }

    #[inline(always)]
    fn in_direction<S: Simd>(
        &mut self,
        simd: S,
        cluster: &Cluster<T>,
        unit: [f64; 3],
        delay: f64,
        step: f64,
    ) {
        let (delay, step) = (T::new(delay - 0.5 - dot(unit, cluster.ball.centre)), T::new(step));
        for first in (0..CLUSTER).step_by(Wide::<T, S>::LEN) {
            let mut centred = Wide::<T, S>::splat(simd, delay);
            let mut rate = cluster.a.load::<S, Wide<T, S>>(simd, first);
            for (axis, component) in unit.map(T::new).into_iter().enumerate() {
                centred = cluster.position[axis]
                    .load::<S, Wide<T, S>>(simd, first)
                    .mul_add(-component, centred);
                rate = cluster.dipole[axis]
                    .load::<S, Wide<T, S>>(simd, first)
                    .mul_add(component, rate);
            }
            let rounded = centred + T::ROUNDING_SHIFT;
            let arrival = ArrivalVector {
                rounded,
                fraction: centred - (rounded - T::ROUNDING_SHIFT),
                value: cluster.b.load::<S, Wide<T, S>>(simd, first) * step,
                slope: rate * -step,
            };
            self.store::<S>(first, arrival);
        }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, first: usize, arrival: ArrivalVector<Wide<T, S>>) {
        self.rounded.store(first, arrival.rounded);
        self.fraction.store(first, arrival.fraction);
        self.value.store(first, arrival.value);
        self.slope.store(first, arrival.slope);
    }

    #[inline(always)]
    pub fn load<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        simd: S,
        first: usize,
    ) -> ArrivalVector<V> {
        ArrivalVector {
            rounded: self.rounded.load(simd, first),
            fraction: self.fraction.load(simd, first),
            value: self.value.load(simd, first),
            slope: self.slope.load(simd, first),
        }
    }
}

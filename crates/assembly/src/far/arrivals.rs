//! The delay and the strengths with which each source of a cluster arrives at a target.
//!
//! These are the factors of the first case of Aʳᵢⱼ in section 3.4 of the paper, with the sign of ω′
//! corrected. For the offset d from a source to a receiver, and r = |d| in steps,
//!
//! ```text
//! Aʳᵢⱼ = value · ωᵣ(r) + slope · ωᵣ′(r)
//! value = (dipole·d/r² + b)/r,   slope = −(dipole·d/r + a)/r
//! ```
//!
//! A source's dipole, a and b include its quadrature weight and the factor 1/4π.

use fearless_simd::prelude::*;
use surface::Point;
use surface::vector::{dot, sub};

use super::cluster::{CLUSTER, Cluster, Lanes};
use super::slopes::{SlopeArrivals, SlopeVector};
use crate::potential::{CheckedTarget, Receiver, TargetKind};
use crate::simd::{Real, Vector};

/// The arrivals of a vector of pairs.
#[derive(Clone, Copy)]
pub(crate) struct ArrivalVector<V> {
    /// The whole part of each delay, plus [`Real::ROUNDING_SHIFT`].
    pub rounded: V,
    /// The rest of each delay less a half, which is its distance from the middle of its interval.
    pub fraction: V,
    pub value: V,
    pub slope: V,
}

/// The arrivals of up to [`CLUSTER`] pairs, with the fields of an [`ArrivalVector`].
#[derive(Debug, Default)]
pub(crate) struct Arrivals<T> {
    pub rounded: Lanes<T>,
    pub fraction: Lanes<T>,
    pub value: Lanes<T>,
    pub slope: Lanes<T>,
    /// The factors on ω″. Only those at a [slope](super::slopes) are written.
    pub curvature: Lanes<T>,
}

/// The arrivals at a target's own point, and at the inner point if it is a dual target. A whole
/// delay to the inner point is that to the own point, or one more.
pub(crate) type TargetArrivals<T> = [Arrivals<T>; 2];

/// A vector of pairs of a source and a receiver, with all that their arrivals depend on.
#[derive(Clone, Copy)]
pub(crate) struct PairVector<V> {
    /// The squared distance r².
    pub square: V,
    /// The inverse distance 1/r.
    pub inverse: V,
    /// The source's dipole times the offset d.
    pub along: V,
    /// The source's strength in the single layer of ∂μ/∂t.
    pub a: V,
    /// The source's strength in the single layer of μ.
    pub b: V,
    /// The receiver's weight.
    pub weight: V,
    /// The receiver's extra delay less a half. Rounding to the nearest then rounds a delay down.
    pub shift: V,
}

impl<V> PairVector<V> {
    /// The arrivals of these pairs. For an inner point, `own_rounded` holds the whole delays to the
    /// target's own point, from which rounding must not part it.
    #[inline(always)]
    pub fn arrivals<T: Real, S: Simd>(self, own_rounded: Option<V>) -> ArrivalVector<V>
    where
        V: SimdFloat<S, Element = T>,
    {
        let Self { square, inverse, along, a, b, weight, shift } = self;
        let facing = along * inverse;
        let strength = inverse * weight;

        let centred = square.mul_add(inverse, shift);
        let mut rounded = centred + T::ROUNDING_SHIFT;
        if let Some(own) = own_rounded {
            rounded = rounded.max(own).min(own + T::new(1.0));
        }

        ArrivalVector {
            rounded,
            fraction: centred - (rounded - T::ROUNDING_SHIFT),
            value: facing.mul_add(inverse, b) * strength,
            slope: (-along).mul_add(inverse, -a) * strength,
        }
    }
}

/// Writes the arrivals of all sources of a `cluster` at a `target`.
#[inline(always)]
pub(crate) fn compute_arrivals<T: Real, S: Simd>(
    simd: S,
    cluster: &Cluster<T>,
    target: &CheckedTarget,
    [own, inner]: &mut TargetArrivals<T>,
) {
    match target.kind {
        TargetKind::Point => own.at_receiver(simd, cluster, target.own(), None),
        TargetKind::Dual(receiver) => {
            own.at_receiver(simd, cluster, target.own(), None);
            inner.at_receiver(simd, cluster, receiver, Some(&own.rounded));
        }
        TargetKind::Slope(slope) => own.at_slope(simd, cluster, target.position, slope.direction),
        TargetKind::Direction { unit, delay, step } => {
            own.in_direction(simd, cluster, unit, delay, step);
        }
    }
}

impl<T: Real> Arrivals<T> {
    /// The low bits of one pair's whole delay.
    #[inline(always)]
    pub fn whole(&self, lane: usize) -> u32 {
        self.rounded.0[lane].whole() as u32
    }

    /// The vector of pairs from lane `first`.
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

    /// Writes the vector of pairs from lane `first`.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, first: usize, arrivals: ArrivalVector<Vector<T, S>>) {
        self.rounded.store(first, arrivals.rounded);
        self.fraction.store(first, arrivals.fraction);
        self.value.store(first, arrivals.value);
        self.slope.store(first, arrivals.slope);
    }

    /// Writes the arrivals at one point. The operations on four vectors are interleaved to hide
    /// their latency, or on two if a cluster has no more.
    #[inline(always)]
    fn at_receiver<S: Simd>(
        &mut self,
        simd: S,
        cluster: &Cluster<T>,
        receiver: Receiver,
        own_rounded: Option<&Lanes<T>>,
    ) {
        if const { 4 * Vector::<T, S>::LEN <= CLUSTER } {
            self.interleaved::<S, 4>(simd, cluster, receiver, own_rounded);
        } else {
            self.interleaved::<S, 2>(simd, cluster, receiver, own_rounded);
        }
    }

    #[inline(always)]
    fn interleaved<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        cluster: &Cluster<T>,
        receiver: Receiver,
        own_rounded: Option<&Lanes<T>>,
    ) {
        let lanes = Vector::<T, S>::LEN;
        let zero = Vector::<T, S>::splat(simd, T::new(0.0));
        let [x, y, z] = sub(receiver.position, cluster.ball.centre);
        let weight = T::new(receiver.weight);
        let shift = T::new(receiver.extra_delay - 0.5);

        for start in (0..CLUSTER).step_by(VECTORS * lanes) {
            let mut square = [zero; VECTORS];
            let mut along = [zero; VECTORS];
            for (axis, coordinate) in [T::new(x), T::new(y), T::new(z)].into_iter().enumerate() {
                for k in 0..VECTORS {
                    let first = start + k * lanes;
                    let position: Vector<T, S> = cluster.position[axis].load(simd, first);
                    let offset = Vector::<T, S>::splat(simd, coordinate) - position;
                    square[k] = offset.mul_add(offset, square[k]);

                    let dipole: Vector<T, S> = cluster.dipole[axis].load(simd, first);
                    along[k] = offset.mul_add(dipole, along[k]);
                }
            }

            let inverse = T::inverse_sqrt(simd, square);
            for k in 0..VECTORS {
                let first = start + k * lanes;
                let pairs = PairVector {
                    square: square[k],
                    inverse: inverse[k],
                    along: along[k],
                    a: cluster.a.load(simd, first),
                    b: cluster.b.load(simd, first),
                    weight: Vector::<T, S>::splat(simd, weight),
                    shift: Vector::<T, S>::splat(simd, shift),
                };
                let own_rounded = own_rounded.map(
                    #[inline(always)]
                    |rounded| rounded.load(simd, first),
                );
                self.store::<S>(first, pairs.arrivals(own_rounded));
            }
        }
    }

    /// Writes the arrivals of the derivative in a `direction`, at a `position`.
    #[inline(always)]
    fn at_slope<S: Simd>(
        &mut self,
        simd: S,
        cluster: &Cluster<T>,
        position: Point,
        direction: Point,
    ) {
        let slopes = SlopeVector::splat(simd, sub(position, cluster.ball.centre), direction);
        for first in (0..CLUSTER).step_by(Vector::<T, S>::LEN) {
            let pairs = slopes.arrivals(
                simd,
                cluster,
                #[inline(always)]
                |lanes| lanes.load(simd, first),
            );
            self.store_slopes::<S>(first, pairs);
        }
    }

    /// Writes the vector of pairs from lane `first`, whose targets are slopes.
    #[inline(always)]
    pub(super) fn store_slopes<S: Simd>(
        &mut self,
        first: usize,
        pairs: SlopeArrivals<Vector<T, S>>,
    ) {
        let SlopeArrivals { centred, value, slope, curvature } = pairs;
        let rounded = centred + T::ROUNDING_SHIFT;
        let fraction = centred - (rounded - T::ROUNDING_SHIFT);

        self.store::<S>(first, ArrivalVector { rounded, fraction, value, slope });
        self.curvature.store(first, curvature);
    }

    /// Writes the arrivals in the far field. Those are the limits of r times the arrivals at r x̂,
    /// where the factor Δt turns r from steps into a length:
    ///
    /// ```text
    /// τ = delay − x̂·y,   value = Δt b,   slope = −Δt (dipole·x̂ + a)
    /// ```
    #[inline(always)]
    fn in_direction<S: Simd>(
        &mut self,
        simd: S,
        cluster: &Cluster<T>,
        unit: Point,
        delay: f64,
        step: f64,
    ) {
        let at_centre = T::new(delay - 0.5 - dot(unit, cluster.ball.centre));
        let step = T::new(step);

        for first in (0..CLUSTER).step_by(Vector::<T, S>::LEN) {
            let mut centred = Vector::<T, S>::splat(simd, at_centre);
            let mut rate: Vector<T, S> = cluster.a.load(simd, first);
            for (axis, component) in unit.map(T::new).into_iter().enumerate() {
                let position: Vector<T, S> = cluster.position[axis].load(simd, first);
                let dipole: Vector<T, S> = cluster.dipole[axis].load(simd, first);
                centred = position.mul_add(-component, centred);
                rate = dipole.mul_add(component, rate);
            }

            let rounded = centred + T::ROUNDING_SHIFT;
            let b: Vector<T, S> = cluster.b.load(simd, first);
            let arrivals = ArrivalVector {
                rounded,
                fraction: centred - (rounded - T::ROUNDING_SHIFT),
                value: b * step,
                slope: rate * -step,
            };
            self.store::<S>(first, arrivals);
        }
    }
}

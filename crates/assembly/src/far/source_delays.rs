//! A delay from each source of a cluster, in vectors.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};
use surface::Point;

use super::cluster::{CLUSTER, Cluster, Mask, OCTET};
use crate::potential::{CheckedTarget, TargetKind};
use crate::simd::Real;

const OCTETS: usize = CLUSTER / OCTET;

#[derive(Clone, Copy)]
pub(super) struct SourceDelays<S: Simd>([f64x8<S>; OCTETS]);

impl<S: Simd> SourceDelays<S> {
    /// Those of sources that never arrive.
    #[inline(always)]
    pub fn never(simd: S) -> Self {
        Self([f64x8::splat(simd, f64::MAX); OCTETS])
    }

    /// The distances to `point`, less an `advance`.
    #[inline(always)]
    pub fn to_point<T: Real>(simd: S, cluster: &Cluster<T>, point: Point, advance: f64) -> Self {
        Self::to_nearest(simd, cluster, [point].into_iter(), advance)
    }

    /// The same to the nearest of some `points`.
    #[inline(always)]
    pub fn to_nearest<T: Real>(
        simd: S,
        cluster: &Cluster<T>,
        points: impl Iterator<Item = Point> + Clone,
        advance: f64,
    ) -> Self {
        let mut delays = Self::never(simd);
        for (octet, least) in delays.0.iter_mut().enumerate() {
            let mut own = [*least; 3];
            for (own, lanes) in own.iter_mut().zip(&cluster.position) {
                *own = f64x8::from_fn(
                    simd,
                    #[inline(always)]
                    |lane| lanes.0[octet * OCTET + lane].into(),
                );
            }
            for point in points.clone() {
                let mut square = f64x8::splat(simd, 0.0);
                for axis in 0..3 {
                    let offset = own[axis] + (cluster.ball.centre[axis] - point[axis]);
                    square = offset.mul_add(offset, square);
                }
                *least = least.min(square);
            }
            *least = least.sqrt() - advance;
        }
        delays
    }

    /// The [least delays](CheckedTarget::delay) to a target.
    #[inline(always)]
    pub fn to_target<T: Real>(simd: S, cluster: &Cluster<T>, target: &CheckedTarget) -> Self {
        if !matches!(target.kind, TargetKind::Direction { .. }) {
            return Self::to_point(simd, cluster, target.position, target.advance);
        }
        Self(std::array::from_fn(|octet| {
            f64x8::from_fn(simd, |lane| target.delay(cluster.position_of(octet * OCTET + lane)))
        }))
    }

    #[inline(always)]
    pub fn of(&self, lane: usize) -> f64 {
        self.0[lane / OCTET][lane % OCTET]
    }

    /// Lowers those of some `sources` to the `other` delays.
    #[inline(always)]
    pub fn lower_to(&mut self, simd: S, sources: Mask, other: &Self) {
        for (octet, (own, &other)) in self.0.iter_mut().zip(&other.0).enumerate() {
            let wanted = mask64x8::from_bitmask(simd, u64::from(sources >> (octet * OCTET)));
            *own = wanted.select(own.min(other), *own);
        }
    }

    #[inline(always)]
    pub fn least(&self, simd: S, sources: Mask) -> f64 {
        let mut wanted = Self::never(simd);
        wanted.lower_to(simd, sources, self);
        let [a, b, c, d] = wanted.0;
        a.min(b).min(c.min(d)).reduce_min()
    }

    /// The sources whose delay is below `bound`.
    #[inline(always)]
    pub fn below(&self, bound: f64) -> Mask {
        let mut sources = 0;
        for (octet, own) in self.0.iter().enumerate() {
            sources |= (own.simd_lt(bound).to_bitmask() as Mask) << (octet * OCTET);
        }
        sources
    }
}

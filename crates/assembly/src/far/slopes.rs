//! The derivative of a source's [arrival](super::arrivals) along a unit vector n.
//!
//! It has a third term, in ωᵣ″. With c = n·d/r, f = dipole·d/r and t = (dipole·n − 3fc)/r,
//!
//! ```text
//! value = (t − bc)/r²,   slope = ((a/r + b) c − t)/r,   curvature = −(f + a) c/r
//! ```

use fearless_simd::prelude::*;
use surface::Point;

use super::cluster::{Cluster, Lanes};
use crate::simd::{Real, Vector};

/// The slopes of a vector of pairs: where each is taken, and along which unit vector.
#[derive(Clone, Copy)]
pub(super) struct SlopeVector<T: Real, S: Simd> {
    /// It is measured from the centre of the sources' cluster.
    pub position: [Vector<T, S>; 3],
    pub direction: [Vector<T, S>; 3],
}

/// The arrivals of a vector of pairs whose targets are slopes.
#[derive(Clone, Copy)]
pub(super) struct SlopeArrivals<V> {
    /// The delay, less a half.
    pub centred: V,
    pub value: V,
    pub slope: V,
    pub curvature: V,
}

impl<T: Real, S: Simd> SlopeVector<T, S> {
    /// The same slope in every lane.
    #[inline(always)]
    pub fn splat(simd: S, position: Point, direction: Point) -> Self {
        let zero = Vector::<T, S>::splat(simd, T::new(0.0));
        let mut slopes = Self { position: [zero; 3], direction: [zero; 3] };
        for axis in 0..3 {
            slopes.position[axis] = Vector::<T, S>::splat(simd, T::new(position[axis]));
            slopes.direction[axis] = Vector::<T, S>::splat(simd, T::new(direction[axis]));
        }
        slopes
    }

    /// The arrivals from sources of a `cluster`. `of_sources` picks each pair's value of any
    /// property of those.
    #[inline(always)]
    pub fn arrivals(
        &self,
        simd: S,
        cluster: &Cluster<T>,
        of_sources: impl Fn(&Lanes<T>) -> Vector<T, S>,
    ) -> SlopeArrivals<Vector<T, S>> {
        // These become d·d, dipole·d, n·d and dipole·n.
        let zero = Vector::<T, S>::splat(simd, T::new(0.0));
        let mut square = zero;
        let mut along = zero;
        let mut ahead = zero;
        let mut aligned = zero;
        for axis in 0..3 {
            let offset = self.position[axis] - of_sources(&cluster.position[axis]);
            let dipole = of_sources(&cluster.dipole[axis]);
            square = offset.mul_add(offset, square);
            along = offset.mul_add(dipole, along);
            ahead = offset.mul_add(self.direction[axis], ahead);
            aligned = dipole.mul_add(self.direction[axis], aligned);
        }

        let [inverse] = T::inverse_sqrt(simd, [square]);
        let facing = along * inverse;
        let cosine = ahead * inverse;
        let turning = (facing * T::new(-3.0)).mul_add(cosine, aligned) * inverse;

        let a = of_sources(&cluster.a);
        let b = of_sources(&cluster.b);
        SlopeArrivals {
            centred: square.mul_add(inverse, T::new(-0.5)),
            value: (-b).mul_add(cosine, turning) * (inverse * inverse),
            slope: a.mul_add(inverse, b).mul_add(cosine, -turning) * inverse,
            curvature: (-facing - a) * (cosine * inverse),
        }
    }
}

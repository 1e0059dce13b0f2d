//! Inverse square roots, to about a unit in the last place.

use fearless_simd::prelude::*;

#[inline(always)]
pub(crate) fn inverse_sqrt<S: Simd, const N: usize>(
    simd: S,
    squares: [S::f64s; N],
) -> [S::f64s; N] {
    let mut roots = squares;
    // AVX-512 has a 14-bit estimate, and refining that avoids the slow unit for roots and
    // divisions.
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512().filter(|_| S::f64s::LEN == 8) {
        let mut excess = squares;
        for (root, excess) in roots.iter_mut().zip(&mut excess) {
            let square = fearless_simd::f64x8::from_slice(avx512, root.as_slice());
            let estimate: fearless_simd::f64x8<_> =
                estimate(avx512, square.into()).simd_into(avx512);
            *root = S::f64s::from_slice(simd, estimate.as_slice());
            *excess = (*excess * *root).mul_add(*root, -1.0);
        }
        for (root, excess) in roots.iter_mut().zip(excess) {
            // The series of 1/√(1 + excess), to the third power.
            let series = excess.mul_add(-5.0 / 16.0, 3.0 / 8.0).mul_add(excess, -0.5);
            *root = (*root * excess).mul_add(series, *root);
        }
        return roots;
    }
    for root in &mut roots {
        *root = S::f64s::splat(simd, 1.0) / root.sqrt();
    }
    roots
}

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m512d, _mm512_rsqrt14_pd};

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn estimate(avx512: Avx512, squares: __m512d) -> __m512d {
        _mm512_rsqrt14_pd(squares)
    }
);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::InstructionSet;
    use crate::simd::vectorized;

    #[test]
    fn every_instruction_set_is_right_to_rounding() {
        fn one<S: Simd>(simd: S, square: f64) -> f64 {
            inverse_sqrt(simd, [S::f64s::splat(simd, square)])[0].as_slice()[0]
        }
        for instructions in InstructionSet::available() {
            for square in (-20_000..20_000).map(|k| 1.003_f64.powi(k)) {
                let error =
                    vectorized!(instructions, simd => one(simd, square)) * square.sqrt() - 1.0;
                assert!(error.abs() <= 2.0 * f64::EPSILON, "{instructions}, {square}: {error:e}");
            }
        }
    }
}

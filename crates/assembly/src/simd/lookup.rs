//! Reading a short table at another place in each lane.

use fearless_simd::prelude::*;

/// Consecutive entries that one look-up gives each lane.
pub(crate) const RUN: usize = 4;
/// The entries that a look-up chooses from: one AVX-512 vector of singles, or two of doubles.
const CHOICES: usize = 16;
/// The largest offset of a lane that is read correctly.
pub(crate) const MAX_OFFSET: usize = CHOICES - RUN;
/// The length of a table. With it, a lane that has a wrong offset still reads within bounds.
pub(crate) const TABLE: usize = CHOICES + RUN - 1;

/// The entries of the lane whose offset is the low bits of `bits`.
#[inline(always)]
fn run_at<T>(table: &[T; TABLE], bits: impl Into<u64>) -> &[T] {
    &table[bits.into() as usize % CHOICES..][..RUN]
}

/// Defines [`Real::lookup`](super::Real::lookup) for one precision, from its two functions for x86.
macro_rules! lookup {
    ($name:ident, $real:ty, $vector:ident, $permuted:ident, $transposed:ident) => {
        #[inline(always)]
        pub(super) fn $name<S: Simd>(
            simd: S,
            table: &[$real; TABLE],
            offsets: S::$vector,
        ) -> [S::$vector; RUN] {
            let mut entries = [offsets; RUN];
            #[cfg(target_arch = "x86_64")]
            {
                let bits = 8 * size_of_val(offsets.as_slice());
                if let Some(avx512) = simd.level().as_avx512().filter(|_| bits == 512) {
                    for (k, entries) in entries.iter_mut().enumerate() {
                        let offsets = offsets + k as $real;
                        let found = x86::$permuted(avx512, table, offsets.as_slice());
                        *entries = SimdBase::from_slice(simd, found.as_slice());
                    }
                    return entries;
                }
                if let Some(avx2) = simd.level().as_avx2().filter(|_| bits == 256) {
                    let found = x86::$transposed(avx2, table, offsets.as_slice());
                    for (entries, found) in entries.iter_mut().zip(found) {
                        *entries = SimdBase::from_slice(simd, found.as_slice());
                    }
                    return entries;
                }
            }
            for (lane, offset) in offsets.as_slice().iter().enumerate() {
                for (entries, &entry) in entries.iter_mut().zip(run_at(table, offset.to_bits())) {
                    entries.as_mut_slice()[lane] = entry;
                }
            }
            entries
        }
    };
}

lookup!(singles, f32, f32s, permuted_singles, transposed_singles);
lookup!(doubles, f64, f64s, permuted_doubles, transposed_doubles);

/// AVX-512 permutes a table in its registers. AVX2 loads the entries of each lane, and transposes them.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use fearless_simd::prelude::*;
    use fearless_simd::{Avx2, Avx512, f32x4, f32x8, f32x16, f64x2, f64x4, f64x8, kernel};

    use super::{CHOICES, RUN, TABLE, run_at};

    kernel!(
        #[inline(always)]
        pub fn permuted_singles(
            simd: Avx512,
            table: &[f32; TABLE],
            offsets: &[f32],
        ) -> f32x16<Avx512> {
            let offsets = _mm512_castps_si512(f32x16::from_slice(simd, offsets).into());
            _mm512_permutexvar_ps(offsets, f32x16::from_slice(simd, &table[..CHOICES]).into())
                .simd_into(simd)
        }
    );

    kernel!(
        #[inline(always)]
        pub fn permuted_doubles(
            simd: Avx512,
            table: &[f64; TABLE],
            offsets: &[f64],
        ) -> f64x8<Avx512> {
            let offsets = _mm512_castpd_si512(f64x8::from_slice(simd, offsets).into());
            let (low, high) =
                (f64x8::from_slice(simd, &table[..8]), f64x8::from_slice(simd, &table[8..CHOICES]));
            _mm512_permutex2var_pd(low.into(), offsets, high.into()).simd_into(simd)
        }
    );

    kernel!(
        #[inline(always)]
        pub fn transposed_singles(
            simd: Avx2,
            table: &[f32; TABLE],
            offsets: &[f32],
        ) -> [f32x8<Avx2>; RUN] {
            let run = |lane: usize| {
                f32x4::from_slice(simd, run_at(table, offsets[lane].to_bits())).into()
            };
            let pair = |lane: usize| _mm256_set_m128(run(lane + 4), run(lane));
            let (a, b, c, d) = (pair(0), pair(1), pair(2), pair(3));
            let early = (_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d));
            let late = (_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d));
            [
                _mm256_shuffle_ps::<0x44>(early.0, early.1).simd_into(simd),
                _mm256_shuffle_ps::<0xEE>(early.0, early.1).simd_into(simd),
                _mm256_shuffle_ps::<0x44>(late.0, late.1).simd_into(simd),
                _mm256_shuffle_ps::<0xEE>(late.0, late.1).simd_into(simd),
            ]
        }
    );

    kernel!(
        #[inline(always)]
        pub fn transposed_doubles(
            simd: Avx2,
            table: &[f64; TABLE],
            offsets: &[f64],
        ) -> [f64x4<Avx2>; RUN] {
            let half = |lane: usize, k: usize| {
                f64x2::from_slice(simd, &run_at(table, offsets[lane].to_bits())[k..k + 2]).into()
            };
            let pair = |lane: usize, k: usize| _mm256_set_m128d(half(lane + 2, k), half(lane, k));
            let (early, late) = ((pair(0, 0), pair(1, 0)), (pair(0, 2), pair(1, 2)));
            [
                _mm256_unpacklo_pd(early.0, early.1).simd_into(simd),
                _mm256_unpackhi_pd(early.0, early.1).simd_into(simd),
                _mm256_unpacklo_pd(late.0, late.1).simd_into(simd),
                _mm256_unpackhi_pd(late.0, late.1).simd_into(simd),
            ]
        }
    );
}

//! The two precisions that the kernels are compiled for.

use std::fmt::Debug;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use fearless_simd::prelude::*;
use fearless_simd::{SimdFloatElement, f32x4, f32x8, f64x4, f64x8};

use super::instructions::InstructionSet;
use super::inverse_sqrt::inverse_sqrt;
use super::lookup::{self, RUN, TABLE};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    Single,
    Double,
}

/// The vector that the far sum works on.
pub(crate) type Vector<T, S> = <T as Real>::Vector<S>;

/// The widest vector of the instruction set, for kernels that need not keep octets apart.
pub(crate) type Wide<T, S> = <T as Real>::Wide<S>;

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Align32;

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Align64;

pub(crate) trait Real: SimdFloatElement + Into<f64> + Send + Sync + 'static {
    /// It has at most eight lanes, since the direct kernel treats each octet of sources apart.
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;
    type Wide<S: Simd>: SimdFloat<S, Element = Self>;
    type Quartet<S: Simd>: SimdFloat<S, Element = Self>;
    type Octet<S: Simd>: SimdFloat<S, Element = Self>;
    /// A type that is aligned as such a vector is.
    type OctetAlignment: Debug + Default + Copy + Send + Sync;

    /// The number at which the spacing of this type is 1, times 1.5. Adding it rounds to a whole number,
    /// which the low bits of the sum then hold.
    const ROUNDING_SHIFT: Self;
    /// A bound on the relative rounding error of a computed delay.
    const DELAY_ERROR: f64;
    /// Whether a history must be scaled into the range of this type.
    const IS_NARROW: bool;

    fn new(value: f64) -> Self;

    /// The nearest numbers of this type.
    #[inline(always)]
    fn narrowed<S: Simd>(simd: S, values: f64x8<S>) -> Self::Octet<S> {
        Self::Octet::<S>::from_fn(
            simd,
            #[inline(always)]
            |lane| Self::new(values[lane]),
        )
    }

    /// Adds the product of two matrices to `sum`.
    fn add_product(sum: MatMut<Self>, left: MatRef<Self>, right: MatRef<Self>);

    /// The whole number that has been added to [`Real::ROUNDING_SHIFT`].
    fn whole(self) -> isize;

    /// Numbers in a [`Real::Vector`].
    fn lanes(instructions: InstructionSet) -> usize;

    /// Numbers in a [`Real::Wide`].
    fn wide_lanes(instructions: InstructionSet) -> usize {
        instructions.lanes() * size_of::<f64>() / size_of::<Self>()
    }

    fn inverse_sqrt<S: Simd, const N: usize>(
        simd: S,
        squares: [Self::Wide<S>; N],
    ) -> [Self::Wide<S>; N];

    /// For each k, the entry `offsets` + k of `table` in each lane. The offsets are whole numbers up to
    /// [`lookup::MAX_OFFSET`], plus [`Real::ROUNDING_SHIFT`].
    fn lookup<S: Simd>(
        simd: S,
        table: &[Self; TABLE],
        offsets: Self::Wide<S>,
    ) -> [Self::Wide<S>; RUN];
}

impl Real for f64 {
    type Vector<S: Simd> = S::f64s;
    type Wide<S: Simd> = S::f64s;
    type Quartet<S: Simd> = f64x4<S>;
    type Octet<S: Simd> = f64x8<S>;
    type OctetAlignment = Align64;

    const ROUNDING_SHIFT: Self = (3_u64 << 51) as Self;
    const DELAY_ERROR: f64 = 1e-13;
    const IS_NARROW: bool = false;

    #[inline(always)]
    fn new(value: f64) -> Self {
        value
    }

    fn add_product(sum: MatMut<Self>, left: MatRef<Self>, right: MatRef<Self>) {
        matmul(sum, Accum::Add, left, right, 1.0, Par::Seq);
    }

    #[inline(always)]
    fn whole(self) -> isize {
        self.to_bits().wrapping_sub(Self::ROUNDING_SHIFT.to_bits()) as isize
    }

    fn lanes(instructions: InstructionSet) -> usize {
        instructions.lanes()
    }

    #[inline(always)]
    fn inverse_sqrt<S: Simd, const N: usize>(simd: S, squares: [S::f64s; N]) -> [S::f64s; N] {
        inverse_sqrt(simd, squares)
    }

    #[inline(always)]
    fn lookup<S: Simd>(simd: S, table: &[Self; TABLE], offsets: S::f64s) -> [S::f64s; RUN] {
        lookup::doubles(simd, table, offsets)
    }
}

impl Real for f32 {
    type Vector<S: Simd> = f32x8<S>;
    type Wide<S: Simd> = S::f32s;
    type Quartet<S: Simd> = f32x4<S>;
    type Octet<S: Simd> = f32x8<S>;
    type OctetAlignment = Align32;

    const ROUNDING_SHIFT: Self = (3_u32 << 22) as Self;
    const DELAY_ERROR: f64 = 1e-6;
    const IS_NARROW: bool = true;

    #[inline(always)]
    fn new(value: f64) -> Self {
        value as Self
    }

    fn add_product(sum: MatMut<Self>, left: MatRef<Self>, right: MatRef<Self>) {
        matmul(sum, Accum::Add, left, right, 1.0, Par::Seq);
    }

    #[inline(always)]
    fn whole(self) -> isize {
        self.to_bits().wrapping_sub(Self::ROUNDING_SHIFT.to_bits()) as isize
    }

    fn lanes(_: InstructionSet) -> usize {
        8
    }

    #[inline(always)]
    fn inverse_sqrt<S: Simd, const N: usize>(simd: S, mut squares: [S::f32s; N]) -> [S::f32s; N] {
        for square in &mut squares {
            *square = S::f32s::splat(simd, 1.0) / square.sqrt();
        }
        squares
    }

    #[inline(always)]
    fn lookup<S: Simd>(simd: S, table: &[Self; TABLE], offsets: S::f32s) -> [S::f32s; RUN] {
        lookup::singles(simd, table, offsets)
    }
}

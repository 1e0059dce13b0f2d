//! Lists of numbers in each format of the near weights, and their vector loads.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::format::Storage;
use crate::far::MAX_GROUP;
use crate::simd::{Real, Vector};

/// A list of numbers in the [`Storage`] of the same name.
#[derive(Debug)]
pub(super) enum Numbers {
    Short(Vec<i16>),
    Medium(Parts<i16, u8>),
    Long(Vec<i32>),
    Extended(Parts<i32, u16>),
    Double(Vec<f64>),
}

/// Whole numbers of a width that no type has, as their high bits and their low bits.
#[derive(Debug)]
pub(super) struct Parts<High, Low> {
    high: Vec<High>,
    low: Vec<Low>,
}

impl<High, Low> Parts<High, Low> {
    fn with_capacity(len: usize) -> Self {
        Self { high: Vec::with_capacity(len), low: Vec::with_capacity(len) }
    }

    fn shrink_to_fit(&mut self) {
        self.high.shrink_to_fit();
        self.low.shrink_to_fit();
    }

    #[inline(always)]
    pub fn as_slices(&self) -> (&[High], &[Low]) {
        (&self.high, &self.low)
    }
}

impl Numbers {
    pub fn with_capacity(storage: Storage, len: usize) -> Self {
        match storage {
            Storage::Short { .. } => Self::Short(Vec::with_capacity(len)),
            Storage::Medium { .. } => Self::Medium(Parts::with_capacity(len)),
            Storage::Long => Self::Long(Vec::with_capacity(len)),
            Storage::Extended => Self::Extended(Parts::with_capacity(len)),
            Storage::Double => Self::Double(Vec::with_capacity(len)),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Short(all) => all.len(),
            Self::Medium(parts) => parts.high.len(),
            Self::Long(all) => all.len(),
            Self::Extended(parts) => parts.high.len(),
            Self::Double(all) => all.len(),
        }
    }

    /// Appends `values`, rounded to whole numbers unless the format is floating.
    pub fn extend(&mut self, values: &[f64]) {
        // The shift leaves the rounded number in the low bits. Unlike a cast, that vectorises.
        let wholes = || values.iter().map(|value| (value + f64::ROUNDING_SHIFT).to_bits());
        match self {
            Self::Short(all) => all.extend(wholes().map(|bits| bits as i16)),
            Self::Medium(Parts { high, low }) => {
                high.extend(wholes().map(|bits| (bits >> u8::BITS) as i16));
                low.extend(wholes().map(|bits| bits as u8));
            }
            Self::Long(all) => all.extend(wholes().map(|bits| bits as i32)),
            Self::Extended(Parts { high, low }) => {
                high.extend(wholes().map(|bits| (bits >> u16::BITS) as i32));
                low.extend(wholes().map(|bits| bits as u16));
            }
            Self::Double(all) => all.extend_from_slice(values),
        }
    }

    pub fn shrink_to_fit(&mut self) {
        match self {
            Self::Short(all) => all.shrink_to_fit(),
            Self::Medium(parts) => parts.shrink_to_fit(),
            Self::Long(all) => all.shrink_to_fit(),
            Self::Extended(parts) => parts.shrink_to_fit(),
            Self::Double(all) => all.shrink_to_fit(),
        }
    }
}

/// A slice of numbers in one format.
pub(super) trait NumberSlice: Copy {
    fn part(self, range: Range<usize>) -> Self;

    /// The vector of numbers from `first`, as weights: whole numbers are multiplied by `unit`.
    fn load<T: Real, S: Simd>(self, simd: S, first: usize, unit: T) -> Vector<T, S>;
}

impl<N: Copy + Into<f64>> NumberSlice for &[N] {
    #[inline(always)]
    fn part(self, range: Range<usize>) -> Self {
        &self[range]
    }

    #[inline(always)]
    fn load<T: Real, S: Simd>(self, simd: S, first: usize, unit: T) -> Vector<T, S> {
        let numbers = converted::<T, _, S>(simd, self, first);
        let is_whole = size_of::<N>() < size_of::<f64>();
        if is_whole { numbers * unit } else { numbers }
    }
}

/// The slices of some [`Parts`].
impl<High: Copy + Into<f64>, Low: Copy + Into<f64>> NumberSlice for (&[High], &[Low]) {
    #[inline(always)]
    fn part(self, range: Range<usize>) -> Self {
        let (high, low) = self;
        (&high[range.clone()], &low[range])
    }

    #[inline(always)]
    fn load<T: Real, S: Simd>(self, simd: S, first: usize, unit: T) -> Vector<T, S> {
        let (high, low) = self;
        let low_range = T::new(f64::from(1 << (8 * size_of::<Low>())));
        let high = converted::<T, _, S>(simd, high, first);
        high.mul_add(low_range, converted::<T, _, S>(simd, low, first)) * unit
    }
}

/// The vector of `numbers` from `first`, in the precision `T`.
#[inline(always)]
fn converted<T: Real, N: Copy + Into<f64>, S: Simd>(
    simd: S,
    numbers: &[N],
    first: usize,
) -> Vector<T, S> {
    let lanes = Vector::<T, S>::LEN;
    let mut reals = [T::new(0.0); MAX_GROUP];
    for (slot, &number) in reals.iter_mut().zip(&numbers[first..first + lanes]) {
        *slot = T::new(number.into());
    }
    Vector::<T, S>::from_slice(simd, &reals[..lanes])
}

//! Near weights as dense runs without column indices, applied to several steps at once.

use fearless_simd::prelude::*;

use super::format::Storage;
use super::numbers::{NumberSlice, Numbers};
use super::packing::{Packer, Run};
use super::recent::RecentHistory;
use crate::far::OCTET;
use crate::near::block::BlockSlice;

/// With fewer readings than this, each has two sums that take turns. It is derived: a multiply-add
/// takes four cycles, so about four independent sums are needed to hide its latency.
const ENOUGH_SUMS: usize = 4;

/// One use of a row: where in the recent history it is applied.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    /// The node from which the nodes of the runs count.
    pub origin: usize,
    /// The step that is summed, counted from the one that the recent history was copied for.
    pub ahead: usize,
}

/// Where a row's runs and numbers start, or end.
#[derive(Debug, Clone, Copy, Default)]
struct RowBound {
    runs: usize,
    numbers: usize,
}

/// Rows of runs. Each row gives one sum.
#[derive(Debug)]
pub(crate) struct Runs {
    /// Where each row starts, and then where the last one ends.
    bounds: Vec<RowBound>,
    runs: Vec<Run>,
    /// The weights of each run in turn, and a vector of zeros.
    numbers: Numbers,
}

impl Runs {
    /// Packs the slices of blocks that make up each of the `rows`.
    pub fn new<'a, Row: Iterator<Item = BlockSlice<'a>>>(
        storage: Storage,
        rows: impl Iterator<Item = Row> + Clone,
    ) -> Self {
        // A row may gain one weight when it is finished.
        let size_of = |row: Row| 1 + row.map(|slice| slice.weights.len()).sum::<usize>();
        let mut packer = Packer::new(storage, rows.clone().map(size_of).sum::<usize>() + OCTET);

        let mut bounds = vec![RowBound::default()];
        for row in rows {
            for slice in row {
                packer.add(slice);
            }
            packer.finish_row();
            bounds.push(RowBound { runs: packer.runs.len(), numbers: packer.numbers.len() });
        }

        let Packer { mut runs, mut numbers, .. } = packer;
        numbers.extend(&[0.0; OCTET]);
        bounds.shrink_to_fit();
        runs.shrink_to_fit();
        numbers.shrink_to_fit();
        Self { bounds, runs, numbers }
    }

    /// The number of weights in a row.
    pub fn weights(&self, row: usize) -> usize {
        self.bounds[row + 1].numbers - self.bounds[row].numbers
    }

    /// The number of weights in all rows.
    pub fn all_weights(&self) -> usize {
        self.bounds[self.bounds.len() - 1].numbers
    }

    pub fn oldest_lag(&self) -> Option<usize> {
        self.runs.iter().map(|run| run.oldest_lag as usize).max()
    }

    /// Adds a row of one target's own weights to the `totals` of some `readings`.
    #[inline(always)]
    pub fn add_row<S: Simd, const K: usize>(
        &self,
        simd: S,
        row: usize,
        recent: &RecentHistory,
        readings: [Reading; K],
        totals: &mut [S::f64s; K],
    ) {
        let product = self.product(row, recent, readings);
        match &self.numbers {
            Numbers::Short(all) => product.add(simd, &all[..], totals),
            Numbers::Medium(parts) => product.add(simd, parts.as_slices(), totals),
            Numbers::Long(all) => product.add(simd, &all[..], totals),
            Numbers::Extended(parts) => product.add(simd, parts.as_slices(), totals),
            Numbers::Double(_) => unreachable!("only shared weights are stored as doubles"),
        }
    }

    /// Adds a row of shared weights to the `totals` of some `readings`. It stands apart from
    /// [`Runs::add_row`] so that each kernel is compiled only for the formats that it meets.
    #[inline(always)]
    pub fn add_shared_row<S: Simd, const K: usize>(
        &self,
        simd: S,
        row: usize,
        recent: &RecentHistory,
        readings: [Reading; K],
        totals: &mut [S::f64s; K],
    ) {
        let product = self.product(row, recent, readings);
        match &self.numbers {
            Numbers::Long(all) => product.add(simd, &all[..], totals),
            Numbers::Double(all) => product.add(simd, &all[..], totals),
            _ => unreachable!("shared weights have a format of `Storage::shared`"),
        }
    }

    #[inline(always)]
    fn product<'a, const K: usize>(
        &'a self,
        row: usize,
        recent: &'a RecentHistory,
        readings: [Reading; K],
    ) -> RowProduct<'a, K> {
        let start = self.bounds[row];
        let end = self.bounds[row + 1];
        let runs = &self.runs[start.runs..end.runs];
        RowProduct { runs, first_number: start.numbers, recent, readings }
    }
}

/// The product of one row with the recent history, at `K` readings.
struct RowProduct<'a, const K: usize> {
    runs: &'a [Run],
    first_number: usize,
    recent: &'a RecentHistory,
    readings: [Reading; K],
}

impl<const K: usize> RowProduct<'_, K> {
    /// Adds the product to the `totals` of each reading. The row's weights are among `numbers`.
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, numbers: impl NumberSlice, totals: &mut [S::f64s; K]) {
        const ONES_THEN_ZEROS: [[f64; OCTET]; 2] = [[1.0; OCTET], [0.0; OCTET]];
        let lanes = S::f64s::LEN;
        let load =
            |values: &[f64], first: usize| S::f64s::from_slice(simd, &values[first..first + lanes]);

        let mut sums = *totals;
        let mut other_sums = [S::f64s::splat(simd, 0.0); K];
        let mut first_number = self.first_number;
        for run in self.runs {
            let len = run.len as usize;
            let unit = f64::from(run.unit);
            let padded = len.next_multiple_of(lanes);
            let weights = numbers.part(first_number..first_number + padded);
            first_number += len;

            // The history lies in the same order as the run, so each reading is a dot product.
            let mut densities = [&[][..]; K];
            for (density, Reading { origin, ahead }) in densities.iter_mut().zip(self.readings) {
                let first_node = origin + run.first_node as usize;
                let lag = run.oldest_lag as isize - ahead as isize;
                *density = &self.recent.rows_from(first_node, run.nodes as usize, lag)[..padded];
            }

            let last = padded - lanes;
            let mut at = 0;
            while at < last {
                let weight = weights.load(simd, at, unit);
                for (sum, density) in sums.iter_mut().zip(densities) {
                    *sum = weight.mul_add(load(density, at), *sum);
                }
                if K < ENOUGH_SUMS {
                    (sums, other_sums) = (other_sums, sums);
                }
                at += lanes;
            }

            // The last vector reaches into the next run, whose weights are masked off.
            let mask = load(ONES_THEN_ZEROS.as_flattened(), OCTET + last - len);
            let weight = weights.load(simd, last, unit) * mask;
            for (sum, density) in sums.iter_mut().zip(densities) {
                *sum = weight.mul_add(load(density, last), *sum);
            }
        }

        for k in 0..K {
            totals[k] = if K < ENOUGH_SUMS { sums[k] + other_sums[k] } else { sums[k] };
        }
    }
}
